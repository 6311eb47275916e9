//! Tells readings of the input apart by the tokens that come next.
//!
//! Each reading is followed, a token at a time, through all the configurations that it could lead
//! to. A decision is tried with two tokens, then with three, and so on, so one that runs out of
//! work still has an answer that treats all inputs alike.
//!
//! The answer is a tree of [`Action::Peek`], whose leaves are the readings' own actions.
//!
//! ```text
//! s: l "," "end";   l: "x" ("," "x")*;
//!
//!   l: "x" • on ","      peek 1 ahead: "x" takes the ",", "end" ends l, all else fails
//! ```

mod configs;

use super::{Action, ActionId, FAIL};
use crate::check::TokenId;
use crate::limits;
use crate::states::Graph;
use crate::table::kind;
use crate::util::{Interner, Map, TooLarge, in_order};

use configs::Configs;
pub use configs::{ConfigId, possible_tokens};

/// The most tokens that the tables read for a decision, unless `#![lookahead]` is stated.
const USUAL_TOKENS: usize = 4;

/// The readings that a decision chooses between.
pub struct Choice<'a> {
    /// The first token.
    pub token: TokenId,
    /// The action of each reading.
    pub actions: &'a [ActionId],
    /// The configurations of each reading after the first token.
    pub configs: &'a [Vec<ConfigId>],
}

/// A decision that could be made.
#[derive(Default)]
pub struct Settled {
    pub action: ActionId,
    pub tokens_read: usize,
    /// Whether some input leads to the fork that it was to spare.
    pub forks: bool,
    /// Whether more tokens might have spared that fork.
    met_horizon: bool,
}

/// Readings that could not be told apart.
pub struct Tie {
    pub readings: [usize; 2],
    /// The tokens after the first that both allow.
    pub tokens: Vec<TokenId>,
    /// Whether no number of tokens would do.
    pub for_ever: bool,
}

pub struct Lookahead<'a> {
    pub configs: Configs<'a>,
    pub actions: Interner<Action>,
    /// The work that is left for reading beyond the first token, in all decisions together.
    spare_work: usize,
    /// How much of that may go into choices that have to fork after all.
    work_in_vain: usize,
}

impl<'a> Lookahead<'a> {
    pub fn new(graph: &'a Graph<'a>, work: usize) -> Self {
        let (configs, actions) = (Configs::new(graph), Interner::default());
        Lookahead { configs, actions, spare_work: work, work_in_vain: work / limits::WORK_IN_VAIN }
    }

    /// Two readings that `tokens` tokens do not tell apart. It fails if that takes too much work.
    pub fn tie(&mut self, choice: &Choice, tokens: usize) -> Result<Option<Tie>, TooLarge> {
        let deadline = self.configs.work + limits::DECISION_WORK;
        match self.search(choice, None, tokens, deadline) {
            Ok(_) => Ok(None),
            Err(Stop::Tie(tie)) => Ok(Some(tie)),
            Err(Stop::OutOfWork) => Err(TooLarge),
        }
    }

    /// Tries `choice` with up to `horizon` tokens. [`Search`] explains the other arguments.
    fn search(
        &mut self,
        choice: &Choice,
        fork: Option<ActionId>,
        horizon: usize,
        deadline: usize,
    ) -> Result<Settled, Stop> {
        let (decided, settled) = (Map::default(), Settled { tokens_read: 1, ..Settled::default() });
        let mut search =
            Search { lookahead: self, choice, fork, horizon, deadline, decided, settled };
        let configs = choice.configs.iter().cloned().enumerate();
        let readings = configs.map(|(index, configs)| ConfigSet::new(index, configs)).collect();
        Ok(Settled { action: search.branch(readings, 1, choice.token)?, ..search.settled })
    }

    pub fn has_work_left(&self) -> bool {
        self.spare_work.min(self.work_in_vain) > 0
    }

    /// The action that makes `choice` where a few tokens can, and otherwise is `fork`. The work on
    /// it `started` at that count.
    pub fn spare_fork(
        &mut self,
        choice: &Choice,
        fork: ActionId,
        started: usize,
    ) -> Option<Settled> {
        let deadline = started + self.work_in_vain.min(limits::DECISION_WORK);
        let mut best = None;
        let most = self.configs.graph.grammar.lookahead.unwrap_or(USUAL_TOKENS);
        for horizon in most.min(2)..=most {
            let Ok(settled) = self.search(choice, Some(fork), horizon, deadline) else { break };
            // Each further token multiplies the rows, which pays only if it ends the matter.
            let is_final = !settled.met_horizon;
            if is_final || horizon == 2 {
                best = Some(settled);
            }
            if is_final {
                break;
            }
        }
        let work = self.configs.work - started;
        self.spare_work = self.spare_work.saturating_sub(work);
        if best.as_ref().is_none_or(|best| best.forks) {
            self.work_in_vain = self.work_in_vain.saturating_sub(work);
        }
        best
    }
}

/// The configurations that one reading can be in.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ConfigSet {
    /// The reading's index in the [`Choice`].
    index: usize,
    /// In order.
    configs: Vec<ConfigId>,
}

impl ConfigSet {
    fn new(index: usize, configs: Vec<ConfigId>) -> ConfigSet {
        ConfigSet { index, configs: in_order(configs) }
    }
}

/// Why a [`Search`] has no action.
enum Stop {
    Tie(Tie),
    OutOfWork,
}

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Stop {
        Stop::OutOfWork
    }
}

/// One try at a decision.
struct Search<'s, 'a> {
    lookahead: &'s mut Lookahead<'a>,
    choice: &'s Choice<'s>,
    /// The action where several readings are left. Without one, the search stops at a tie.
    fork: Option<ActionId>,
    /// How many tokens the search may read.
    horizon: usize,
    /// The count of work at which the search gives up.
    deadline: usize,
    /// By the number of tokens read, and the readings that are left.
    decided: Map<(usize, Vec<ConfigSet>), ActionId>,
    /// The result so far, but for its action.
    settled: Settled,
}

impl Search<'_, '_> {
    /// The action for `readings`, which have taken `read` tokens of which `last` is the last.
    fn branch(
        &mut self,
        mut readings: Vec<ConfigSet>,
        read: usize,
        last: TokenId,
    ) -> Result<ActionId, Stop> {
        readings.retain(|reading| !reading.configs.is_empty());
        match &readings[..] {
            [] => return Ok(self.lookahead.actions.intern(Action::Fail)),
            [only] => return Ok(self.choice.actions[only.index]),
            _ => {}
        }
        let (pair, meet) = self.closest_pair(&readings);
        let for_ever = meet || last == usize::from(kind::END);
        if for_ever || read >= self.horizon {
            self.settled.forks = true;
            self.settled.met_horizon |= !for_ever;
            let tie = Tie { readings: pair, tokens: Vec::new(), for_ever };
            return self.fork.ok_or(Stop::Tie(tie));
        }
        let key = (read, readings);
        if let Some(&action) = self.decided.get(&key) {
            return Ok(action);
        }
        let action = self.peek(&key.1, read)?;
        self.decided.insert(key, action);
        Ok(action)
    }

    /// The action that depends on the token after the `read` ones.
    fn peek(&mut self, readings: &[ConfigSet], read: usize) -> Result<ActionId, Stop> {
        let mut by_token = vec![Vec::new(); self.lookahead.configs.graph.grammar.tokens.len()];
        for reading in readings {
            if self.lookahead.configs.work > self.deadline {
                return Err(Stop::OutOfWork);
            }
            let mut next = self.lookahead.configs.by_next_token(&reading.configs)?;
            for soft in self.lookahead.configs.graph.soft {
                for &name in &soft.names {
                    next[soft.keyword] = [&next[soft.keyword][..], &next[name]].concat();
                }
            }
            for (token, configs) in next.into_iter().enumerate().filter(|(_, it)| !it.is_empty()) {
                by_token[token].push(ConfigSet::new(reading.index, configs));
            }
        }
        let mut branches = Vec::new();
        for (token, next) in by_token.into_iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            let mut branch = self.branch(next, read + 1, token);
            if let Err(Stop::Tie(tie)) = &mut branch {
                tie.tokens.insert(0, token);
            }
            branches.push((token, branch?));
        }
        // A reading that a test stops here has still taken the tokens so far. Errors need the fork
        // for that, and only a peek keeps it.
        let hides_fork = |only| self.fork.is_some() && self.choice.actions.contains(&only);
        Ok(match branches.first() {
            Some(&(_, only)) if branches.iter().all(|it| it.1 == only) && !hides_fork(only) => only,
            _ => {
                self.settled.tokens_read = self.settled.tokens_read.max(read + 1);
                let fork = self.fork.unwrap_or(FAIL);
                self.lookahead.actions.intern(Action::Peek { distance: read, branches, fork })
            }
        })
    }

    /// Two of `readings`, and whether they have come to the same place.
    fn closest_pair(&mut self, readings: &[ConfigSet]) -> ([usize; 2], bool) {
        let configs = &mut self.lookahead.configs;
        let mut covers = |one: &ConfigSet, other: &ConfigSet| {
            other.configs.iter().any(|&config| configs.is_covered(config, &one.configs))
        };
        for (at, one) in readings.iter().enumerate() {
            for other in &readings[at + 1..] {
                if covers(one, other) || covers(other, one) {
                    return ([one.index, other.index], true);
                }
            }
        }
        ([readings[0].index, readings[1].index], false)
    }
}
