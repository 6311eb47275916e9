//! Random grammars, as data for the references and as text for pgen.

use std::fmt;

use crate::random::Random;
use crate::support::{Runtime, compile_with_effort};
use pgen::__private::{Coming, Dynamic, Guard};
use pgen_core::diagnostic::Diagnostic;
use pgen_core::pushdown::Effort;

/// Each token is one character. These stand for themselves.
pub const LETTERS: [char; 5] = ['a', 'b', 'c', 'd', 'e'];
/// The one token with a pattern.
pub const NAME: char = 'n';
/// The letter that can also be a `NAME`, if the grammar says so.
pub const SOFT: char = 'a';
/// Ends the recursive alternatives of a left-recursive rule, which leaves precedence nothing to decide.
pub const CLOSER: char = '!';
pub const END: char = '$';
pub const TOKENS: [char; 7] = ['a', 'b', 'c', 'd', 'e', NAME, CLOSER];

#[derive(Clone)]
pub enum Expr {
    Token(char),
    Rule(usize),
    Labelled(char, Box<Expr>),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Expr>, char),
    /// One of [`Grammar::inlines`].
    Inline(usize),
    /// The template `list<X, S>: X (S X)*`.
    List(Box<[Expr; 2]>),
    /// The template `#[greedy] keen<X>: X`.
    Greedy(Box<Expr>),
    Test(Test),
}

#[derive(Clone)]
pub struct Test {
    pub looks: Looks,
    /// Whether it holds where it finds that, or where it does not.
    pub is_wanted: bool,
}

#[derive(Clone)]
pub enum Looks {
    ForSpace,
    ForTokens(Vec<char>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Grouping {
    Left,
    Right,
    Never,
}

impl Grouping {
    pub fn attribute(self) -> &'static str {
        match self {
            Grouping::Left => "",
            Grouping::Right => "#[right] ",
            Grouping::Never => "#[nonassoc] ",
        }
    }
}

#[derive(Clone)]
pub struct Alternative {
    pub body: Expr,
    /// For a left-recursive one, the label of the operand that stands before `body`.
    pub operand: Option<Option<char>>,
    pub kind: Option<usize>,
    pub is_guarded: bool,
    pub grouping: Grouping,
    pub is_same_level: bool,
    pub is_loose: bool,
}

impl Alternative {
    pub fn new(operand: Option<Option<char>>, parts: Vec<Expr>) -> Alternative {
        let body = Expr::Sequence(parts);
        let (is_guarded, is_same_level) = (false, false);
        Alternative {
            body,
            operand,
            kind: None,
            is_guarded,
            grouping: Grouping::Left,
            is_same_level,
            is_loose: false,
        }
    }

    /// Its body, after its left operand if it has one.
    pub fn whole(&self, rule: usize) -> Expr {
        let operand = self.operand.map(|label| match label {
            Some(label) => Expr::Labelled(label, Box::new(Expr::Rule(rule))),
            None => Expr::Rule(rule),
        });
        Expr::Sequence(operand.into_iter().chain([self.body.clone()]).collect())
    }
}

pub struct Rule {
    pub alternatives: Vec<Alternative>,
    pub is_greedy: bool,
    pub is_ordered: bool,
    pub collapses: bool,
    pub has_label: bool,
}

pub struct Grammar {
    pub rules: Vec<Rule>,
    pub inlines: Vec<Expr>,
    /// The first rules are the start rules.
    pub starts: usize,
    pub lookahead: Option<usize>,
    pub is_soft: bool,
    /// Whether three of the letters stand for NEWLINE, INDENT and DEDENT instead.
    pub has_indent: bool,
    /// Whether the rules that are ordered are `#[leftmost]`, and not `#[ordered]`.
    pub is_leftmost: bool,
    /// The repeats that are lazy, of `?`, `*` and `+`.
    pub lazy: &'static str,
}

/// What a random grammar may have beyond plain EBNF.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub labels: bool,
    pub greedy: bool,
    pub soft: bool,
    pub guard: bool,
    /// ENDMARKER anywhere and left recursion of any form, for which there is no reference here.
    pub wild: bool,
}

/// What the `#[when]` function says, given the token after the alternative's first.
pub fn guard_allows(second: Option<char>) -> bool {
    matches!(second, None | Some('a' | 'c' | END))
}

/// Enough for any random grammar.
pub const GUARDS: &[Guard] = &[guard, guard, guard];

fn guard(coming: Coming<'_>) -> bool {
    guard_allows(
        pgen::__private::lookahead::<Dynamic, pgen::Utf8>(coming)
            .nth(1)
            .and_then(|token| token.text().chars().next()),
    )
}

impl Grammar {
    pub fn random(random: &mut Random, features: Features) -> Grammar {
        let mut tokens = LETTERS[..random.within(2..=5)].to_vec();
        tokens.extend(features.soft.then_some([NAME, NAME]).into_iter().flatten());
        tokens.extend((features.wild && random.percent(30)).then_some(END));
        let (rules, has_end) = (random.within(1..=6), random.percent(15));
        let features = Features { labels: features.labels && random.percent(70), ..features };
        let length = random.pick(&[0, 0, 0, 0, 1, 2, 3, 3]);
        let phrase = random.several(length..=length, |random| random.pick(&tokens));
        let mut maker =
            Maker { random, features, tokens, phrase, rules, has_end, rule: 0, inlines: vec![] };
        let mut rules: Vec<_> = (0..rules).map(|rule| maker.rule(rule)).collect();
        let inlines = maker.inlines;
        for _ in 0..usize::from(features.guard) * if features.wild { random.below(4) } else { 1 } {
            let rule = random.below(rules.len());
            let alternatives = &mut rules[rule].alternatives;
            let chosen = random.below(alternatives.len());
            // A copy fits just the same inputs, so only the function can choose.
            if random.percent(50) {
                alternatives.push(Alternative { kind: Some(3), ..alternatives[chosen].clone() });
            }
            alternatives[chosen].is_guarded = true;
        }
        Grammar {
            starts: if rules.len() > 1 && random.percent(20) { 2 } else { 1 },
            lookahead: Some(random.pick(&[1, 2, 2, 3, 3, 4, 4, 4])),
            rules,
            inlines,
            is_soft: features.soft,
            has_indent: false,
            is_leftmost: false,
            lazy: "",
        }
    }

    pub fn compile(&self) -> Result<Runtime, Vec<Diagnostic>> {
        self.compile_with_effort(Effort::default())
    }

    pub fn compile_with_effort(&self, effort: Effort) -> Result<Runtime, Vec<Diagnostic>> {
        compile_with_effort(&self.to_string(), GUARDS, effort)
    }

    /// What an inline rule or a template stands for.
    pub fn expanded(&self, expr: &Expr) -> Expr {
        match expr {
            Expr::Inline(index) => self.inlines[*index].clone(),
            Expr::List(arguments) => {
                let [item, separator] = (**arguments).clone();
                let more = Expr::Sequence(vec![separator, item.clone()]);
                Expr::Sequence(vec![item, Expr::Repeat(Box::new(more), '*')])
            }
            Expr::Greedy(inner) => (**inner).clone(),
            _ => expr.clone(),
        }
    }

    /// Whether `rule` is greedy, or has a part that is.
    pub fn has_greed(&self, rule: usize) -> bool {
        let mut bodies = self.rules[rule].alternatives.iter().map(|it| self.text_of(&it.body));
        self.rules[rule].is_greedy || bodies.any(|it| it.contains("keen<"))
    }

    fn text_of(&self, expr: &Expr) -> String {
        let all = |parts: &[Expr]| parts.iter().map(|it| self.text_of(it)).collect::<Vec<_>>();
        match expr {
            Expr::Token(END) => "ENDMARKER".into(),
            Expr::Token(NAME) => "NAME".into(),
            Expr::Token('c') if self.has_indent => "NEWLINE".into(),
            Expr::Token('d') if self.has_indent => "INDENT".into(),
            Expr::Token('e') if self.has_indent => "DEDENT".into(),
            Expr::Token(token) => format!("{token:?}"),
            Expr::Rule(rule) => format!("r{rule}"),
            Expr::Labelled(label, inner) => format!("({label}={})", self.text_of(inner)),
            Expr::Sequence(parts) if parts.len() == 1 => self.text_of(&parts[0]),
            Expr::Sequence(parts) => format!("({})", all(parts).join(" ")),
            Expr::Choice(parts) => format!("({})", all(parts).join(" | ")),
            Expr::Repeat(inner, repeat) if self.lazy.contains(*repeat) => {
                format!("({}){repeat}?", self.text_of(inner))
            }
            Expr::Repeat(inner, '?') => format!("[{}]", self.text_of(inner)),
            Expr::Repeat(inner, repeat) => format!("{}{repeat}", self.text_of(inner)),
            Expr::Test(Test { looks: Looks::ForSpace, is_wanted }) => {
                format!("({}@space)", if *is_wanted { "" } else { "!" })
            }
            Expr::Test(Test { looks: Looks::ForTokens(tokens), is_wanted }) => {
                let tokens: Vec<_> = tokens.iter().map(|&token| Expr::Token(token)).collect();
                format!("({}({}))", if *is_wanted { '&' } else { '!' }, all(&tokens).join(" "))
            }
            Expr::Greedy(inner) => format!("keen<{}>", self.text_of(inner)),
            Expr::Inline(index) => format!("i{index}"),
            Expr::List(arguments) => format!("list<{}>", all(&**arguments).join(", ")),
        }
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lookahead.iter().try_for_each(|tokens| writeln!(out, "#![lookahead = {tokens}]"))?;
        write!(out, r#"skip SPACE = r"[ \n]+"; token NAME = r"[a-z]"; token CLOSER = "!";"#)?;
        for letter in LETTERS {
            write!(out, " token {} = \"{letter}\";", letter.to_ascii_uppercase())?;
        }
        writeln!(out, "\nlist<X, S>: X (S X)*; #[greedy] keen<X>: X;")?;
        write!(out, "{}", only_if(self.starts == 2, "start r0, r1;\n"))?;
        write!(out, "{}", only_if(self.is_soft, "soft \"a\";\n"))?;
        write!(out, "{}", only_if(self.has_indent, "indent \"b\" \"!\";\n"))?;
        self.write_rules(out, false)
    }
}

fn only_if(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

impl Grammar {
    /// If it `has_actions`, all rules get the one type that suits a label on a token too.
    pub fn write_rules(&self, out: &mut impl fmt::Write, has_actions: bool) -> fmt::Result {
        for (index, rule) in self.rules.iter().enumerate() {
            write!(out, "{}", only_if(rule.is_greedy, "#[greedy] "))?;
            let order = if self.is_leftmost { "#[leftmost] " } else { "#[ordered] " };
            write!(out, "{}", only_if(rule.is_ordered, order))?;
            write!(out, "{}", only_if(rule.collapses, "#[collapse] "))?;
            write!(out, "{}r{index}", only_if(rule.has_label, "#[label = \"a rule\"] "))?;
            write!(out, "{}:", only_if(has_actions, " -> &'input str"))?;
            for Alternative {
                body,
                operand,
                kind,
                is_guarded,
                grouping,
                is_same_level,
                is_loose,
            } in &rule.alternatives
            {
                write!(
                    out,
                    " | {}{}{}{}",
                    only_if(*is_loose, "#[loose] "),
                    only_if(*is_same_level, "#[same_level] "),
                    only_if(*is_guarded, "#[when(guard)] "),
                    grouping.attribute()
                )?;
                match operand {
                    Some(Some(label)) => write!(out, "{label}=r{index} ")?,
                    Some(None) => write!(out, "r{index} ")?,
                    None => {}
                }
                write!(out, "{}", self.text_of(body))?;
                write!(out, "{}", only_if(has_actions || kind.is_some(), " =>"))?;
                kind.map_or(Ok(()), |kind| write!(out, " k{kind}"))?;
                write!(out, "{}", only_if(has_actions, r#" { "" }"#))?;
            }
            writeln!(out, ";")?;
        }
        for (index, body) in self.inlines.iter().enumerate() {
            let label = only_if(index % 2 == 0, "#[label = \"a part\"] ");
            writeln!(out, "#[inline] {label}i{index}: {};", self.text_of(body))?;
        }
        Ok(())
    }
}

struct Maker<'a> {
    random: &'a mut Random,
    features: Features,
    tokens: Vec<char>,
    /// Tokens that come up in several rules, so that decisions have to read past them.
    phrase: Vec<char>,
    rules: usize,
    /// Whether the first rule has ENDMARKER. No other rule uses it then.
    has_end: bool,
    /// The rule at hand.
    rule: usize,
    inlines: Vec<Expr>,
}

impl Maker<'_> {
    fn rule(&mut self, rule: usize) -> Rule {
        self.rule = rule;
        let has_kinds = self.random.percent(25);
        let mut alternatives = Vec::new();
        for index in 0..self.random.within(1..=if self.phrase.is_empty() { 3 } else { 2 }) {
            let mut alternative = self.alternative(index > 0);
            alternative.kind = (has_kinds && self.random.percent(80)).then(|| self.random.below(3));
            alternatives.push(alternative);
        }
        if !self.features.wild && alternatives.iter().any(|it| it.operand.is_some()) {
            for Alternative { body, .. } in &mut alternatives[1..] {
                *body = Expr::Sequence(vec![body.clone(), Expr::Token(CLOSER)]);
            }
        }
        let is_greedy = self.features.greedy && self.random.percent(70);
        Rule {
            alternatives,
            is_greedy,
            is_ordered: false,
            collapses: false,
            has_label: self.random.percent(10),
        }
    }

    /// A rule's first alternative does not recurse, so every rule can end.
    fn alternative(&mut self, may_recurse: bool) -> Alternative {
        let is_top = self.has_end && self.rule == 0;
        let is_operator = may_recurse && !is_top && self.random.percent(12);
        let mut parts = Vec::new();
        let mut follows_token = is_operator;
        for _ in 0..self.random.pick(&[0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4]) {
            let part = self.expr(2, may_recurse && follows_token);
            follows_token |= matches!(part, Expr::Token(_));
            parts.push(part);
        }
        if self.features.wild && may_recurse && follows_token && self.random.percent(40) {
            parts.push(Expr::Rule(self.rule));
        } else if !self.phrase.is_empty() && self.random.percent(60) {
            // One rule may go on with the phrase, and where it is used, the phrase comes after it.
            let tokens = [&self.phrase[..], &[self.random.pick(&self.tokens)]].concat();
            let phrase = Expr::Sequence(tokens.into_iter().map(Expr::Token).collect());
            let last_rule = self.rules - 1;
            parts.extend(match self.rule == last_rule {
                true => vec![Expr::Repeat(Box::new(phrase), self.random.pick(&['?', '*']))],
                false => vec![Expr::Rule(last_rule), phrase],
            });
        }
        if is_top && self.random.percent(70) {
            parts.push(Expr::Token(END));
        }
        let operand = is_operator.then(|| self.label());
        Alternative::new(operand, parts)
    }

    fn expr(&mut self, depth: usize, may_recurse: bool) -> Expr {
        let form = self.random.below(if depth == 0 { 70 } else { 100 });
        let repeat = self.random.pick(&['?', '?', '*', '+']);
        let first_rule = if may_recurse { usize::from(self.has_end) } else { self.rule + 1 };
        let mut inner = || self.expr(depth - 1, may_recurse);
        let expr = match form {
            70..84 => Expr::Repeat(Box::new(inner()), repeat),
            84..90 => Expr::Sequence(vec![inner(), inner()]),
            90..96 => Expr::Choice(vec![inner(), inner()]),
            96..98 => Expr::List(Box::new([inner(), inner()])),
            98.. => {
                let body = Expr::Sequence(vec![inner(), inner()]);
                self.inlines.push(body);
                Expr::Inline(self.inlines.len() - 1)
            }
            ..35 if first_rule < self.rules => {
                Expr::Rule(self.random.within(first_rule..=self.rules - 1))
            }
            _ => Expr::Token(self.random.pick(&self.tokens)),
        };
        match self.label() {
            Some(label) => Expr::Labelled(label, Box::new(expr)),
            None => expr,
        }
    }

    fn label(&mut self) -> Option<char> {
        (self.features.labels && self.random.percent(25)).then(|| self.random.pick(&['x', 'y']))
    }
}
