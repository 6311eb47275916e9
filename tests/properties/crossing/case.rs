//! A random grammar into which features are grafted, and texts for it.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

use pgen_core::diagnostic::Diagnostic;
use pgen_core::pushdown::Effort;

use super::features::{DEDENT, Feature, GUARDS, INDENT, NEWLINE, SCANS};
use crate::model::{Alternative, CLOSER, Expr, Grammar, LETTERS, NAME, Rule};
use crate::network::{Network, Step};
use crate::random::Random;
use crate::random_rules::{Class, random_grammar};
use crate::support::{Runtime, compile_with_functions};

/// A token, which a character stands for in the rules.
pub struct Token {
    pub symbol: char,
    pub name: &'static str,
    /// With the attributes before it. There is none for a token that pgen provides.
    pub declaration: String,
    /// The texts that are written for it.
    pub spellings: Vec<&'static str>,
}

pub struct Case {
    pub grammar: Grammar,
    pub start: usize,
    pub effort: Effort,
    /// Those that all modes have.
    pub tokens: Vec<Token>,
    /// The names of all modes, with commas between them.
    pub modes: &'static str,
    /// The other declarations.
    pub declarations: String,
    /// What may stand between two tokens.
    pub trivia: Vec<&'static str>,
    /// What stands in the rules for a test that looks at trivia.
    gap_test: &'static str,
    /// How many rules the grammar had before the features added theirs.
    own_rules: usize,
}

impl Case {
    pub fn random(features: &[&Feature], random: &mut Random) -> Case {
        let [greedy, operators, odd_operators, many_labels] = [(); 4].map(|()| random.percent(40));
        let partly_leftmost = random.percent(30);
        let class = Class { greedy, operators, odd_operators, many_labels, ..Class::default() };
        let class = Class { partly_leftmost, ..class };
        let grammar = random_grammar(random, class);
        let mut case = Case {
            own_rules: grammar.rules.len(),
            grammar,
            start: 0,
            // Without the search, ambiguous grammars come to the run time.
            effort: Effort { search: 0, ..Effort::default() },
            tokens: Vec::new(),
            modes: "main",
            declarations: String::new(),
            trivia: vec!["", "", " ", " ", "\n"],
            gap_test: random.pick(&["@space", "@newline"]),
        };
        for (letter, (name, text)) in LETTERS.into_iter().zip([("A", "a"), ("B", "b"), ("C", "c")])
        {
            case.add_token(letter, name, &format!("{text:?}"), &[text]);
        }
        case.add_token(CLOSER, "CLOSER", r#""!""#, &["!"]);
        case.add_token(NAME, "NAME", r#"r"[a-z]""#, &["n"]);
        features.iter().for_each(|feature| (feature.add)(&mut case, random));
        case
    }

    pub fn add_token(
        &mut self,
        symbol: char,
        name: &'static str,
        pattern: &str,
        spellings: &[&'static str],
    ) {
        let declaration = match pattern {
            "" => String::new(),
            _ => format!("token {name} = {pattern};"),
        };
        self.tokens.push(Token { symbol, name, declaration, spellings: spellings.to_vec() });
    }

    pub fn token(&mut self, symbol: char) -> &mut Token {
        self.tokens.iter_mut().find(|token| token.symbol == symbol).expect("a declared token")
    }

    pub fn add_attribute(&mut self, symbol: char, attribute: &str) {
        self.token(symbol).declaration.insert_str(0, &format!("#[{attribute}] "));
    }

    /// Adds an ordered rule, and returns its number.
    pub fn add_rule(&mut self, alternatives: Vec<Vec<Expr>>) -> usize {
        let alternatives = alternatives.into_iter().map(|it| Alternative::new(None, it)).collect();
        let [is_greedy, collapses, has_label] = [false; 3];
        let rule = Rule { alternatives, is_greedy, is_ordered: true, collapses, has_label };
        self.grammar.rules.push(rule);
        self.grammar.rules.len() - 1
    }

    /// One of the first rules, for a feature to put inside what it adds. Features meet there.
    pub fn operand(&self, random: &mut Random) -> Expr {
        Expr::Rule(random.below(self.own_rules))
    }

    /// Lets `expr` stand instead of a token of the start rule, and of some other tokens.
    pub fn graft(&mut self, expr: &Expr, random: &mut Random) {
        let rules = self.grammar.rules.len();
        for rule in [0, random.below(self.own_rules), random.below(rules)] {
            self.change_token(rule, random, |token| Expr::Choice(vec![token, expr.clone()]));
        }
    }

    /// Replaces one of the tokens in `rule`, if it has any, and returns the alternative of that.
    pub fn change_token(
        &mut self,
        rule: usize,
        random: &mut Random,
        change: impl FnOnce(Expr) -> Expr,
    ) -> Option<&mut Alternative> {
        let alternatives = &mut self.grammar.rules[rule].alternatives;
        let mut places = Vec::new();
        for (index, alternative) in alternatives.iter_mut().enumerate() {
            places.extend(tokens_in(&mut alternative.body).into_iter().map(|it| (index, it)));
        }
        let chosen = random.below(places.len());
        let (index, token) = places.into_iter().nth(chosen)?;
        *token = change(token.clone());
        Some(&mut alternatives[index])
    }

    pub fn compile(&self) -> Result<Runtime, Vec<Diagnostic>> {
        compile_with_functions(&self.to_string(), GUARDS, SCANS, self.effort)
    }

    /// Valid texts with many features, and near misses.
    pub fn texts(&self, runtime: &Runtime, random: &mut Random) -> BTreeSet<String> {
        let network = Network::new(&self.grammar);
        let mut sentences = Vec::from_iter((0..80).filter_map(|_| self.sentence(&network, random)));
        sentences.sort_by_cached_key(|it| Reverse((BTreeSet::from_iter(it).len(), it.clone())));
        sentences.dedup();
        let symbols: Vec<_> = self.tokens.iter().map(|token| token.symbol).collect();
        // Tests, functions and the lexer take texts away that the rules derive. Errors cost the most.
        let (mut texts, mut to_refuse) = (BTreeSet::new(), 2);
        for mut sentence in sentences {
            let text = self.spell(&sentence, random);
            if texts.len() >= 12 {
                break;
            } else if !runtime.parser.accepts(&text) {
                texts.extend((to_refuse > 0).then_some(text));
                to_refuse -= 1;
                continue;
            }
            match random.below(10) {
                0 => _ = texts.insert(text[..random.below(text.len())].to_owned()),
                1 => {
                    let mut characters = Vec::from_iter(text.chars());
                    random.mutate(&mut characters, &Vec::from_iter(text.chars().chain(['?'])));
                    texts.insert(String::from_iter(characters));
                }
                2 | 3 => {
                    random.mutate(&mut sentence, &symbols);
                    texts.insert(self.spell(&sentence, random));
                }
                _ => {}
            }
            texts.insert(text);
        }
        texts
    }

    /// Many more texts that the rules derive.
    pub fn more_texts(&self, random: &mut Random) -> BTreeSet<String> {
        let network = Network::new(&self.grammar);
        let mut sentences =
            Vec::from_iter((0..2000).filter_map(|_| self.sentence(&network, random)));
        sentences.sort_by_cached_key(|it| Reverse(BTreeSet::from_iter(it).len()));
        sentences.iter().take(120).map(|sentence| self.spell(sentence, random)).collect()
    }

    /// A random walk through the rules, unless it grows too long.
    fn sentence(&self, network: &Network, random: &mut Random) -> Option<Vec<char>> {
        let (mut stack, mut sentence) = (vec![self.start], Vec::new());
        while let Some(state) = stack.pop() {
            let (step, next) = random.pick(&network.arcs[state]);
            stack.extend((step != Step::Return).then_some(next));
            match step {
                _ if sentence.len() > 24 || stack.len() > 50 => return None,
                Step::Rule(rule) => stack.push(rule),
                Step::Token(token) => sentence.push(token),
                _ => {}
            }
        }
        Some(sentence)
    }

    fn spell(&self, sentence: &[char], random: &mut Random) -> String {
        let (mut text, mut depth) = (String::new(), 0_usize);
        // The lexer takes a long text in blocks, and a short one in another way.
        let wide_gap = random.percent(10).then(|| random.below(sentence.len()));
        for (index, &symbol) in sentence.iter().enumerate() {
            let is_at_line_start = text.is_empty() || text.ends_with('\n');
            match symbol {
                NEWLINE | INDENT | DEDENT => {
                    text += if is_at_line_start { "" } else { random.pick(&["\n", " \r\n\n"]) };
                    depth += usize::from(symbol == INDENT);
                    depth = depth.saturating_sub(usize::from(symbol == DEDENT));
                    continue;
                }
                _ if is_at_line_start => text += &"  ".repeat(depth),
                _ if wide_gap == Some(index) => text += &" ".repeat(1100),
                _ => text += random.pick(&self.trivia),
            }
            let token = self.tokens.iter().find(|token| token.symbol == symbol);
            text += random.pick(&token.expect("a declared token").spellings);
        }
        text + random.pick(&["", " ", "\n"])
    }
}

fn tokens_in(expr: &mut Expr) -> Vec<&mut Expr> {
    match expr {
        Expr::Token(_) => vec![expr],
        Expr::Labelled(_, inner) | Expr::Repeat(inner, _) => tokens_in(inner),
        Expr::Sequence(parts) | Expr::Choice(parts) => {
            parts.iter_mut().flat_map(tokens_in).collect()
        }
        _ => Vec::new(),
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "start r{};\nmode {} {{", self.start, self.modes)?;
        writeln!(out, r#"    skip SPACE = r"[ \r\n]+";"#)?;
        for token in self.tokens.iter().filter(|token| !token.declaration.is_empty()) {
            writeln!(out, "    {}", token.declaration)?;
        }
        write!(out, "}}\n{}", self.declarations)?;
        let mut rules = String::new();
        self.grammar.write_rules(&mut rules, true)?;
        for token in &self.tokens {
            rules = rules.replace(&format!("{:?}", token.symbol), token.name);
        }
        out.write_str(&rules.replace("@space", self.gap_test))
    }
}
