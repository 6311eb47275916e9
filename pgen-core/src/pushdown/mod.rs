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
//! | `conflict`, `example` | the explanation where there is none |

mod actions;
mod conflict;
mod example;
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
use crate::util::TooLarge;

pub(crate) use actions::{Action, ActionId, Actions};
pub(crate) use graph::{Goto, Graph, Item, Move, ResumeId, StateId};
pub(crate) use machines::{MachineId, Machines, Role};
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
        let attempt = |context_depth| {
            let mut graph = Graph::new(grammar, &rules.sets, machines, context_depth)?;
            let plans = plans::for_all_states(&mut graph, &shortest)?;
            let (actions, conflicts, decisions) = actions::decide(&mut graph, soft)?;
            Ok::<_, TooLarge>((Pushdown { graph, actions, plans, decisions }, conflicts))
        };
        let overlaps = overlap::find(machines, &rules.sets);
        let Ok((mut pushdown, mut conflicts)) = attempt(0) else {
            diagnostics.push(too_large(grammar, machines, &overlaps));
            return None;
        };
        // States are shared by all the places that use their rules, which blurs what can follow.
        // Only a grammar that needs it pays for telling those places apart.
        if !conflicts.is_empty()
            && !overlaps.is_empty()
            && let Ok(sharper) = attempt(grammar.lookahead)
        {
            (pushdown, conflicts) = sharper;
        }
        let forbidden = if grammar.lookahead == 1 { &overlaps[..] } else { &[] };
        if !conflicts.is_empty() || !forbidden.is_empty() {
            conflict::explain(&pushdown.graph, &shortest, forbidden, &conflicts, diagnostics);
            return None;
        }
        pushdown.decisions.extend(overlaps.iter().map(|overlap| Decision {
            rule: machines.rule_at(overlap.point),
            means: Means::Merging,
            token: overlap.token,
        }));
        pushdown.decisions.sort();
        pushdown.decisions.dedup();
        Some(pushdown)
    }
}

fn too_large(grammar: &Checked, machines: &Machines, overlaps: &[overlap::Overlap]) -> Diagnostic {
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
