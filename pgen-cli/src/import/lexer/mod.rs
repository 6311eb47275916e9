//! Carries the lexer rules over.
//!
//! [`Lexer`] settles what each token matches, in a form for which pgen's rules give ANTLR's
//! result. [`Vocabulary`] then names the tokens, and [`Declarations`] writes them.

mod cases;
mod contest;
mod declarations;
mod elimination;
mod fusion;
mod lazy;
mod lower;
mod pattern;
mod recursion;
mod spell;
mod threads;
mod vocabulary;

use std::collections::{HashMap, HashSet};

use pgen_core::diagnostic::Diagnostic;
use pgen_core::limits;
use pgen_core::source::Span;

use super::findings::{Findings, Imported};
use super::project::Project;
use super::syntax::{Atom, DEFAULT_MODE, Name, Rule};
use contest::{Contest, Entrant};
use lazy::Original;
use lower::{Definition, Effect, Fate};
use pattern::{Pattern, Table};
use recursion::Nested;

pub use declarations::Declarations;
pub use vocabulary::Vocabulary;

/// How many levels of a recursive rule are written out: the first with which the lexer builds.
const DEPTHS: [usize; 4] = [8, 4, 2, 1];
/// The parts of all patterns together, with the rules that they name in place.
const EXPANDED_SIZE: usize = 5_000_000;

pub struct Lexer<'a> {
    /// It has no recursion.
    table: Table,
    /// The rules that had some, and how many levels of each are in the table.
    recursive: HashSet<String>,
    depth: usize,
    /// The rules whose lazy repeats may stop elsewhere than in ANTLR.
    inexact: HashSet<&'a str>,
    /// The tokens of no length whose stand-ins can outrun another token of their mode.
    outrunning: Vec<Span>,
    /// In the order in which they win ties.
    tokens: Vec<Token<'a>>,
    literals: HashMap<&'a str, Literal<'a>>,
}

struct Token<'a> {
    rule: &'a Rule,
    pattern: Pattern,
    effect: Effect<'a>,
    form: Form,
}

enum Form {
    Exact(String),
    Pattern,
    Nested(Nested),
    /// It has become a part of the token that enters its mode.
    Fused,
    /// Earlier tokens take all that it matches.
    Loser,
}

impl Token<'_> {
    fn is_declared(&self) -> bool {
        !matches!(self.form, Form::Fused | Form::Loser)
    }
}

/// What quoted text in a parser rule stands for.
#[derive(Clone, Copy)]
enum Literal<'a> {
    /// The token of the rule that has just this text.
    Named(&'a str),
    /// A token of its own, which comes before all of the rules'.
    Implicit,
    /// The same, but another one differs only in case and comes first.
    Loser,
}

impl<'a> Lexer<'a> {
    pub fn new(project: &'a Project, findings: &mut Findings) -> Imported<Lexer<'a>> {
        let (written, definitions) = lower::lower(project, findings)?;
        let mut table = written.clone();
        recursion::make_loops(&mut table);
        let cycles = recursion::cycles(&table);
        let (literals, implicit) = literals(project)?;
        let attempt = |depth| {
            let mut lexer = Lexer {
                table: recursion::unroll(&table, &cycles, depth),
                recursive: cycles.keys().map(|&name| name.to_owned()).collect(),
                depth,
                inexact: HashSet::new(),
                outrunning: Vec::new(),
                tokens: Vec::new(),
                literals: literals.clone(),
            };
            check_size(&lexer.table, project)?;
            let mut with_tails = lexer.table.clone();
            with_tails
                .extend(written.clone().into_iter().filter(|it| !cycles.contains_key(&*it.0)));
            for of_rule in definitions.chunk_by(|a, b| std::ptr::eq(a.rule, b.rule)) {
                lexer.add(of_rule, &table, &with_tails, project);
            }
            lexer.settle(&implicit, project).map(|is_built| (lexer, is_built))
        };
        let mut outcome = attempt(DEPTHS[0]);
        for &depth in &DEPTHS[1..] {
            if !cycles.is_empty() && !matches!(outcome, Ok((_, true))) {
                outcome = attempt(depth);
            }
        }
        let (lexer, _) = outcome?;
        for &span in &lexer.outrunning {
            findings.differs(
                span,
                "this token has no length, so the next mode's tokens stand in for it, and one of \
                 them can outrun a token that ANTLR would take first",
                "narrow the stand-ins at the end of this mode, so that they start like no other token",
            );
        }
        Ok(lexer)
    }

    /// Whether the rule with this name matches nothing but the empty text.
    fn has_no_length(&self, name: &str) -> bool {
        let pattern = &self.table[name];
        pattern.can_be_empty(&self.table) && pattern.not_empty(&self.table) == Pattern::NEVER
    }

    /// Adds the tokens for the definitions of one rule. `recursive` is the table before its rules were
    /// copied, and `with_tails` the one after, but with no loops made.
    fn add(
        &mut self,
        definitions: &[Definition<'a>],
        recursive: &Table,
        with_tails: &Table,
        project: &Project,
    ) {
        for (index, definition) in definitions.iter().enumerate() {
            let Definition { rule, effect, .. } = *definition;
            let [as_written, original, pattern] =
                [recursive, with_tails, &self.table].map(|table| match definitions.len() {
                    1 => &table[&rule.name.text],
                    _ => &definition.pattern,
                });
            let pattern = pattern.not_empty(&self.table);
            let token = |pattern, form| Token { rule, pattern, effect, form };
            let is_plain_trivia =
                effect.fate == Fate::Skipped && effect.pops == 0 && effect.pushes.is_none();
            if let Some(nested) = Nested::of(as_written, recursive).filter(|_| is_plain_trivia) {
                self.tokens.push(token(pattern, Form::Nested(nested)));
                continue;
            }
            let original = Original {
                pattern: original.clone(),
                earlier: Pattern::choice(definitions[..index].iter().map(|it| it.pattern.clone())),
                table: with_tails,
                ignore_case: project.ignores_case(rule),
            };
            let (patterns, is_exact) = lazy::patterns(&original, pattern, &self.table);
            self.inexact.extend((!is_exact).then_some(&*rule.name.text));
            self.tokens.extend(patterns.into_iter().map(|it| token(it, Form::Pattern)));
        }
    }

    /// Gives each token its form, and says whether pgen can build them all.
    fn settle(&mut self, implicit: &[Name], project: &Project) -> Imported<bool> {
        let first = implicit.len();
        let mut contest = self.contest(implicit, project)?;
        // A mode is entered right after its opener, and a pattern competes at its full length. So
        // one can stand for the other only if no other token starts in the same way.
        let is_alone = |token: &Token, number: usize, opener: &str| {
            let has_spellings =
                project.ignores_case(token.rule) && opener.contains(char::is_alphabetic);
            !has_spellings && !contest.has_rival_after(first + number, opener)
        };
        let mut has_changed = fusion::fuse(&mut self.tokens, &self.table, is_alone);
        for (number, token) in self.tokens.iter_mut().enumerate() {
            if matches!(&token.form, Form::Nested(nested) if !is_alone(token, number, &nested.open))
            {
                (token.form, has_changed) = (Form::Pattern, true);
            }
        }
        if has_changed {
            contest = self.contest(implicit, project)?;
        }
        for (entrant, literal) in implicit.iter().enumerate() {
            if let (false, Some(meaning)) =
                (contest.ever_wins(entrant), self.literals.get_mut(&*literal.text))
            {
                *meaning = Literal::Loser;
            }
        }
        let stands_in_for =
            |entrant: usize| self.tokens[entrant.checked_sub(first)?].rule.stands_in_for;
        let outrunners = contest.outrunners(|it| stands_in_for(it).is_some());
        self.outrunning = outrunners.into_iter().filter_map(stands_in_for).collect();
        for (token, entrant) in self.tokens.iter_mut().zip(first..) {
            let ignore_case = project.ignores_case(token.rule);
            let pattern = token.pattern.resolved(&self.table);
            // `#![ignore_case]` holds for all exact text, and exact text beats every pattern.
            let keeps_case =
                !ignore_case && project.ignore_case && pattern.has_letters(&self.table);
            match pattern {
                _ if matches!(token.form, Form::Fused) => {}
                _ if !contest.ever_wins(entrant) => token.form = Form::Loser,
                Pattern::Text(text)
                    if !keeps_case && contest.always_wins(entrant, text, ignore_case) =>
                {
                    token.form = Form::Exact(text.clone());
                }
                _ => {}
            }
        }
        Ok(contest.has_all())
    }

    fn contest(&self, implicit: &[Name], project: &Project) -> Imported<Contest> {
        let literals = implicit.iter().map(|name| Entrant {
            mode: DEFAULT_MODE,
            pattern: Pattern::Text(name.text.clone()),
            ignore_case: project.ignore_case,
        });
        let tokens = self.tokens.iter().map(|token| Entrant {
            mode: &token.rule.mode,
            pattern: match &token.form {
                Form::Nested(nested) => nested.flat(),
                _ => token.pattern.clone(),
            },
            ignore_case: project.ignores_case(token.rule),
        });
        Contest::hold(&literals.chain(tokens).collect::<Vec<_>>(), &self.table, project.span())
    }
}

/// What each text in the parser rules stands for, and those that make a token, in order.
fn literals(project: &Project) -> Imported<(HashMap<&str, Literal<'_>>, Vec<Name>)> {
    let mut named = HashMap::new();
    for rule in project.lexer_rules().filter(|rule| !rule.is_fragment) {
        if let [only] = &rule.alternatives[..]
            && let Some(Atom::Text(text)) = only.only_atom()
        {
            named.entry(text).or_insert(Literal::Named(&rule.name.text));
        }
    }
    let (mut literals, mut implicit) = (HashMap::new(), Vec::new());
    for rule in project.parser_rules() {
        rule.for_each_element(&mut |element| {
            if let Atom::Text(text) = &element.atom {
                let meaning = named.get(text).copied();
                let is_new =
                    literals.insert(&**text, meaning.unwrap_or(Literal::Implicit)).is_none();
                if is_new && meaning.is_none() {
                    implicit.push(Name { text: text.clone(), span: element.span });
                }
            }
        });
    }
    match implicit.first() {
        Some(Name { text, span }) if !project.makes_tokens_of_text => {
            let error =
                Diagnostic::error(*span, format!("no lexer rule has just the text {text:?}"));
            Err(error.help("only a combined grammar makes tokens of the text in its parser rules"))
        }
        _ => Ok((literals, implicit)),
    }
}

/// Bounds the time and the stack of all that looks into the rules that a pattern names.
fn check_size(table: &Table, project: &Project) -> Imported<()> {
    /// Its size and height, once those of the rules in it are known.
    fn measure(pattern: &Pattern, known: &HashMap<&str, (usize, usize)>) -> Option<(usize, usize)> {
        let inside = match pattern {
            Pattern::Rule(name) => *known.get(&**name)?,
            _ => pattern.parts().iter().try_fold((0_usize, 0), |(size, height), part| {
                measure(part, known).map(|it| (size.saturating_add(it.0), height.max(it.1)))
            })?,
        };
        Some((inside.0.saturating_add(1), inside.1 + 1))
    }
    let mut known = HashMap::new();
    for _ in 0..limits::NESTING {
        let open = table.iter().filter(|(name, _)| !known.contains_key(name.as_str()));
        let measured = open.filter_map(|(name, it)| Some((&**name, measure(it, &known)?)));
        let measured: Vec<_> = measured.collect();
        known.extend(measured);
    }
    let mut total: usize = 0;
    for Rule { name, .. } in project.lexer_rules() {
        let how = match known.get(&*name.text) {
            Some(&(size, height)) if height <= 2 * limits::NESTING => {
                total = total.saturating_add(size);
                if total <= EXPANDED_SIZE {
                    continue;
                }
                "makes the lexer too large"
            }
            _ => "is nested too deeply",
        };
        let message = format!("with the rules that it names in place, `{}` {how}", name.text);
        return Err(Diagnostic::error(name.span, message));
    }
    Ok(())
}
