//! Turns a sequence of tokens into text: it follows the lexer's modes, keeps neighbours from
//! running together, and lays out lines for `indent`.

use fastrand::Rng;
use pgen_core::check::{Checked, Definition, Tested, TokenId};
use pgen_core::table::kind;

use super::vocabulary::Vocabulary;

/// How often a token is spelt anew because it would run into the one before it.
const SPELLINGS: usize = 8;
/// How many `skip` tokens may be tried in a row to reach a token's mode.
const MODE_CHANGES: usize = 4;

pub struct Writer<'a> {
    grammar: &'a Checked,
    vocabulary: &'a Vocabulary<'a>,
    rng: &'a mut Rng,
    text: String,
    /// The mode at the start, and those entered since.
    modes: Vec<usize>,
    /// The last token on this line, and where it starts.
    last: Option<(&'a Definition, usize)>,
    /// How many blocks are open, and how many of the brackets that join lines.
    blocks: usize,
    brackets: usize,
    /// The gaps to choose from. Some inputs need nearly all to be of one sort, so each has its own mix.
    gaps: Vec<&'static str>,
}

impl<'a> Writer<'a> {
    pub fn new(
        grammar: &'a Checked,
        mode: usize,
        vocabulary: &'a Vocabulary<'a>,
        rng: &'a mut Rng,
    ) -> Self {
        let (text, modes) = (String::new(), vec![mode]);
        let mut gaps = vec![" "];
        for (what, gap) in [(Tested::Newline, "\n"), (Tested::Space, "")] {
            if grammar.tests.iter().any(|test| test.what == what) {
                gaps.extend(vec![gap; rng.usize(..4).pow(2)]);
            }
        }
        Writer { grammar, vocabulary, rng, text, modes, last: None, blocks: 0, brackets: 0, gaps }
    }

    /// The text, unless a token cannot be written where it stands. Each byte is taken from `budget`.
    pub fn write(mut self, tokens: &[TokenId], budget: &mut usize) -> Option<String> {
        let has_layout = self.grammar.indent.is_some();
        for &token in tokens {
            match token as u16 {
                kind::END => {}
                kind::NEWLINE if has_layout => {
                    self.text.push('\n');
                    self.last = None;
                }
                kind::INDENT if has_layout => self.blocks += 1,
                kind::DEDENT if has_layout => self.blocks = self.blocks.checked_sub(1)?,
                _ => {
                    let before = self.text.len();
                    let definition = self.reach(token)?;
                    self.append(definition)?;
                    *budget = budget.checked_sub(self.text.len() - before)?;
                }
            }
        }
        // A test can come before the end of input too.
        if self.usual_gap() == "\n" && self.is_trivia("\n", "") {
            self.text.push('\n');
        }
        Some(self.text)
    }

    /// A space, or what a test of the grammar tells from one.
    fn usual_gap(&mut self) -> &'static str {
        if self.gaps.len() == 1 { " " } else { self.gaps[self.rng.usize(..self.gaps.len())] }
    }

    fn mode(&self) -> usize {
        self.modes.last().copied().unwrap_or(0)
    }

    /// The token's definition, after the trivia that leads to a mode where it has one.
    fn reach(&mut self, token: TokenId) -> Option<&'a Definition> {
        for _ in 0..=MODE_CHANGES {
            if let Some(definition) = self.vocabulary.definition(self.mode(), token) {
                return Some(definition);
            }
            let changes = self.vocabulary.trivia(self.mode()).filter(|it| it.changes_mode());
            let change = self.rng.choice(changes.collect::<Vec<_>>())?;
            self.append(change)?;
        }
        None
    }

    fn append(&mut self, definition: &'a Definition) -> Option<()> {
        let (gap, word) = (0..SPELLINGS).find_map(|_| {
            let word = self.vocabulary.spell(definition, self.rng);
            Some((self.gap_before(definition.token, &word)?, word))
        })?;
        self.text += &gap;
        self.last = Some((definition, self.text.len()));
        self.text += &word;
        self.modes.truncate(self.modes.len().saturating_sub(definition.pop).max(1));
        self.modes.extend(&definition.push);
        for &[open, close] in self.grammar.indent.iter().flatten() {
            self.brackets += usize::from(definition.token == open);
            self.brackets = self.brackets.saturating_sub(usize::from(definition.token == close));
        }
        Some(())
    }

    /// What to put before `word`: a space where the grammar skips that, at times a comment.
    fn gap_before(&mut self, token: TokenId, word: &str) -> Option<String> {
        let Some((before, start)) = self.last else {
            let mut indents = ["    ", "\t"].into_iter().map(|unit| unit.repeat(self.blocks));
            return indents.find(|indent| self.is_trivia(indent, word));
        };
        let trivia = self.rng.choice(self.vocabulary.trivia(self.mode()).collect::<Vec<_>>());
        let trivia = trivia.map(|it| self.vocabulary.spell(it, self.rng)).unwrap_or_default();
        let for_variety = self.rng.u8(..24) == 0 && !trivia.contains(char::is_control);
        let first = match self.vocabulary.gap_for(token, self.rng) {
            Some(gap) => gap,
            None if for_variety => &trivia,
            None => self.usual_gap(),
        };
        let last = &self.text[start..];
        let gaps = [first, " ", "", "\n", &trivia, &format!("{trivia}\n")];
        let gap = gaps.into_iter().find(|gap| {
            let found = self.vocabulary.length_of(before, &[last, gap, word].concat());
            (found == Some(last.len()) || self.vocabulary.is_separate(before))
                && self.is_trivia(gap, word)
        });
        gap.map(str::to_owned)
    }

    /// Whether the lexer would skip exactly `gap`, if `word` came after it.
    fn is_trivia(&self, gap: &str, word: &str) -> bool {
        let is_skipped = |found: &Definition| match self.brackets {
            1.. if found.token == usize::from(kind::NEWLINE) => true,
            _ => {
                found.token >= self.grammar.significant
                    && found.scan.is_none()
                    && !found.changes_mode()
            }
        };
        let (text, mut at) = ([gap, word].concat(), 0);
        while at < gap.len() {
            match self.vocabulary.longest_match(self.mode(), &text[at..]) {
                Some((found, length)) if is_skipped(found) => at += length,
                _ => return false,
            }
        }
        at == gap.len()
    }
}
