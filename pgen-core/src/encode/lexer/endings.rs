//! What the lexer's states accept.

use crate::check::Checked;
use crate::encode::{check_size, narrow, optional};
use crate::lexer::{Answer, Match, Matcher};
use crate::table::{Ending, FURTHER_PEEK, NONE, Sections};
use crate::util::{Interner, Map, TooLarge};

pub struct Endings<'a> {
    grammar: &'a Checked,
    /// The class that each column of a row of peeks stands for.
    columns: &'a [usize],
    endings: Interner<Match>,
    peeks: Interner<Vec<u16>>,
    /// The number of each matcher's rows among those.
    rows: Map<(usize, usize), u16>,
}

impl<'a> Endings<'a> {
    pub fn new(grammar: &'a Checked, columns: &'a [usize]) -> Self {
        let (endings, peeks, rows) = Default::default();
        Endings { grammar, columns, endings, peeks, rows }
    }

    /// The `ending` and the `peeks` of a state of the matcher that has this number.
    pub fn add(
        &mut self,
        matcher: (usize, &Matcher),
        state: usize,
    ) -> Result<(u16, u16), TooLarge> {
        let usual =
            self.entry(matcher, matcher.1.most_usual(state).map_or(Answer::No, Answer::Found))?;
        match matcher.1.answers[state] {
            answer @ Answer::Peek(_) => Ok((usual, self.entry(matcher, answer)? - FURTHER_PEEK)),
            _ => Ok((usual, NONE)),
        }
    }

    fn entry(&mut self, matcher: (usize, &Matcher), answer: Answer) -> Result<u16, TooLarge> {
        let row = match answer {
            Answer::No => return Ok(NONE),
            Answer::Found(found) => {
                return narrow(self.endings.intern(found))
                    .ok()
                    .filter(|&it| it < FURTHER_PEEK)
                    .ok_or(TooLarge);
            }
            Answer::Peek(row) => row,
        };
        if let Some(&known) = self.rows.get(&(matcher.0, row)) {
            return Ok(known);
        }
        let entries =
            self.columns.iter().map(|&class| self.entry(matcher, matcher.1.peeks[row][class]));
        let entries = entries.collect::<Result<_, _>>()?;
        check_size(self.peeks.len() * self.columns.len())?;
        let entry = narrow(usize::from(FURTHER_PEEK) + self.peeks.intern(entries))?;
        Ok(*self.rows.get_or_insert((matcher.0, row), entry))
    }

    pub fn encode(self, sections: &mut Sections) -> Result<(), TooLarge> {
        let mut lists = Map::default();
        for found in self.endings.iter() {
            let definition = &self.grammar.definitions[found.definition];
            let list = |modes: &&Vec<usize>| {
                let start = sections.pushed_modes.len();
                sections.pushed_modes.extend(modes.iter().map(|&mode| mode as u16).chain([NONE]));
                start
            };
            let push = (!definition.push.is_empty())
                .then(|| *lists.get_or_insert_with(&definition.push, list));
            let ending = Ending {
                kind: definition.token as u16,
                mode: definition.mode as u16,
                name: optional(found.name),
                push: push.map_or(Ok(NONE), narrow)?,
                scan: optional(definition.scan),
                rank: if sections.separate.is_empty() {
                    0
                } else {
                    narrow(self.grammar.rank_of(found.definition))?
                },
                pop: definition.pop as u8,
            };
            sections.endings.push(ending);
            sections.mode_changes.extend(definition.changes_mode().then_some(ending));
        }
        sections.peeks = self.peeks.concat();
        Ok(())
    }
}
