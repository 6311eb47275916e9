//! Chooses one action for each state and token.
//!
//! FOLLOW sets settle nearly all of them. Where they leave several moves, each step here makes the
//! choice cheaper, and none changes what the grammar means:
//!
//! | Module | Leaves out the moves that |
//! |---|---|
//! | `follow` | the token cannot follow in this state |
//! | `dangling` | gain no input and are not preferred |
//! | `lookahead` | the next few tokens rule out, if finding that takes little work |
//! | `fork` | (none: it lists the rest for the run time, with their `penalty` and `favourite`) |
//!
//! Tests, `#[when]` and soft keywords come on top of all that, in `questions`. A stated
//! `#![lookahead]` changes no choice: `stated` finds out why the forks are left that it forbids.

mod dangling;
mod favourite;
mod follow;
mod fork;
mod lookahead;
mod penalty;
mod questions;
mod stated;

use crate::check::{RuleId, Symbol, Tested, TokenId};
use crate::limits;
use crate::states::{Graph, Move, StateId, Then};
use crate::table::{Penalty, kind};
use crate::util::{BitSet, TooLarge, sort_by_key};

use dangling::{Dangling, Use};
use favourite::Favourites;
pub(crate) use follow::LalrSets;
pub(crate) use lookahead::possible_tokens;
use lookahead::{ConfigId, Lookahead};
pub(crate) use penalty::penalty;
pub(crate) use stated::{LookaheadConflict, Reading};

pub(crate) type ActionId = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Fail,
    Move(Move),
    /// Reads a soft keyword as this token.
    Retag(TokenId),
    /// Depends on the token that is `distance` ahead. `fork` does without that, if it can be done.
    Peek {
        distance: usize,
        branches: Vec<(TokenId, ActionId)>,
        fork: ActionId,
    },
    /// Depends on all the input to come. A favourite is first, and wins if it leads to any tree.
    Fork {
        rivals: Vec<(ActionId, Penalty)>,
        has_favourite: bool,
        /// Whether the second is of use only to other constructs than the first's.
        dangles: bool,
    },
    /// Depends on an answer.
    Ask {
        question: Question,
        yes: ActionId,
        no: ActionId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    /// Whether this `#[when]` function says yes.
    Function(usize),
    /// Whether what this test looks for is there.
    Test(usize),
    /// Whether the keyword, as it is spelt, is this name.
    Spelling(TokenId, TokenId),
}

const FAIL: ActionId = 0;

/// The action for each state and token, and what was found out in choosing them.
#[derive(Default)]
pub(crate) struct ActionTable {
    pub actions: Vec<Action>,
    /// By state, then by token. Action 0 fails.
    pub of_state: Vec<Vec<u32>>,
    pub follow: LalrSets,
    /// The states that test for a line end only to spare a fork.
    pub forks_by_line: BitSet,
    pub decisions: Vec<Decision>,
    /// The forks at which an input may have two trees that no penalty tells apart.
    pub conflicts: Vec<Conflict>,
}

/// Moves for one token, of which none is preferred.
pub(crate) struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    pub moves: Vec<Move>,
}

/// A place where one token of lookahead was not enough.
#[derive(Clone, Debug)]
pub struct Decision {
    /// The rule in which the choice falls.
    pub rule: RuleId,
    /// How it is settled.
    pub means: Means,
    /// The token that does not settle it.
    pub token: TokenId,
    /// A shortest input before that token, if examples were asked for and it is made at run time.
    pub example: Vec<TokenId>,
    pub(crate) state: StateId,
}

/// How a [`Decision`] is settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Means {
    /// The rules that begin alike are followed together.
    Merging,
    /// By reading up to this many tokens.
    Lookahead(usize),
    /// By a preference alone.
    Preference,
    /// By following each reading as far as it takes.
    RunTime(Tiebreak),
}

/// What chooses at run time if several readings fit all of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tiebreak {
    /// Nothing at this token: later preferences, or order.
    Order,
    /// A greedy rule or an operator goes on.
    GoingOn,
    /// A soft keyword is a keyword.
    Keyword,
    /// An operand keeps to its operator's precedence.
    Precedence,
}

impl ActionTable {
    /// Chooses the actions, and spends up to `work` on lookahead.
    pub fn new(graph: &Graph, work: usize) -> Result<ActionTable, TooLarge> {
        let states = graph.states.len();
        if states.saturating_mul(graph.grammar.tokens.len()) > 4 * limits::TABLE_ENTRIES {
            return Err(TooLarge);
        }
        // The states that tests and functions lead to must be ready first.
        let mut order: Vec<_> = (0..states).collect();
        sort_by_key(&mut order, |&state| {
            (usize::MAX - graph.states[state].opened.len(), graph.states[state].results.is_none())
        });
        let mut builder = TableBuilder::new(graph, work);
        let mut of_state = vec![Vec::new(); states];
        for state in order {
            of_state[state] = builder.row(state, &of_state)?;
        }
        Ok(ActionTable {
            actions: builder.lookahead.actions.into_vec(),
            of_state,
            ..builder.decided
        })
    }

    /// The decisions that are left to the run time.
    pub fn forks(&self) -> impl Iterator<Item = &Decision> {
        self.decisions.iter().filter(|it| matches!(it.means, Means::RunTime(_)))
    }
}

/// Whether the node that `each` ends could take an ENDMARKER first. That is preferred, and loses
/// nothing, since the input is still at its end afterwards.
fn can_end_after_endmarker(graph: &Graph, each: Move) -> bool {
    let (Move::Finish(item), dots) = (each, &graph.machines.dots) else { return false };
    graph.grammar.tests.is_empty()
        && dots[item.dot].arcs.iter().any(|arc| {
            arc.atom.symbol == Symbol::Token(kind::END.into()) && dots[arc.target].always_ends()
        })
}

/// Works out the [`ActionTable`], a state at a time.
pub(crate) struct TableBuilder<'a> {
    graph: &'a Graph<'a>,
    lookahead: Lookahead<'a>,
    dangling: Dangling,
    favourites: Favourites,
    /// Whether `decided.follow` has been worked out. An LL(1) grammar never needs it.
    has_follow: bool,
    /// The same sets for a token with no line end before it.
    follow_in_line: Option<LalrSets>,
    decided: ActionTable,
}

impl<'a> TableBuilder<'a> {
    pub fn new(graph: &'a Graph<'a>, work: usize) -> Self {
        let mut lookahead = Lookahead::new(graph, work);
        lookahead.actions.intern(Action::Fail);
        let (dangling, has_follow, follow_in_line, decided) = Default::default();
        let favourites = Favourites::new(graph);
        TableBuilder { graph, lookahead, dangling, favourites, has_follow, follow_in_line, decided }
    }

    fn intern(&mut self, action: Action) -> ActionId {
        self.lookahead.actions.intern(action)
    }

    /// The actions of `state`, by token. `rows` has those of the states that its answers lead to.
    fn row(&mut self, state: StateId, rows: &[Vec<u32>]) -> Result<Vec<u32>, TooLarge> {
        let (graph, moves) = (self.graph, &self.graph.moves[state]);
        let mut row = vec![FAIL as u32; self.graph.grammar.tokens.len()];
        let mut contested = BitSet::default();
        let mut claim = |token: TokenId, action: ActionId, may_be_penalised: bool| {
            if std::mem::replace(&mut row[token], action as u32) != FAIL as u32 || may_be_penalised
            {
                contested.insert(token);
            }
        };
        for &other in &moves.others {
            let action = self.intern(Action::Move(other));
            let follow = match graph.effect(other).then {
                Then::Accept => &BitSet::from_iter([kind::END.into()]),
                _ => &graph.sets.follow[graph.rule_of(other)],
            };
            for token in follow.iter().filter(|&it| graph.is_for(state, it)) {
                claim(token, action, self.may_be_penalised_alone(other, token));
            }
        }
        for &(token, shift) in &moves.shifts {
            claim(token, self.intern(Action::Move(shift)), false);
        }
        for token in contested.iter() {
            row[token] = self.settle(state, token)? as u32;
        }
        for token in (0..self.graph.grammar.significant).filter(|_| !moves.tested.is_empty()) {
            row[token] = self.by_tests(&moves.tested, token, rows) as u32;
        }
        self.ask_functions(state, &mut row, rows);
        // A name is looked up afresh, in the state that has had no answers yet.
        let kernel = &self.graph.states[state];
        if kernel.results.is_none() && kernel.opened.is_empty() {
            for soft in self.graph.soft {
                row[soft.keyword] = self.keyword_or_name(state, soft, &row)? as u32;
            }
        }
        Ok(row)
    }

    /// Whether `each` may have a penalty before `token` even if it has no rival. In
    /// `#[greedy] a: | b; b: a "x";` the only way to take the `"x"` starts with an empty `a`.
    fn may_be_penalised_alone(&self, each: Move, token: TokenId) -> bool {
        let graph = self.graph;
        matches!(each, Move::Empty { .. }) && graph.sets.first[graph.rule_of(each)].contains(token)
    }

    /// The action for a token that several moves claim, or one with a penalty.
    fn settle(&mut self, state: StateId, token: TokenId) -> Result<ActionId, TooLarge> {
        let moves = self.useful_rivals(state, token)?;
        match moves[..] {
            [] => Ok(FAIL),
            [(only, Penalty::NONE)] => Ok(self.intern(Action::Move(only))),
            // Only a fork has penalties, and this one counts if some earlier fork is still open.
            [(only, penalty)] => {
                let rivals = vec![(self.intern(Action::Move(only)), penalty)];
                Ok(self.intern(Action::Fork { rivals, has_favourite: false, dangles: false }))
            }
            _ => {
                let fork = self.fork(state, token, moves.clone());
                self.by_line(state, token, moves, fork)
            }
        }
    }

    /// Spares `fork` where its token is on the line of the one before, if that leaves one of its
    /// `moves`. In a language whose statements can end with their line, that is most calls.
    fn by_line(
        &mut self,
        state: StateId,
        token: TokenId,
        mut moves: Vec<(Move, Penalty)>,
        fork: ActionId,
    ) -> Result<ActionId, TooLarge> {
        let graph = self.graph;
        let test = graph.grammar.tests.iter().position(|it| it.what == Tested::Newline);
        let Some(test) = test else { return Ok(fork) };
        let follow = match &self.follow_in_line {
            Some(known) => known,
            None => self.follow_in_line.insert(LalrSets::new(graph, Some(test))?),
        };
        moves.retain(|it| follow.allows(graph, state, it.0, token));
        let [(only, Penalty::NONE)] = moves[..] else { return Ok(fork) };
        self.decided.forks_by_line.insert(state);
        let no = self.intern(Action::Move(only));
        Ok(self.intern(Action::Ask { question: Question::Test(test), yes: fork, no }))
    }

    /// The rivals that can lead to a preferred tree.
    fn useful_rivals(
        &mut self,
        state: StateId,
        token: TokenId,
    ) -> Result<Vec<(Move, Penalty)>, TooLarge> {
        let all = self.rivals(state, token)?;
        let graph = self.graph;
        let (needless, moves): (Vec<_>, _) = all.iter().partition(|&&rival| {
            all.len() > 1
                && (token == kind::END.into() && can_end_after_endmarker(graph, rival.0)
                    || self.dangling.use_of(graph, state, rival, token) == Use::None)
        });
        if let Some(&(each, _)) = needless.first() {
            self.note(self.graph.rule_of(each), Means::Preference, state, token);
        }
        Ok(moves)
    }

    /// The moves after which `token` can be taken.
    fn rivals(&mut self, state: StateId, token: TokenId) -> Result<Vec<(Move, Penalty)>, TooLarge> {
        if !std::mem::replace(&mut self.has_follow, true) {
            self.decided.follow = LalrSets::new(self.graph, None)?;
        }
        let graph = self.graph;
        let moves = self.decided.follow.rivals(graph, state, token).into_iter();
        Ok(moves.map(|each| (each, penalty(graph, state, each, token))).collect())
    }

    /// Where the parser can be once it has taken one of `tokens`, by whichever move.
    fn configs_after(
        &mut self,
        state: StateId,
        tokens: &[TokenId],
    ) -> Result<Vec<ConfigId>, TooLarge> {
        let mut configs = Vec::new();
        for &token in tokens {
            for state in self.with_answers(state, token) {
                for (each, _) in self.rivals(state, token)? {
                    configs.extend(self.lookahead.configs.after_token(state, each, token)?);
                }
            }
        }
        Ok(configs)
    }

    fn rule_of_state(&self, state: StateId) -> RuleId {
        self.graph.machines.rule_at(self.graph.states[state].items[0].dot)
    }

    fn note(&mut self, rule: RuleId, means: Means, state: StateId, token: TokenId) {
        if state < self.graph.reachable {
            let decision = Decision { rule, means, token, example: Vec::new(), state };
            self.decided.decisions.push(decision);
        }
    }
}
