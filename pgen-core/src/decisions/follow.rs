//! The tokens that can come after a move that takes none, in the very state that makes it.
//!
//! FOLLOW says what can come after a rule anywhere. This asks only the frames that can lie under
//! the state, as LALR does, and so it also knows of precedence.
//!
//! Each such move names a set of tokens, which may include other sets. Those are then propagated.
//!
//! ```text
//! e: e "*" e | e "+" e | "x";
//!
//!   e: e "+" e •       FOLLOW(e) has "*", but the operand would have taken that
//! ```

use crate::check::TokenId;
use crate::limits;
use crate::rules::propagate;
use crate::states::{Frames, Graph, Item, Lhs, Move, Node, ResumeId, StateId};
use crate::table::kind;
use crate::util::{BitSet, Budget, Interner, TooLarge};

/// A set of tokens: those that can come after a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum After {
    /// The node started in a frame with this resume.
    In(ResumeId, Lhs),
    /// The node started in the frame that is this deep at a state or a resume.
    Under(Node, u8, Lhs),
    /// The part of the set with this number that a state is for, which tests have led to.
    Only(StateId, usize),
}

#[derive(Default)]
pub struct LalrSets {
    names: Interner<After>,
    sets: Vec<BitSet>,
}

impl LalrSets {
    /// The sets for the tokens at which the test `not_found`, if there is one, finds nothing.
    pub fn new(graph: &Graph, not_found: Option<usize>) -> Result<LalrSets, TooLarge> {
        let (frames, mut names) = (Frames::new(graph), Interner::default());
        for (state, moves) in graph.moves[..graph.reachable].iter().enumerate() {
            for &other in &moves.others {
                names.intern(after(graph, state, other));
            }
        }
        let (mut sets, mut edges) = (Vec::new(), Vec::new());
        let mut budget = Budget(limits::PARSER_WORK);
        while let Some(&name) = names.get(sets.len()) {
            let (mut own, mut others) = (BitSet::default(), Vec::new());
            match name {
                After::In(resume, lhs) => {
                    let mut include = |state: StateId, other| {
                        let all = names.intern(other);
                        let is_tested = graph.states[state].results.is_some();
                        others.push(if is_tested {
                            names.intern(After::Only(state, all))
                        } else {
                            all
                        })
                    };
                    own = follow_goto(graph, resume, lhs, not_found, &mut include);
                }
                After::Only(_, all) => others.push(all),
                After::Under(node, depth, lhs) => {
                    for edge in frames.edges_into(node) {
                        others.push(names.intern(match (edge.depth_before(depth), edge.from) {
                            (None, Node::Resume(resume)) => After::In(resume, lhs),
                            (depth, from) => After::Under(from, depth.unwrap_or(0), lhs),
                        }));
                    }
                }
            }
            budget.spend(1 + others.len())?;
            sets.push(own);
            edges.push(others);
        }
        propagate(&mut sets, &edges, &|set| match names[set] {
            After::Only(state, _) => graph.states[state].results.as_ref().map(|it| &it.tokens[..]),
            _ => None,
        });
        Ok(LalrSets { names, sets })
    }

    /// Whether `token` can be next after `each`. For a state that only recovery reaches, and
    /// before the sets are worked out, that is what FOLLOW says.
    pub fn allows(&self, graph: &Graph, state: StateId, each: Move, token: TokenId) -> bool {
        match each {
            Move::Shift { .. } => true,
            _ if !graph.is_for(state, token) => false,
            Move::Finish(item) if graph.is_root(item) => token == kind::END.into(),
            _ => match self.names.find(&after(graph, state, each)) {
                Some(set) if state < graph.reachable => self.sets[set].contains(token),
                _ => graph.sets.follow[graph.rule_of(each)].contains(token),
            },
        }
    }

    /// The moves of `state` after which `token` can be taken.
    pub fn rivals(&self, graph: &Graph, state: StateId, token: TokenId) -> Vec<Move> {
        let moves = &graph.moves[state];
        let others = moves.others.iter().filter(|&&other| self.allows(graph, state, other, token));
        moves.shifts_on(token).chain(others.copied()).collect()
    }
}

fn after(graph: &Graph, state: StateId, other: Move) -> After {
    match other {
        Move::Empty { resume, machine, .. } => After::In(resume, Lhs::plain(machine)),
        Move::Finish(item) => After::Under(Node::State(state), item.origin, graph.lhs_of(item)),
        Move::Shift { .. } => unreachable!("only a move that takes no token is followed"),
    }
}

/// The tokens that the state after a goto takes itself. It includes the sets of its other moves.
fn follow_goto(
    graph: &Graph,
    resume: ResumeId,
    lhs: Lhs,
    not_found: Option<usize>,
    include: &mut dyn FnMut(StateId, After),
) -> BitSet {
    let mut tokens = BitSet::default();
    let Some(goto) = graph.gotos[resume].get(&lhs) else { return tokens };
    let frame_of = |item: Item| match (item.origin + goto.discard).checked_sub(1) {
        Some(depth) => After::Under(Node::Resume(resume), depth, graph.lhs_of(item)),
        None => After::In(resume, graph.lhs_of(item)),
    };
    let mut todo = vec![goto.state];
    while let Some(state) = todo.pop() {
        let moves = &graph.moves[state];
        tokens.union(&moves.shiftable);
        todo.extend(moves.others_by_answers().filter(|&it| {
            let mut answers = graph.states[it].results.iter().flat_map(|it| &it.answers);
            !answers.any(|&(test, found)| found && Some(test) == not_found)
        }));
        for &other in &moves.others {
            match other {
                Move::Finish(item) if graph.is_root(item) => {
                    tokens.insert(kind::END.into());
                }
                Move::Finish(item) => include(state, frame_of(item)),
                _ => include(state, after(graph, state, other)),
            }
        }
    }
    tokens
}
