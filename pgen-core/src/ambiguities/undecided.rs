//! Puts into words where a stated `#![lookahead]` is too little: an input that leads there, and
//! both ways to go on.
//!
//! ```text
//! #![lookahead = 1]  s: l "," "end";  l: "x" ("," "x")*;
//!
//!   "x" • ","      `l` goes on with ",", or `l` ends and "," comes after it
//! ```

use super::explanation::{Explanation, without};
use super::test_fixes::{self, TestFix};
use crate::check::{RuleId, TokenId};
use crate::decisions::{ActionTable, Decision, LookaheadConflict, TableBuilder, possible_tokens};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::states::{Examples, Graph, Node, Shortest};
use crate::util::{Map, TooLarge, in_order, sort_by_key};

/// Reports the `forks` of a grammar that has `stated` a lookahead.
pub fn explain(
    graph: &Graph,
    shortest: &Shortest,
    mut forks: Vec<&Decision>,
    stated: usize,
) -> Vec<Diagnostic> {
    if forks.is_empty() {
        return Vec::new();
    }
    let examples = Examples::new(graph, shortest);
    sort_by_key(&mut forks, |it| examples.distance_of(it.state));
    let Ok(conflicts) = conflicts(graph, &forks, stated) else {
        let message = format!("it takes too much work to check `#![lookahead = {stated}]`");
        return vec![Diagnostic::error(graph.grammar.span, message).help(without(stated))];
    };
    let mut states_left = limits::TRIAL_STATES;
    let explain = |(cause, conflict, tokens): &(Cause, LookaheadConflict, Vec<TokenId>)| {
        let is_fixed = |graph: &Graph| {
            let Ok(decided) = ActionTable::new(graph, limits::LOOKAHEAD_WORK) else { return false };
            let forks: Vec<_> = decided.forks().collect();
            by_cause(graph, &forks).is_ok_and(|left| left.get(cause).is_none())
        };
        let sites = test_fixes::sites(graph, &examples, conflict.readings);
        let fix = test_fixes::find(graph, &sites, tokens, &mut states_left, &is_fixed);
        explanation(&examples, conflict, fix).into_diagnostic(graph.grammar)
    };
    conflicts.iter().map(explain).collect()
}

/// What forks have in common if one mistake shows in many states and for many tokens: the rules
/// that could end, or else the soft keyword.
type Cause = (Vec<RuleId>, Option<TokenId>);

fn by_cause<'d>(
    graph: &Graph,
    forks: &[&'d Decision],
) -> Result<Map<Cause, Vec<&'d Decision>>, TooLarge> {
    let mut builder = TableBuilder::new(graph, 0);
    let mut causes: Map<Cause, Vec<_>> = Map::default();
    for &fork in forks {
        let readings = builder.readings(fork)?;
        let endings = readings.iter().filter(|it| !it.first.is_shift());
        let cause = match readings.iter().any(|it| it.token != fork.token) {
            true => (Vec::new(), Some(fork.token)),
            false => (in_order(endings.map(|it| graph.rule_of(it.first))), None),
        };
        causes.get_or_default(cause).push(fork);
    }
    Ok(causes)
}

/// For each cause, the conflict of its first fork, and the tokens of them all.
fn conflicts(
    graph: &Graph,
    forks: &[&Decision],
    stated: usize,
) -> Result<Vec<(Cause, LookaheadConflict, Vec<TokenId>)>, TooLarge> {
    let causes = by_cause(graph, forks)?;
    let (mut builder, mut conflicts) = (TableBuilder::new(graph, 0), Vec::new());
    for (cause, forks) in causes.iter().take(limits::CONFLICTS) {
        let mut conflict = builder.conflict(forks[0], stated)?;
        for fork in &forks[1..] {
            let Some(tokens) = conflict.settled_by else { break };
            conflict.settled_by =
                builder.conflict(fork, stated)?.settled_by.map(|it| it.max(tokens));
        }
        conflicts.push((cause.clone(), conflict, in_order(forks.iter().map(|it| it.token))));
    }
    // The work that real conflicts have used up is no fault of the other decisions.
    if conflicts.iter().any(|it| !it.1.is_too_costly) {
        conflicts.retain(|it| !it.1.is_too_costly);
    }
    Ok(conflicts)
}

fn explanation(
    examples: &Examples,
    conflict: &LookaheadConflict,
    fix: Option<TestFix>,
) -> Explanation {
    let sides = conflict.readings.map(|it| examples.side(it.state, it.first, it.token));
    let needed = sides.iter().filter_map(|side| side.input.clone()).max_by_key(Vec::len);
    let state = Node::State(conflict.readings[0].state);
    let input = needed.unwrap_or_else(|| examples.input_to(state));
    let advice = match conflict.is_too_costly {
        true => Some("it takes too much work to look that far ahead here".to_owned()),
        false => conflict.settled_by.map(|it| format!("`#![lookahead = {it}]` settles it")),
    };
    // Lookahead knows only the top of the stack, so its tokens may be too many for this input.
    let mut coming = conflict.coming.clone();
    let possible = possible_tokens(examples.graph, &[&input[..], &coming].concat());
    coming.truncate(possible.saturating_sub(input.len()).max(1));
    Explanation { input, coming, sides, advice, fix }
}
