//! Writes what a point does with the next token.

use super::{Block, Compiler, Path};
use crate::check::TokenId;
use crate::compiled::dispatch::{Need, Use};
use crate::compiled::ways::{Way, Ways};
use crate::compiled::{Decision, Obstacle, Statement, Subject};
use crate::states::{Move, StateId};
use crate::table::gap;
use crate::util::{Interner, Map};

impl Compiler<'_> {
    /// The block for a point that is in one of `states`.
    pub(super) fn choose(&mut self, path: &Path, states: &[StateId]) -> Block {
        if !states.iter().any(|&state| self.ways.tests_gap(state)) {
            return self.by_token(path, states, self.ways);
        }
        let mut arms = Vec::new();
        for gap in [gap::NONE, gap::SPACE, gap::NEWLINE] {
            arms.push((vec![gap.into()], self.by_token(path, states, Ways { gap, ..self.ways })?));
        }
        Ok(Statement::matching(Subject::Gap, arms, None))
    }

    fn by_token(&mut self, path: &Path, states: &[StateId], ways: Ways<'_>) -> Block {
        let tokens = self.graph.grammar.significant;
        let (mut columns, mut defaults) = (vec![Vec::new(); tokens], Vec::new());
        let mut needs = vec![None; tokens];
        for &state in states {
            let row: Vec<_> = (0..tokens).map(|token| ways.of(state, token)).collect();
            let default = ways.default_of(state, &row);
            for (token, &way) in row.iter().enumerate() {
                let is_allowed =
                    || matches!(default, Way::Move(it, _) if ways.allows(state, token, it));
                let (way, own) = match way {
                    Way::Fail if is_allowed() => (default, Use::Never),
                    Way::Fail if self.graph.moves[state].tested.is_empty() => (way, Use::Never),
                    Way::Fail => (way, Use::Barred),
                    Way::Move(Move::Shift { .. }, _) => (way, Use::Sure),
                    _ => (way, Use::Maybe),
                };
                columns[token].push((way, self.leads(way, token, ways)?));
                needs[token] = Some(needs[token].map_or(own, |all: Use| all.or(own)));
            }
            defaults.push((default, false));
        }
        let need = |(usage, column): (Option<Use>, &Vec<_>)| Need {
            usage: usage.unwrap_or(Use::Never),
            is_wanted: *column != defaults,
        };
        let needs: Vec<_> = needs.into_iter().zip(&columns).map(need).collect();

        let mut arms = Vec::new();
        for token in (0..tokens).filter(|&token| needs[token].is_wanted) {
            arms.push((vec![token], self.by_state(path, &columns[token], token, ways)?));
        }
        let default = self.by_state(path, &defaults, 0, ways)?;
        let (dispatch, asks_tables) = self.lexing.dispatch(needs);
        let rows = states.iter().filter(|_| asks_tables).map(|&it| self.references.rows.intern(it));
        let subject = Subject::Token { dispatch, rows: rows.collect(), frame: path.top() };
        Ok(Statement::matching(subject, arms, Some(default)))
    }

    /// Whether `way` makes an empty node that an action must be told leads `token`.
    fn leads(&self, way: Way, token: TokenId, ways: Ways<'_>) -> Result<bool, Obstacle> {
        match way {
            Way::Move(each @ Move::Empty { .. }, _) if self.sees_empty_nodes => {
                ways.leads(each, token)
            }
            _ => Ok(false),
        }
    }

    /// `column` has what each of the point's states does with `token`, and whether that leads.
    fn by_state(
        &mut self,
        path: &Path,
        column: &[(Way, bool)],
        token: TokenId,
        ways: Ways<'_>,
    ) -> Block {
        let mut states: Map<(Way, bool), Vec<usize>> = Map::default();
        column.iter().enumerate().for_each(|(index, &way)| states.get_or_default(way).push(index));
        let mut arms = Vec::new();
        for (&(way, leads), states) in states.iter() {
            arms.push((states.clone(), self.way(path, way, (token, leads), ways)?));
        }
        Ok(Statement::matching(Subject::Operand(path.top()), arms, None))
    }

    fn way(
        &mut self,
        path: &Path,
        way: Way,
        (token, leads): (TokenId, bool),
        ways: Ways<'_>,
    ) -> Block {
        let (action, name, state) = match way {
            Way::Fail => return Ok(vec![Statement::Fail]),
            Way::Move(each, name) => {
                let mut path = path.branch();
                path.block.extend(
                    name.map(Statement::Kind).into_iter().chain(leads.then_some(Statement::Lead)),
                );
                return self.make_move(path, each, name.unwrap_or(token));
            }
            Way::Decide(action, name, state) => (action, name, state),
        };
        let mut leaves = Interner::default();
        let look = ways.look(action, token, &mut leaves);
        let mut arms = Vec::new();
        for (index, &leaf) in leaves.iter().enumerate() {
            let way = ways.along(state, leaf, name);
            let leads = self.leads(way, token, ways)?;
            arms.push((vec![index], self.way(path, way, (token, leads), ways)?));
        }
        let references = &mut self.references;
        let decision = Decision {
            look,
            site: (references.rows.intern(state), references.cells.intern(action)),
            frame: path.top(),
            name,
            leaves: leaves.iter().map(|&leaf| references.cells.intern(leaf)).collect(),
        };
        Ok(Statement::matching(Subject::Decision(decision), arms, Some(vec![Statement::Fail])))
    }
}
