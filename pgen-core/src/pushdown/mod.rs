//! Joins the rules' automata into one deterministic pushdown parser.
//!
//! An *item* is an open node: a point in a rule's DFA, and the stack frame that holds the node's
//! start. A parser *state* is the set of items that the input so far allows. In an LL(1) grammar
//! that is one item; where rules begin alike it is several, and they part as tokens rule them out.
//! All the nodes that start at one token share one frame, and an outer one comes into play only
//! when its first child is complete. That one mechanism gives push chains, merged rules and left
//! recursion.
//!
//! | Module | Makes |
//! |---|---|
//! | `machines` | the DFAs to run: one for each rule, and one for each operator or `#[when]` |
//! | `prediction` | what can start at a point |
//! | `graph` | the states and all their possible moves |
//! | `shortest`, `plans` | the shortest ways to finish nodes, for error recovery |
//! | `actions`, `lookahead` | one action for each state and token |
//! | `conflict`, `example`, `explanation` | the error where there is none |

mod actions;
mod conflict;
mod example;
mod explanation;
mod frames;
mod graph;
mod lookahead;
mod machines;
mod overlap;
mod plans;
mod prediction;
mod shortest;
mod slots;

use crate::check::{Checked, RuleId, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::rules::Rules;
use crate::util::{TooLarge, sort};

use actions::Conflict;
pub(crate) use actions::{Action, ActionId, Actions};
use graph::Shape;
pub(crate) use graph::{Goto, Graph, Move, ResumeId, StateId};
pub(crate) use machines::{MachineId, Machines, Role};
use overlap::Overlap;
pub(crate) use plans::Plan;
use shortest::Shortest;
pub(crate) use slots::Slots;

/// The parser, before it is laid out in tables.
pub(crate) struct Pushdown<'a> {
    pub graph: Graph<'a>,
    pub actions: Actions,
    /// By state.
    pub plans: Vec<Plan>,
    pub decisions: Vec<Decision>,
}

/// A place where one token of lookahead was not enough.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decision {
    /// The rule in which the choice falls.
    pub rule: RuleId,
    /// How it is settled.
    pub means: Means,
    /// The token that does not settle it.
    pub token: TokenId,
}

/// How a [`Decision`] is settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Means {
    /// The rules that begin alike are followed together.
    Merging,
    /// By reading up to this many tokens.
    Lookahead(usize),
    /// By `#[greedy]`, or by a soft keyword's being a keyword where it can.
    Preference,
}

impl<'a> Pushdown<'a> {
    /// Builds the parser, unless there are conflicts to report. `soft` pairs each soft keyword
    /// with the token that it otherwise is.
    pub fn new(
        grammar: &'a Checked,
        rules: &'a Rules,
        machines: &'a Machines,
        soft: &[(TokenId, TokenId)],
        diagnostics: &mut Diagnostics,
    ) -> Option<Pushdown<'a>> {
        let shortest =
            Shortest::new(grammar, machines).map_err(|error| diagnostics.push(error)).ok()?;
        let overlaps = overlap::find(machines, &rules.sets);
        let usual_states = usual_states(machines);
        let attempt = |shape| {
            let mut graph = Graph::new(grammar, &rules.sets, machines, shape)?;
            let plans = plans::for_all_states(&mut graph, &shortest)?;
            let (actions, conflicts, decisions) =
                actions::decide(&mut graph, soft, 40 * usual_states)?;
            Ok::<_, TooLarge>((Pushdown { graph, actions, plans, decisions }, conflicts))
        };
        let Ok((mut pushdown, conflicts)) = best_attempt(grammar, &overlaps, usual_states, attempt)
        else {
            diagnostics.push(too_large(grammar, machines, &overlaps));
            return None;
        };
        let mut errors = Vec::new();
        if grammar.lookahead == 1 && !overlaps.is_empty() {
            errors = conflict::explain_overlaps(&pushdown.graph, &shortest, &overlaps);
        }
        // Rules that may not be merged would show up again in the states that merge them.
        if errors.is_empty() && !conflicts.is_empty() {
            errors = conflict::explain(&mut pushdown.graph, &shortest, soft, conflicts);
        }
        if !errors.is_empty() {
            errors.into_iter().for_each(|error| diagnostics.push(error));
            return None;
        }
        pushdown.decisions.extend(overlaps.iter().map(|overlap| Decision {
            rule: machines.rule_at(overlap.point),
            means: Means::Merging,
            token: overlap.token,
        }));
        sort::ascending(&mut pushdown.decisions);
        pushdown.decisions.dedup();
        Some(pushdown)
    }
}

type Attempt<'a> = Result<(Pushdown<'a>, Vec<Conflict>), TooLarge>;

/// More states than a grammar of this size has, unless its merged rules multiply them.
fn usual_states(machines: &Machines) -> usize {
    let size: usize = machines.points.iter().map(|point| 1 + point.arcs.len()).sum();
    (500 + 10 * size).min(limits::PARSER_STATES)
}

/// Builds the parser in the first shape that serves.
fn best_attempt<'a>(
    grammar: &Checked,
    overlaps: &[Overlap],
    usual_states: usize,
    attempt: impl Fn(Shape) -> Attempt<'a>,
) -> Attempt<'a> {
    let attempt = |shape| match attempt(shape)? {
        (first, _) if first.graph.has_guessed_keyword => {
            attempt(Shape { tracks_keywords: true, ..shape })
        }
        first => Ok(first),
    };
    let (merge_depth, most_states) = (limits::MERGE_DEPTH, limits::PARSER_STATES);
    let whole = Shape { merge_depth, context_depth: 0, tracks_keywords: false, most_states };
    if overlaps.is_empty() {
        return attempt(whole);
    }
    // Where rules that begin alike recurse, each level of merging multiplies the states. That is
    // mostly an ambiguity, and fewer levels show it as a conflict.
    let mut shape = Shape { most_states: usual_states, ..whole };
    let (pushdown, conflicts) = attempt(shape).or_else(|TooLarge| {
        shape.merge_depth = 2;
        attempt(Shape { most_states, ..shape })
    })?;
    // States are shared by all the places that use their rules, which blurs what can follow.
    // Only a grammar that needs it pays for telling those places apart.
    if !conflicts.is_empty()
        && let Ok(sharper) = attempt(Shape { context_depth: grammar.lookahead, ..shape })
    {
        return Ok(sharper);
    }
    Ok((pushdown, conflicts))
}

fn too_large(grammar: &Checked, machines: &Machines, overlaps: &[Overlap]) -> Diagnostic {
    let limit = limits::PARSER_STATES;
    let message = format!("the parser is too large: it may have at most {limit} states");
    let Some(overlap) = overlaps.first() else { return Diagnostic::error(grammar.span, message) };
    let name = &grammar.rules[machines.rule_at(overlap.point)].name;
    Diagnostic::error(name.span, message).help(format!(
        "rules that begin alike, as in `{}`, multiply their states; \
         `#![lookahead = 1]` lists them all",
        name.text
    ))
}
