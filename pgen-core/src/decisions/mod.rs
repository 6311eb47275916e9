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
//! | `fork` | (none: it lists the rest for the run time, with what `preference` holds against them) |
//!
//! A stated `#![lookahead]` allows no forks. Then `bounded` commits to the preferred move, or else
//! there is a conflict. Tests, `#[when]` and soft keywords come on top of all that, in `questions`.

mod bounded;
mod dangling;
mod follow;
mod fork;
mod lookahead;
mod preference;
mod questions;

use crate::check::{RuleId, TokenId};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::states::graph::{Graph, Move, StateId};
use crate::states::machines::Duty;
use crate::table::{Penalty, kind};
use crate::util::{BitSet, TooLarge};

pub(crate) use bounded::{Conflict, lookahead_needed};
use dangling::{Dangling, Use};
pub(crate) use follow::Follow;
pub(crate) use lookahead::possible_tokens;
use lookahead::{ConfigId, Lookahead};
pub(crate) use preference::Preferences;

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

/// The result of this stage.
#[derive(Default)]
pub(crate) struct Decided {
    pub actions: Vec<Action>,
    /// By state, then by token. Action 0 fails.
    pub of_state: Vec<Vec<u32>>,
    pub follow: Follow,
    pub decisions: Vec<Decision>,
    /// The forks at which an input may have two trees that no penalty tells apart.
    pub rivalries: Vec<Rivalry>,
    /// If there are any, the actions are of no use.
    pub conflicts: Vec<Conflict>,
    pub warnings: Vec<Diagnostic>,
}

/// Moves for one token, of which none is preferred.
pub(crate) struct Rivalry {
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
    /// Nothing at this token: later preferences, or `#[ordered]`.
    Order,
    /// A greedy rule or an operator goes on.
    GoingOn,
    /// A soft keyword is a keyword.
    Keyword,
    /// An operand keeps to its operator's precedence.
    Precedence,
}

impl Decided {
    /// `work` is for lookahead. After a conflict, only `patience` more work goes into finding
    /// others.
    pub fn new(graph: &mut Graph, work: usize, patience: usize) -> Result<Decided, TooLarge> {
        let states = graph.states.len();
        if states.saturating_mul(graph.grammar.tokens.len()) > 4 * limits::TABLE_ENTRIES {
            return Err(TooLarge);
        }
        // The states that tests and functions lead to must be ready first.
        let mut order: Vec<_> = (0..states).collect();
        order.sort_by_key(|&state| {
            (usize::MAX - graph.states[state].opened.len(), graph.states[state].outcome.is_none())
        });
        let mut chooser = Chooser::new(graph, work);
        let mut of_state = vec![Vec::new(); states];
        let mut deadline = usize::MAX;
        for state in order {
            of_state[state] = match chooser.row(state, &of_state) {
                Err(TooLarge) if !chooser.decided.conflicts.is_empty() => break,
                row => row?,
            };
            let work = chooser.lookahead.configs.work;
            if work > deadline {
                break;
            } else if !chooser.decided.conflicts.is_empty() {
                deadline = deadline.min(work + patience);
            }
        }
        Ok(Decided { actions: chooser.lookahead.actions.into_vec(), of_state, ..chooser.decided })
    }
}

struct Chooser<'a, 'g> {
    lookahead: Lookahead<'a, 'g>,
    preferences: Preferences,
    dangling: Dangling,
    /// Whether `decided.follow` has been worked out. An LL(1) grammar never needs it.
    has_follow: bool,
    decided: Decided,
}

impl<'a, 'g> Chooser<'a, 'g> {
    fn new(graph: &'a mut Graph<'g>, work: usize) -> Self {
        let mut lookahead = Lookahead::new(graph, work);
        lookahead.actions.intern(Action::Fail);
        let (preferences, dangling, has_follow, decided) = Default::default();
        Chooser { lookahead, preferences, dangling, has_follow, decided }
    }

    fn graph(&self) -> &Graph<'g> {
        self.lookahead.configs.graph
    }

    fn intern(&mut self, action: Action) -> ActionId {
        self.lookahead.actions.intern(action)
    }

    /// The actions of `state`, by token. `rows` has those of the states that its answers lead to.
    fn row(&mut self, state: StateId, rows: &[Vec<u32>]) -> Result<Vec<u32>, TooLarge> {
        let moves = self.graph().moves[state].clone();
        let mut row = vec![FAIL as u32; self.graph().grammar.tokens.len()];
        let mut contested = BitSet::default();
        let mut claim = |token: TokenId, action: ActionId, may_be_penalised: bool| {
            if std::mem::replace(&mut row[token], action as u32) != FAIL as u32 || may_be_penalised
            {
                contested.insert(token);
            }
        };
        for &other in &moves.others {
            let action = self.intern(Action::Move(other));
            let follow = self.follow_of_rule(other);
            follow
                .iter()
                .filter(|&it| self.graph().is_for(state, it))
                .for_each(|token| claim(token, action, self.may_be_penalised_alone(other, token)));
        }
        for &(token, shift) in &moves.shifts {
            claim(token, self.intern(Action::Move(shift)), false);
        }
        for token in contested.iter() {
            row[token] = self.settle(state, token)? as u32;
        }
        for token in (0..self.graph().grammar.significant).filter(|_| !moves.tested.is_empty()) {
            row[token] = self.by_tests(&moves.tested, token, rows) as u32;
        }
        // A name is looked up afresh in the state that has the tests, so that one reads it as one.
        if self.graph().states[state].outcome.is_none() {
            for soft in self.graph().soft {
                row[soft.keyword] = self.keyword_or_name(state, soft, &row)? as u32;
            }
        }
        self.ask_functions(state, &mut row, rows);
        Ok(row)
    }

    /// Whether `each` may have a penalty before `token` even if it has no rival. In
    /// `#[greedy] a: | b; b: a "x";` the only way to take the `"x"` starts with an empty `a`.
    fn may_be_penalised_alone(&self, each: Move, token: TokenId) -> bool {
        let graph = self.graph();
        matches!(each, Move::Empty { .. })
            && !graph.grammar.is_bounded
            && graph.sets.first[graph.rule_of(each)].contains(token)
    }

    /// The action for a token that several moves claim, or one with a penalty.
    fn settle(&mut self, state: StateId, token: TokenId) -> Result<ActionId, TooLarge> {
        let all = self.rivals(state, token)?;
        let graph = &*self.lookahead.configs.graph;
        let (mut moves, mut needless) = (Vec::new(), Vec::new());
        for &(each, penalty) in &all {
            let rival = (each, penalty != Penalty::NONE);
            let is_needless = all.len() > 1
                && !graph.grammar.is_bounded
                && self.dangling.use_of(graph, &mut self.preferences, rival, token) == Use::None;
            if is_needless { &mut needless } else { &mut moves }.push((each, penalty));
        }
        if let Some(&(each, _)) = needless.first() {
            self.note(self.graph().rule_of(each), Means::Preference, state, token);
            self.warn_of_borrowed_greed(state, token, &needless);
        }
        match moves[..] {
            [] => Ok(FAIL),
            [(only, penalty)] if penalty == Penalty::NONE || self.graph().grammar.is_bounded => {
                Ok(self.intern(Action::Move(only)))
            }
            // Only a fork has penalties, and this one counts if some earlier fork is still open.
            [(only, penalty)] => {
                let rivals = vec![(self.intern(Action::Move(only)), penalty)];
                Ok(self.intern(Action::Fork { rivals, has_favourite: false, dangles: false }))
            }
            _ if self.graph().grammar.is_bounded => self.commit(state, token, &moves),
            _ => Ok(self.fork(state, token, moves)),
        }
    }

    /// The moves after which `token` can be taken.
    fn rivals(&mut self, state: StateId, token: TokenId) -> Result<Vec<(Move, Penalty)>, TooLarge> {
        if !std::mem::replace(&mut self.has_follow, true) {
            self.decided.follow = Follow::new(self.graph())?;
        }
        let mut rivals = Vec::new();
        for each in self.decided.follow.rivals(self.graph(), state, token) {
            // States that tell their surroundings apart can rule out more.
            let is_ruled_out = self.graph().grammar.is_bounded
                && !matches!(each, Move::Shift { .. })
                && !(self.follow_of_rule(each).contains(token)
                    && self.lookahead.configs.allows(state, each, token)?);
            if !is_ruled_out {
                let graph = &*self.lookahead.configs.graph;
                rivals.push((each, self.preferences.penalty(graph, state, each, token)));
            }
        }
        Ok(rivals)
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

    /// The tokens that FOLLOW lets come after a move that takes none.
    fn follow_of_rule(&mut self, other: Move) -> BitSet {
        let graph = &mut *self.lookahead.configs.graph;
        let mut follow = BitSet::default();
        match other {
            Move::Finish(item) if graph.duty(item) == Duty::Root => follow.insert(kind::END.into()),
            _ => follow.union(&graph.sets.follow[graph.rule_of(other)]),
        };
        graph.keywords_ruled_out(other).into_iter().for_each(|keyword| follow.remove(keyword));
        follow
    }

    fn rule_of_state(&self, state: StateId) -> RuleId {
        self.graph().machines.rule_at(self.graph().states[state].items[0].point)
    }

    fn note(&mut self, rule: RuleId, means: Means, state: StateId, token: TokenId) {
        if state < self.graph().reachable {
            self.decided.decisions.push(Decision {
                rule,
                means,
                token,
                example: Vec::new(),
                state,
            });
        }
    }

    fn warn_of_borrowed_greed(
        &mut self,
        state: StateId,
        token: TokenId,
        moves: &[(Move, Penalty)],
    ) {
        let graph = &*self.lookahead.configs.graph;
        for &(each, _) in moves.iter().filter(|it| it.1 != Penalty::NONE) {
            let warning = self.preferences.borrowed_greed(graph, state, each, token);
            let warnings = &mut self.decided.warnings;
            warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
        }
    }
}
