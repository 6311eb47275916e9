//! What the lexer's states accept.

use crate::check::Checked;
use crate::encode::{check_size, narrow, optional};
use crate::lexer::{Match, most_usual};
use crate::table::{Ending, NONE, Sections};
use crate::util::{Interner, TooLarge};

pub struct Endings<'a> {
    grammar: &'a Checked,
    /// The class that each column of a row of peeks stands for.
    columns: Vec<usize>,
    endings: Interner<Match>,
    peeks: Interner<Vec<u16>>,
}

impl<'a> Endings<'a> {
    pub fn new(grammar: &'a Checked, columns: Vec<usize>) -> Self {
        Endings { grammar, columns, endings: Interner::default(), peeks: Interner::default() }
    }

    /// The `ending` and the `peeks` of a state that gives these answers.
    pub fn add(&mut self, answers: &[Option<Match>]) -> Result<(u16, u16), TooLarge> {
        let mut number =
            |found: Option<Match>| found.map_or(Ok(NONE), |it| narrow(self.endings.intern(it)));
        let usual = number(most_usual(answers))?;
        if answers.len() <= 1 {
            return Ok((usual, NONE));
        }
        let row =
            self.columns.iter().map(|&class| number(answers[class])).collect::<Result<_, _>>()?;
        check_size(self.peeks.len() * self.columns.len())?;
        Ok((usual, narrow(self.peeks.intern(row))?))
    }

    pub fn encode(self, sections: &mut Sections) {
        let ending = |found: &Match| {
            let definition = &self.grammar.definitions[found.definition];
            Ending {
                kind: definition.token as u16,
                mode: definition.mode as u16,
                name: optional(found.name),
                push: optional(definition.push),
                scan: optional(definition.scan),
                pop: definition.pop.into(),
            }
        };
        sections.endings = self.endings.iter().map(ending).collect();
        let changes_mode = |it: &&Ending| it.push != NONE || it.pop == 1;
        sections.mode_changes = sections.endings.iter().filter(changes_mode).copied().collect();
        sections.peeks = self.peeks.concat();
    }
}
