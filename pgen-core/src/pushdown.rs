//! Runs the stages that make the parser, and runs them again if the states turn out too many or,
//! for a stated `#![lookahead]`, too coarse. Each of these parsers gives the same results.

use crate::ambiguities;
use crate::check::Checked;
use crate::decisions::{Decided, Decision, Means};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::plans::{self, Plan};
use crate::rules::Rules;
use crate::states::overlap::{self, Overlap};
use crate::states::{Examples, Graph, Machines, Node, Shape, Shortest, Soft};
use crate::util::{TooLarge, sort_by_key};

/// The parser, before it is laid out in tables.
pub(crate) struct Pushdown<'a> {
    pub graph: Graph<'a>,
    pub decided: Decided,
    /// By state.
    pub plans: Vec<Plan>,
}

/// Work that does not change the result of any parse.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many nodes, one inside another, may be undecided while rules are merged. At least 1.
    pub merge_depth: u8,
    /// For the tables that spare the run time a fork.
    pub lookahead: usize,
    /// For the search for ambiguous inputs. What it misses is an error of the input.
    pub search: usize,
    /// Whether run-time decisions get their examples.
    pub examples: bool,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort {
            merge_depth: limits::MERGE_DEPTH,
            lookahead: limits::LOOKAHEAD_WORK,
            search: limits::SEARCH_WORK,
            examples: false,
        }
    }
}

impl<'a> Pushdown<'a> {
    /// Builds the parser, unless there are conflicts to report.
    pub fn new(
        grammar: &'a Checked,
        rules: &'a Rules,
        machines: &'a Machines,
        soft: &'a [Soft],
        effort: Effort,
        diagnostics: &mut Diagnostics,
    ) -> Option<Pushdown<'a>> {
        let shortest =
            Shortest::new(grammar, machines).map_err(|error| diagnostics.push(error)).ok()?;
        let overlaps = overlap::find(machines, &rules.sets);
        let usual_states = usual_states(machines);
        let attempt = |shape| {
            let mut graph = Graph::new(grammar, &rules.sets, machines, soft, shape)?;
            let plans = plans::for_all_states(&mut graph, &shortest)?;
            let decided = Decided::new(&graph, effort.lookahead)?;
            Ok(Pushdown { graph, decided, plans })
        };
        let shape = Shape::merging(effort.merge_depth);
        let built =
            most_merged(shape, usual_states, attempt).map(|usual| match grammar.lookahead {
                Some(tokens) if !overlaps.is_empty() => {
                    sharpest(usual, Shape { most_states: usual_states, ..shape }, tokens, attempt)
                }
                _ => usual,
            });
        let Ok(mut pushdown) = built else {
            diagnostics.push(too_large(grammar, machines, &overlaps));
            return None;
        };
        let Pushdown { graph, decided, plans } = &pushdown;
        let mut errors = Vec::new();
        if grammar.lookahead == Some(1) && !overlaps.is_empty() {
            errors = ambiguities::explain_overlaps(graph, &shortest, &overlaps);
        }
        // Rules that may not be merged would show up again in the states that merge them.
        if errors.is_empty() {
            errors = ambiguities::report(graph, decided, (&shortest, plans), effort.search);
        }
        let is_sound = errors.is_empty();
        errors.into_iter().for_each(|it| diagnostics.push(it));
        pushdown.list_decisions(&overlaps, effort.examples.then_some(&shortest));
        is_sound.then_some(pushdown)
    }

    /// Leaves one decision for each rule, means and token, in order.
    fn list_decisions(&mut self, overlaps: &[Overlap], shortest: Option<&Shortest>) {
        let decisions = &mut self.decided.decisions;
        if let Some(examples) = shortest.map(|shortest| Examples::new(&self.graph, shortest)) {
            sort_by_key(decisions, |it| examples.distance_of(it.state));
            for each in decisions.iter_mut().filter(|it| matches!(it.means, Means::RunTime(_))) {
                each.example = examples.input_to(Node::State(each.state));
            }
        }
        decisions.extend(overlaps.iter().map(|overlap| Decision {
            rule: self.graph.machines.rule_at(overlap.point),
            means: Means::Merging,
            token: overlap.token,
            example: Vec::new(),
            state: 0,
        }));
        let mut seen = crate::util::Interner::default();
        decisions.retain(|it| seen.insert((it.rule, it.means, it.token)));
        sort_by_key(decisions, |it| (it.rule, it.means, it.token));
    }
}

type Attempt<'a> = Result<Pushdown<'a>, TooLarge>;

/// More states than a grammar of this size has, unless its merged rules multiply them.
fn usual_states(machines: &Machines) -> usize {
    let size: usize = machines.points.iter().map(|point| 1 + point.arcs.len()).sum();
    (500 + 10 * size).min(limits::PARSER_STATES)
}

/// Where rules that begin alike recurse, each level of merging multiplies the states. What is not
/// merged forks instead.
fn most_merged<'a>(
    shape: Shape,
    usual_states: usize,
    attempt: impl Fn(Shape) -> Attempt<'a>,
) -> Attempt<'a> {
    attempt(Shape { most_states: usual_states / 4, ..shape })
        .or_else(|TooLarge| attempt(Shape { merge_depth: 1, ..shape }))
}

/// Where forks are forbidden, it is worth more states to be rid of them: first to merge deeper, and
/// then to tell apart the places that use a rule, which otherwise blur what can follow it.
fn sharpest<'a>(
    mut best: Pushdown<'a>,
    whole: Shape,
    tokens: usize,
    attempt: impl Fn(Shape) -> Attempt<'a>,
) -> Pushdown<'a> {
    let has_forks = |it: &Pushdown| it.decided.forks().next().is_some();
    if has_forks(&best) && best.graph.shape.merge_depth < whole.merge_depth {
        let merged = attempt(whole).or_else(|TooLarge| attempt(Shape { merge_depth: 2, ..whole }));
        best = merged.unwrap_or(best);
    }
    if has_forks(&best) {
        let merge_depth = best.graph.shape.merge_depth;
        best = attempt(Shape { merge_depth, context_depth: tokens, ..whole }).unwrap_or(best);
    }
    best
}

fn too_large(grammar: &Checked, machines: &Machines, overlaps: &[Overlap]) -> Diagnostic {
    let limit = limits::PARSER_STATES;
    let message = format!("the parser is too large: it may have at most {limit} states");
    let message = match grammar.tests.len() > limits::TESTS_AT_A_TOKEN {
        true => format!("{message}, and ask {} tests at one token", limits::TESTS_AT_A_TOKEN),
        false => message,
    };
    let Some(overlap) = overlaps.first() else { return Diagnostic::error(grammar.span, message) };
    let name = &grammar.rules[machines.rule_at(overlap.point)].name;
    Diagnostic::error(name.span, message).help(format!(
        "rules that begin alike, as in `{}`, multiply their states; \
         `#![lookahead = 1]` lists them all",
        name.text
    ))
}
