//! Runs the stages that make the parser, and runs them again if the states turn out too many or,
//! for a stated `#![lookahead]`, too coarse. Each of these parsers gives the same results.

use crate::ambiguities;
use crate::check::Checked;
use crate::decisions::{ActionTable, Decision, Means};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::plans::{self, Plan};
use crate::rules::Rules;
use crate::states::first_conflicts::{self, FirstConflict};
use crate::states::{Examples, Graph, Machines, Node, Precision, Shortest, Soft};
use crate::util::{TooLarge, sort_by_key};

/// The parser, before it is laid out in tables.
pub(crate) struct Pushdown<'a> {
    pub graph: Graph<'a>,
    pub decided: ActionTable,
    /// By state.
    pub plans: Vec<Plan>,
}

/// Work that does not change the result of any parse.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many nodes, one inside another, may be undecided while rules are merged. At least 1.
    pub merge_depth: u8,
    /// Whether a node that starts inside one of its own sort is merged with what else can come there.
    pub merges_recursion: bool,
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
            merges_recursion: true,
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
        let first_conflicts = first_conflicts::find(machines, &rules.sets);
        let usual_states = usual_states(machines);
        let attempt = |precision| {
            let mut graph = Graph::new(grammar, &rules.sets, machines, soft, precision)?;
            let plans = plans::for_all_states(&mut graph, &shortest)?;
            let decided = ActionTable::new(&graph, effort.lookahead)?;
            Ok(Pushdown { graph, decided, plans })
        };
        let Effort { merge_depth, merges_recursion, .. } = effort;
        let precision = Precision { merges_recursion, ..Precision::merging(merge_depth) };
        let built =
            most_merged(precision, usual_states, attempt).map(|usual| match grammar.lookahead {
                Some(tokens) if !first_conflicts.is_empty() => sharpest(
                    usual,
                    Precision { most_states: usual_states, ..precision },
                    tokens,
                    attempt,
                ),
                _ => usual,
            });
        let Ok(mut pushdown) = built else {
            diagnostics.push(too_large(grammar, machines, &first_conflicts));
            return None;
        };
        let Pushdown { graph, decided, plans } = &pushdown;
        let mut errors = Vec::new();
        if grammar.lookahead == Some(1) && !first_conflicts.is_empty() {
            errors = ambiguities::explain_first_conflicts(graph, &shortest, &first_conflicts);
        }
        // Rules that may not be merged would show up again in the states that merge them.
        if errors.is_empty() {
            errors = ambiguities::report(graph, decided, (&shortest, plans), effort.search);
        }
        let is_sound = errors.is_empty();
        errors.into_iter().for_each(|it| diagnostics.push(it));
        pushdown.list_decisions(&first_conflicts, effort.examples.then_some(&shortest));
        is_sound.then_some(pushdown)
    }

    /// Leaves one decision for each rule, means and token, in order.
    fn list_decisions(&mut self, first_conflicts: &[FirstConflict], shortest: Option<&Shortest>) {
        let decisions = &mut self.decided.decisions;
        if let Some(examples) = shortest.map(|shortest| Examples::new(&self.graph, shortest)) {
            sort_by_key(decisions, |it| examples.distance_of(it.state));
            for each in decisions.iter_mut().filter(|it| matches!(it.means, Means::RunTime(_))) {
                each.example = examples.input_to(Node::State(each.state));
            }
        }
        decisions.extend(first_conflicts.iter().map(|conflict| Decision {
            rule: self.graph.machines.rule_at(conflict.dot),
            means: Means::Merging,
            token: conflict.token,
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
    let size: usize = machines.dots.iter().map(|dot| 1 + dot.arcs.len()).sum();
    (500 + 10 * size).min(limits::PARSER_STATES)
}

/// Where rules that begin alike recurse, each level of merging multiplies the states. What is not
/// merged forks instead.
fn most_merged<'a>(
    precision: Precision,
    usual_states: usize,
    attempt: impl Fn(Precision) -> Attempt<'a>,
) -> Attempt<'a> {
    attempt(Precision { most_states: usual_states / 4, ..precision })
        .or_else(|TooLarge| attempt(Precision { merge_depth: 1, ..precision }))
}

/// Where forks are forbidden, it is worth more states to be rid of them: first to merge deeper, and
/// then to tell apart the places that use a rule, which otherwise blur what can follow it.
fn sharpest<'a>(
    mut best: Pushdown<'a>,
    whole: Precision,
    tokens: usize,
    attempt: impl Fn(Precision) -> Attempt<'a>,
) -> Pushdown<'a> {
    let has_forks = |it: &Pushdown| it.decided.forks().next().is_some();
    if has_forks(&best) && best.graph.precision.merge_depth < whole.merge_depth {
        let merged =
            attempt(whole).or_else(|TooLarge| attempt(Precision { merge_depth: 2, ..whole }));
        best = merged.unwrap_or(best);
    }
    if has_forks(&best) {
        let merge_depth = best.graph.precision.merge_depth;
        best = attempt(Precision { merge_depth, context_depth: tokens, ..whole }).unwrap_or(best);
    }
    best
}

fn too_large(
    grammar: &Checked,
    machines: &Machines,
    first_conflicts: &[FirstConflict],
) -> Diagnostic {
    let limit = limits::PARSER_STATES;
    let message = format!("the parser is too large: it may have at most {limit} states");
    let message = match grammar.tests.len() > limits::TESTS_AT_A_TOKEN {
        true => format!("{message}, and ask {} tests at one token", limits::TESTS_AT_A_TOKEN),
        false => message,
    };
    let Some(conflict) = first_conflicts.first() else {
        return Diagnostic::error(grammar.span, message);
    };
    let name = &grammar.rules[machines.rule_at(conflict.dot)].name;
    Diagnostic::error(name.span, message).help(format!(
        "rules that begin alike, as in `{}`, multiply their states; \
         `#![lookahead = 1]` lists them all",
        name.text
    ))
}
