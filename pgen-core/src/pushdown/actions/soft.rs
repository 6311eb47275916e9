//! Chooses between the two readings of a soft keyword.

use super::{Action, ActionId, Chooser, FAIL};
use crate::check::TokenId;
use crate::pushdown::graph::{Move, StateId};
use crate::pushdown::lookahead::Choice;
use crate::util::TooLarge;

impl Chooser<'_, '_> {
    /// The action for a soft keyword, given in `row` what each of its two readings calls for.
    pub(super) fn keyword_or_name(
        &mut self,
        state: StateId,
        keyword: TokenId,
        name: TokenId,
        row: &[u32],
    ) -> Result<ActionId, TooLarge> {
        let actions = [row[keyword] as ActionId, self.intern(Action::Retag(name))];
        if actions[0] == FAIL {
            return Ok(actions[1]);
        }
        let moves = self.graph().moves[state].clone();
        let opened = moves.guarded.iter().map(|&(_, opened)| opened);
        let name_opens: Vec<_> =
            opened.filter(|&it| self.first_of_opened(it).contains(name)).collect();
        if name_opens.is_empty() && [FAIL, actions[0]].contains(&(row[name] as ActionId)) {
            // Where both readings make the same move, the choice can wait.
            return Ok(actions[0]);
        }
        let mut configs = [self.configs_after(state, keyword)?, self.configs_after(state, name)?];
        for opened in name_opens {
            configs[1].extend(self.configs_after(opened, name)?);
        }
        let beats = &|one, other| one < other;
        let choice = Choice { token: keyword, actions: &actions, configs: &configs, beats };
        let graph = self.graph();
        let rule = graph.machines.rule_at(graph.states[state].items[0].point);
        let settled = self.lookahead.decide(&choice, graph.grammar.lookahead)?;
        if settled.as_ref().is_ok_and(|settled| settled.used_preference) {
            let mut moves = self.candidates(state, keyword)?.into_iter();
            let ends_a_node = moves.any(|each| !matches!(each, Move::Shift { .. }));
            self.lookahead.configs.graph.has_guessed_keyword |= ends_a_node;
        }
        Ok(settled.map_or(actions[0], |settled| self.note(rule, keyword, settled)))
    }
}
