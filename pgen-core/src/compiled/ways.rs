//! What a state does with each token, once the gap before that token is known.

use super::dispatch::Use;
use super::{Look, Obstacle};
use crate::check::{Tested, TokenId};
use crate::decisions::{Action, ActionId, ActionTable, Question};
use crate::states::{Graph, Move, ResumeId, StateId, Then};
use crate::util::{Interner, Map};

/// How many empty nodes in a row are followed to see where the first of them belongs.
const EMPTY_NODES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    Fail,
    /// With the name that a soft keyword is read as.
    Move(Move, Option<TokenId>),
    /// The same for an action that goes by more than the token, and the state that has it.
    Decide(ActionId, Option<TokenId>, StateId),
}

/// The action table, for one of the `gap` constants.
#[derive(Clone, Copy)]
pub struct Ways<'a> {
    pub graph: &'a Graph<'a>,
    pub table: &'a ActionTable,
    pub has_forks: bool,
    pub gap: u8,
}

impl Ways<'_> {
    pub fn of(self, state: StateId, token: TokenId) -> Way {
        self.along(state, self.table.of_state[state][token] as ActionId, None)
    }

    pub fn along(self, state: StateId, action: ActionId, name: Option<TokenId>) -> Way {
        match self.table.actions[self.settled(action)] {
            Action::Fail => Way::Fail,
            Action::Move(each) => Way::Move(each, name.filter(|_| each.is_shift())),
            Action::Retag(name) => {
                self.along(state, self.table.of_state[state][name] as ActionId, Some(name))
            }
            _ => Way::Decide(self.settled(action), name, state),
        }
    }

    /// Where `action` leads as far as that is known already.
    fn settled(self, mut action: ActionId) -> ActionId {
        loop {
            action = match self.table.actions[action] {
                Action::Ask { question: Question::Test(test), yes, no } => match self.finds(test) {
                    Some(found) => [no, yes][usize::from(found)],
                    None => return action,
                },
                // A fork of one only holds a penalty, for decisions that are open.
                Action::Fork { ref rivals, .. } if !self.has_forks => rivals[0].0,
                _ => return action,
            };
        }
    }

    /// Whether `test` finds what it looks for, if it looks at the gap.
    fn finds(self, test: usize) -> Option<bool> {
        self.graph.grammar.tests[test].what.gap().map(|least| self.gap >= least)
    }

    /// Whether the parser can take `token` in `state`, whatever the nodes around it are.
    pub(super) fn usage(self, state: StateId, token: TokenId) -> Use {
        let (mut states, mut done, mut usage) = (Interner::default(), 0, None);
        states.intern(state);
        while let Some(&state) = states.get(done) {
            done += 1;
            let own = match self.of(state, token) {
                _ if self.tests_gap(state) => Use::Maybe,
                Way::Fail => Use::Never,
                Way::Decide(..) => Use::Maybe,
                Way::Move(each, _) => match self.graph.effect(each).then {
                    Then::Goto(lhs) => {
                        let gotos = self.graph.gotos.iter().filter_map(|it| it.get(&lhs));
                        gotos.for_each(|goto| _ = states.intern(goto.state));
                        continue;
                    }
                    _ if each.is_shift() => Use::Sure,
                    _ => Use::Never,
                },
            };
            usage = Some(usage.map_or(own, |all: Use| all.or(own)));
        }
        usage.unwrap_or(Use::Never)
    }

    /// Whether the gap has a say in `state`.
    pub fn tests_gap(self, state: StateId) -> bool {
        let mut answers = self.graph.states[state].results.iter().flat_map(|it| &it.answers);
        answers.any(|answer| self.finds(answer.0).is_some())
            || self.table.forks_by_line.contains(state)
            || self.graph.moves[state].others_by_answers().any(|it| self.tests_gap(it))
    }

    /// What `state` is to do with the tokens that it need not tell apart: the move that takes no
    /// token and suits the most of them, or else failing.
    pub fn default_of(self, state: StateId, row: &[Way]) -> Way {
        let mut uses: Map<Move, usize> = Map::default();
        for way in row {
            if let Way::Move(each, _) = *way
                && matches!(self.graph.effect(each).then, Then::Goto(_))
            {
                *uses.get_or_default(each) += 1;
            }
        }
        let Some((&best, &uses)) = uses.iter().max_by_key(|it| it.1) else { return Way::Fail };
        let is_barred =
            |&token: &TokenId| row[token] == Way::Fail && !self.allows(state, token, best);
        if (0..row.len()).filter(is_barred).count() < uses {
            Way::Move(best, None)
        } else {
            Way::Fail
        }
    }

    /// Whether the tests of `state` let it make `each` before `token`. If so, and if the table has
    /// no action for the token, some later state fails at it.
    pub fn allows(self, state: StateId, token: TokenId, each: Move) -> bool {
        let graph = self.graph;
        let is_possible = |&&it: &&StateId| {
            let mut answers = graph.states[it].results.iter().flat_map(|it| &it.answers);
            graph.is_for(it, token)
                && answers.all(|it| self.finds(it.0).is_none_or(|found| found == it.1))
        };
        let mut outcomes = graph.moves[state].tested.iter().filter(is_possible);
        outcomes.all(|&it| graph.moves[it].others.contains(&each))
    }

    /// How `action` is decided after `token`. Its `leaves` are the actions that it can lead to.
    pub fn look(self, action: ActionId, token: TokenId, leaves: &mut Interner<ActionId>) -> Look {
        let action = self.settled(action);
        match &self.table.actions[action] {
            Action::Fail => Look::Leaf(None),
            Action::Move(_) | Action::Retag(_) => Look::Leaf(Some(leaves.intern(action))),
            Action::Peek { distance, branches, fork } => {
                // Inside a decision, the tables take the fork that looking ahead would spare.
                if self.has_forks {
                    self.look(*fork, token, leaves);
                }
                let arms = branches.iter().map(|&(next, it)| (next, self.look(it, token, leaves)));
                peek(*distance, arms.collect(), Look::Leaf(None))
            }
            Action::Fork { rivals, .. } => {
                let looks: Vec<_> =
                    rivals.iter().map(|it| self.look(it.0, token, leaves)).collect();
                <[Look; 1]>::try_from(looks).map_or(Look::Tables, |[only]| only)
            }
            &Action::Ask { question, yes, no } => {
                let answers = [no, yes].map(|it| self.look(it, token, leaves));
                let Question::Test(test) = question else { return Look::Tables };
                let Tested::Tokens(all) = &self.graph.grammar.tests[test].what else {
                    unreachable!("a test of the gap is settled")
                };
                self.test(
                    &self.after(&all.iter().map(Vec::as_slice).collect::<Vec<_>>(), token),
                    1,
                    &answers,
                )
            }
        }
    }

    /// The look for `sequences`, which start so far ahead.
    fn test(self, sequences: &[&[TokenId]], distance: usize, answers: &[Look; 2]) -> Look {
        let [no, yes] = answers;
        if sequences.iter().any(|rest| rest.is_empty()) {
            return yes.clone();
        } else if sequences.len() > 32 {
            return Look::Tables;
        }
        let arms = (0..self.graph.grammar.significant).map(|it| (it, self.after(sequences, it)));
        let arms = arms.filter(|arm| !arm.1.is_empty());
        peek(
            distance,
            arms.map(|(it, rest)| (it, self.test(&rest, distance + 1, answers))).collect(),
            no.clone(),
        )
    }

    /// The rests of those of `sequences` that start with `token`.
    fn after<'s>(self, sequences: &[&'s [TokenId]], token: TokenId) -> Vec<&'s [TokenId]> {
        sequences
            .iter()
            .filter(|it| self.graph.counts_as(token, it[0]))
            .map(|it| &it[1..])
            .collect()
    }

    /// Whether the frame that `each` pushes for an empty node is still there when `token` is taken.
    pub fn leads(self, each: Move, token: TokenId) -> Result<bool, Obstacle> {
        let (mut todo, mut verdicts) = (vec![(each, Vec::<ResumeId>::new(), 0)], [false; 2]);
        while let Some((each, mut stack, moves)) = todo.pop() {
            let effect = self.graph.effect(each);
            let keep = |stack: &mut Vec<_>, discard: u8| {
                stack.truncate(stack.len().saturating_sub(discard.into()));
                !stack.is_empty()
            };
            let is_kept = moves == 0 || keep(&mut stack, effect.discard);
            stack.extend(effect.push);
            let (Then::Goto(lhs), true) = (effect.then, is_kept) else {
                verdicts[usize::from(is_kept)] = true;
                continue;
            };
            let goto = self.graph.gotos[stack[stack.len() - 1]][&lhs];
            if !keep(&mut stack, goto.discard) {
                verdicts[0] = true;
                continue;
            } else if moves == EMPTY_NODES {
                return Err(Obstacle::EmptyNode);
            }
            let mut ways = vec![self.of(goto.state, token)];
            while let Some(way) = ways.pop() {
                match way {
                    Way::Fail => {}
                    Way::Move(next, _) => todo.push((next, stack.clone(), moves + 1)),
                    Way::Decide(action, name, state) => {
                        let mut leaves = Interner::default();
                        self.look(action, token, &mut leaves);
                        ways.extend(leaves.iter().map(|&leaf| self.along(state, leaf, name)));
                    }
                }
            }
        }
        if verdicts == [true; 2] { Err(Obstacle::EmptyNode) } else { Ok(verdicts[1]) }
    }
}

fn peek(distance: usize, branches: Vec<(TokenId, Look)>, default: Look) -> Look {
    let mut arms: Map<Look, Vec<TokenId>> = Map::default();
    for (token, look) in branches.into_iter().filter(|it| it.1 != default) {
        arms.get_or_default(look).push(token);
    }
    let arms: Vec<_> = arms.iter().map(|(look, tokens)| (tokens.clone(), look.clone())).collect();
    if arms.is_empty() {
        default
    } else {
        Look::Peek(distance, [arms, vec![(Vec::new(), default)]].concat())
    }
}
