//! Writes the tokens and the fragments.

use std::collections::{HashMap, HashSet};

use pgen_core::source::Span;

use super::pattern::Pattern;
use super::recursion::{Nested, copy_name};
use super::vocabulary::StandIn;
use super::{DEPTHS, Form, Lexer, Token, Vocabulary, spell};
use crate::import::findings::Findings;
use crate::import::layout::{self, Branch, INDENT, Piece, WIDTH};
use crate::import::names::{Names, Role};
use crate::import::project::Project;
use crate::import::syntax::{Member, Repeat, Rule};

/// A declaration may be a line with line ends in it.
pub struct Declarations {
    /// The lines for each lexer rule.
    pub of_rule: HashMap<String, Vec<String>>,
    /// The paragraphs that no one rule accounts for.
    pub appendix: Vec<Vec<String>>,
    /// The modes that have become patterns, and need no block.
    pub fused_modes: HashSet<String>,
}

impl Declarations {
    pub fn new(
        project: &Project,
        lexer: &Lexer,
        vocabulary: &Vocabulary,
        names: &mut Names,
        findings: &mut Findings,
    ) -> Declarations {
        let mut tokens: HashMap<_, Vec<_>> = HashMap::new();
        for (token, declared) in lexer.tokens.iter().zip(&vocabulary.declared) {
            let own = tokens.entry(&*token.rule.name.text).or_default();
            own.extend(declared.iter().map(|(name, is_skipped)| (token, &**name, *is_skipped)));
        }
        let fused = lexer.tokens.iter().filter(|token| matches!(token.form, Form::Fused));
        let fused_modes = fused.clone().map(|token| token.rule.mode.clone()).collect();
        let fused = fused.map(|token| &*token.rule.name.text).collect();
        let (references, fragments, appendix) = Default::default();
        let mut writer = Writer {
            project,
            lexer,
            names,
            findings,
            tokens,
            fused,
            references,
            fragments,
            appendix,
        };
        writer.name_fragments(vocabulary);
        let of_rule =
            project.lexer_rules().map(|it| (it.name.text.clone(), writer.rule(it))).collect();
        let mut appendix = writer.appendix;
        appendix.extend(vocabulary.stand_ins.iter().map(stand_in));
        if !vocabulary.bare.is_empty() {
            let title = "// The lexer never gives these to the parser.".to_owned();
            let tokens = vocabulary.bare.iter().map(|name| format!("token {name};"));
            appendix.push([title].into_iter().chain(tokens).collect());
        }
        Declarations { of_rule, appendix, fused_modes }
    }
}

/// A token that can win, its name, and whether it is skipped.
type Declared<'l> = (&'l Token<'l>, &'l str, bool);

struct Writer<'l> {
    project: &'l Project,
    lexer: &'l Lexer<'l>,
    names: &'l mut Names,
    findings: &'l mut Findings,
    /// Those of each rule that is no fragment.
    tokens: HashMap<&'l str, Vec<Declared<'l>>>,
    /// The rules that have become parts of another's token.
    fused: HashSet<&'l str>,
    /// The name by which patterns refer to an entry of the table.
    references: HashMap<String, String>,
    /// The entries that are declared as fragments.
    fragments: HashSet<String>,
    appendix: Vec<Vec<String>>,
}

impl<'l> Writer<'l> {
    /// A pattern refers to a token where that has the rule's own pattern, and else to a fragment.
    fn name_fragments(&mut self, vocabulary: &Vocabulary) {
        let needed = self.needed();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        let declared = vocabulary.declared.iter().flatten().map(|(name, _)| name);
        let stand_ins = vocabulary.stand_ins.iter().map(|stand_in| &stand_in.name);
        for name in declared.chain(stand_ins).chain(&vocabulary.bare) {
            *uses.entry(name).or_default() += 1;
        }
        for rule in self.project.lexer_rules() {
            let written = &*rule.name.text;
            let role = if rule.is_fragment { Role::Fragment } else { Role::Token };
            let own = self.names.of(role, written);
            for level in 1..=self.lexer.depth {
                let entry = copy_name(written, level);
                if !needed.contains(&*entry) {
                    continue;
                }
                let name = match self.tokens.get(written).map(Vec::as_slice) {
                    _ if level > 1 => self.names.fresh(Role::Fragment, &format!("{own}_{level}")),
                    Some(&[(token, name, _)]) if uses[name] == 1 && self.is_whole_rule(token) => {
                        self.references.insert(entry, name.to_owned());
                        continue;
                    }
                    _ if uses.contains_key(&*own) => {
                        self.names.fresh(Role::Fragment, &format!("{own}_TEXT"))
                    }
                    _ => own.clone(),
                };
                self.references.insert(entry.clone(), name);
                self.fragments.insert(entry);
            }
        }
    }

    fn is_whole_rule(&self, token: &Token) -> bool {
        !matches!(token.form, Form::Nested(_))
            && token.pattern == self.lexer.table[&token.rule.name.text]
    }

    /// The entries of the table that a pattern in the output names, or that no token would show.
    fn needed(&self) -> HashSet<&'l str> {
        let Lexer { table, recursive, .. } = self.lexer;
        let patterns =
            self.tokens.values().flatten().filter(|it| matches!(it.0.form, Form::Pattern));
        let mut todo: Vec<_> = patterns.flat_map(|it| it.0.pattern.rules()).collect();
        let unshown = self.project.lexer_rules().map(|rule| &*rule.name.text).filter(|&name| {
            self.tokens.get(name).is_none_or(Vec::is_empty)
                && !recursive.contains(name)
                && !self.fused.contains(name)
        });
        todo.extend(unshown);
        let mut needed = HashSet::new();
        while let Some(name) = todo.pop() {
            if needed.insert(name) {
                todo.extend(table[name].rules());
            }
        }
        needed
    }

    fn rule(&mut self, rule: &Rule) -> Vec<String> {
        let (name, mut lines) = (&*rule.name.text, Vec::new());
        let tokens = self.tokens.get(name).cloned().unwrap_or_default();
        if self.fused.contains(name) {
            lines.push(format!(
                "// `{name}` is now in the pattern of the token that it was a piece of."
            ));
        } else if tokens.is_empty() && !rule.is_fragment {
            let why = match self.lexer.has_no_length(name) {
                true => "it has no length",
                false => "earlier ones take all that it matches",
            };
            lines.push(format!("// `{name}` is no token: {why}."));
        }
        let is_unrolled = |it: &Declared| matches!(it.0.form, Form::Pattern);
        if self.lexer.recursive.contains(name)
            && (self.fragments.contains(name) || tokens.iter().any(is_unrolled))
        {
            let depth = self.lexer.depth;
            lines.push(format!("// `{name}` is recursive, and written out to a depth of {depth}."));
            // Trivia that nests so deep is not met with in practice.
            let is_harmless =
                depth == DEPTHS[0] && !tokens.is_empty() && tokens.iter().all(|it| it.2);
            let report = if is_harmless { Findings::warn } else { Findings::differs };
            report(
                self.findings,
                rule.name.span,
                format!(
                    "a pattern cannot be recursive, so `{name}` nests only to a depth of {depth}"
                ),
                "for any depth, let a `#[scan]` function find the token's end",
            );
        }
        if self.lexer.inexact.contains(name) {
            self.findings.differs(
                rule.name.span,
                format!(
                    "`{name}` may end elsewhere than in ANTLR: the pattern that would match exactly \
                     the same is too large"
                ),
                "here a match ends all the ways that are written after it, and not only the lazy \
                 ones; make each alternative a token of its own, or use a `#[scan]` function",
            );
        }
        for declared in tokens {
            lines.push(self.token(declared));
        }
        for entry in (1..=self.lexer.depth).map(|level| copy_name(name, level)) {
            if self.fragments.contains(&entry) {
                let head = format!("fragment {}", self.references[&entry]);
                lines.push(match &self.lexer.table[&entry] {
                    Pattern::Text(text) => format!("{head} = {};", spell::exact(text)),
                    pattern => self.declaration(&head, pattern),
                });
            }
        }
        lines
    }

    fn token(&mut self, (token, name, is_skipped): Declared) -> String {
        let Token { rule, pattern, effect, form } = token;
        let mut head = String::new();
        let is_covered = self.project.ignore_case && matches!(form, Form::Exact(_));
        if self.project.ignores_case(rule) && !is_covered && pattern.has_letters(&self.lexer.table)
        {
            head += "#[ignore_case] ";
        }
        match effect.pops {
            0 => {}
            1 => head += "#[pop] ",
            count => head += &format!("#[pop({count})] "),
        }
        if effect.pushes.is_some() {
            let modes = effect.pushes_first.into_iter().chain([effect.pushes]).flatten();
            let modes: Vec<_> =
                modes.map(|mode| self.names.of(Role::Mode, mode).to_string()).collect();
            head += &format!("#[push({})] ", modes.join(", "));
        }
        head += &format!("{} {name}", if is_skipped { "skip" } else { "token" });
        match form {
            Form::Exact(text) => format!("{head} = {};", spell::exact(text)),
            Form::Nested(nested) => self.nested(name, nested, rule.name.span),
            _ if self.fragments.contains(&rule.name.text) && self.is_whole_rule(token) => {
                self.declaration(&head, &Pattern::Rule(rule.name.text.clone()))
            }
            _ => self.declaration(&head, pattern),
        }
    }

    /// The opener's declaration. Its mode goes in the appendix.
    fn nested(&mut self, name: &str, Nested { open, close }: &Nested, span: Span) -> String {
        let mode = self.names.fresh(Role::Mode, &format!("IN_{name}"));
        let [end, inside] =
            ["END", "INSIDE"].map(|it| self.names.fresh(Role::Token, &format!("{name}_{it}")));
        let firsts = [open, close].into_iter().filter_map(|text| text.chars().next());
        let members = firsts.map(|first| Member::Range(first, first)).collect();
        let others =
            Pattern::Set { members, is_negated: true }.repeated(Repeat::AtLeastOnce, false);
        let text = Pattern::choice([others, Pattern::ANY]);
        let opener = format!("#[push({mode})] skip {name} = {};", spell::exact(open));
        self.appendix.push(vec![
            format!("// `{name}` nests. Unlike ANTLR, this needs a closer for every opener."),
            format!("mode {mode} {{"),
            format!("{INDENT}{opener}"),
            format!("{INDENT}#[pop] skip {end} = {};", spell::exact(close)),
            format!("{INDENT}{}", self.declaration(&format!("skip {inside}"), &text)),
            "}".to_owned(),
        ]);
        self.findings.note_at(span, format!(
            "`{name}` nests to any depth, and unlike ANTLR needs a closer for every opener in it"
        ));
        opener
    }

    fn declaration(&self, head: &str, pattern: &Pattern) -> String {
        let name = |entry: &str| self.references[entry].clone();
        let line = format!("{head} = {};", spell::on_one_line(pattern, &name));
        match line.chars().count() <= WIDTH {
            true => line,
            false => format!("{head} = {};", spell::on_lines(pattern, &name)),
        }
    }
}

fn stand_in(StandIn { name, pieces, ends }: &StandIn) -> Vec<String> {
    let branches =
        |names: &[String]| names.iter().map(|name| Branch::word(name)).collect::<Vec<_>>();
    if pieces.is_empty() {
        let title = format!("// ANTLR gives all of these the type `{name}`.");
        return [vec![title], layout::rule(&format!("#[inline] {name}"), &branches(ends))].concat();
    }
    let pieces =
        vec![Piece::group(None, branches(pieces), "*"), Piece::group(None, branches(ends), "")];
    let title = "// With `more`, ANTLR makes one token of this.".to_owned();
    [vec![title], layout::rule(name, &[Branch { pieces, ..Branch::default() }])].concat()
}
