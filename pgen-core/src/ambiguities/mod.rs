//! Finds the inputs that have two trees of which no preference picks one.
//!
//! No method can find them all, so this claims an ambiguity only with an input in hand, and leaves
//! what it misses to the run time. Only forks can lead to one, so an LL(1) grammar pays nothing.
//!
//! | Module | Does |
//! |---|---|
//! | `search` | follows two rivals over the same tokens until they meet, which gives an input |
//! | `readings` | parses that input in every way |
//! | `compare`, `leftmost` | find where two trees part, unless order chooses there |
//! | `cause` | keeps one input for each mistake |
//! | `message`, `fixes`, `order_fixes` | show both trees, and try out what could be done |
//! | `undecided`, `merges` | find where a stated `#![lookahead]` is too little |
//! | `sides`, `explanation`, `test_fixes` | show both ways to go on there, and try out a test that bars one |

mod cause;
mod compare;
mod explanation;
mod fixes;
mod leftmost;
mod merges;
mod message;
mod order_fixes;
mod readings;
mod search;
mod sides;
mod test_fixes;
mod undecided;

use crate::decisions::{ActionTable, Conflict};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::plans::Plan;
use crate::states::{DotId, Graph, Move, Shortest};
use crate::util::{Map, sort_by};

use compare::Ambiguity;
pub use merges::explain_first_conflicts;
use readings::Enumerator;
use search::{Search, Start};

/// How many inputs are parsed for one pair of moves.
const INPUTS_FOR_A_PAIR: usize = 12;

/// The errors for the grammar's ambiguities and conflicts, one for each cause.
pub fn report(
    graph: &Graph,
    decided: &ActionTable,
    (shortest, plans): (&Shortest, &[Plan]),
    work: usize,
) -> Vec<Diagnostic> {
    let conflicts = &decided.conflicts;
    let (mut errors, mut explained) = (Vec::new(), Vec::new());
    if !conflicts.is_empty() && graph.grammar.rules.iter().any(|rule| !rule.policy.is_total()) {
        let mut enumerator = Enumerator::new(graph, &decided.follow);
        let search = Search::new(graph, &decided.follow, shortest);
        let found = find(&mut enumerator, search, plans, conflicts, work, &mut explained);
        let mut fixer = fixes::Fixer::new(graph);
        errors.extend(found.iter().map(|it| message::error(graph, it, &fixer.fixes(it))));
    }
    if let Some(tokens) = graph.grammar.lookahead {
        // A fork that has led to an ambiguity needs no second error.
        let is_explained = |it: &&Conflict| {
            let mut pairs =
                it.moves.iter().flat_map(|&one| it.moves.iter().map(move |&it| [one, it]));
            pairs.any(|moves| explained.contains(&pair(graph, moves)))
        };
        let known: Map<_, _> =
            conflicts.iter().filter(is_explained).map(|it| ((it.state, it.token), ())).collect();
        let forks = decided.forks().filter(|it| !known.contains_key(&(it.state, it.token)));
        errors.extend(undecided::explain(graph, shortest, forks.collect(), tokens));
    }
    errors.truncate(limits::CONFLICTS);
    errors
}

/// What two moves have in common with the same two in other states and for other tokens.
type Pair = [Option<DotId>; 2];

fn pair(graph: &Graph, moves: [Move; 2]) -> Pair {
    let mut pair = moves.map(|it| (!it.is_shift()).then(|| graph.dot_of(it)));
    sort_by(&mut pair, Ord::cmp);
    pair
}

/// Adds the pairs of moves that lead to an ambiguity to `explained`.
fn find(
    enumerator: &mut Enumerator,
    mut search: Search,
    plans: &[Plan],
    conflicts: &[Conflict],
    work: usize,
    explained: &mut Vec<Pair>,
) -> Vec<Ambiguity> {
    let graph = enumerator.graph;
    let mut starts: Map<Pair, Vec<Start>> = Map::default();
    for &Conflict { state, token, ref moves } in conflicts {
        // Many rules for the same text need not all be tried with each other.
        for (index, &one) in moves.iter().enumerate() {
            for &other in moves[index + 1..].iter().take(8) {
                let moves = [one, other];
                starts.get_or_default(pair(graph, moves)).push(Start { state, token, moves });
            }
        }
    }
    let mut found = Vec::new();
    let pairs = starts.keys().len();
    // A grammar that is refused anyway can afford a longer search, so that one run tells it all.
    for work in [work, 5 * work] {
        let mut work_left = work;
        for (done, (pair, starts)) in starts.iter().enumerate() {
            if explained.contains(pair) || found.len() >= limits::CONFLICTS {
                continue;
            }
            // Where there are very many pairs they are mostly alike, so the first get more.
            let share =
                (work_left / (pairs - done)).clamp(work / 8 / (done + 1) / (done + 1), work / 8);
            search.start(starts, share);
            for _ in 0..INPUTS_FOR_A_PAIR {
                search.work_left =
                    search.work_left.saturating_sub(std::mem::take(&mut enumerator.work) / 4);
                let Some(beginning) = search.next_meeting() else { break };
                let Some(input) = enumerator.complete(&beginning, plans) else { continue };
                let ambiguities = compare::ambiguities(enumerator, &input);
                explained.extend((!ambiguities.is_empty()).then_some(*pair));
                found.extend(ambiguities);
                cause::keep_distinct(&mut found);
            }
            work_left = work_left.saturating_sub(
                share - search.work_left + std::mem::take(&mut enumerator.work) / 4,
            );
        }
        if found.is_empty() {
            break;
        }
    }
    found
}
