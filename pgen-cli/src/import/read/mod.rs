//! Reads a `.g4` file, with the grammar in `antlr.pgen`.

mod code;
mod comments;
mod escapes;

use std::ops::Range;

use pgen::{ErrorKind, Leaf};
use pgen_core::diagnostic::Diagnostic;
use pgen_core::source::Span;

use super::findings::{Findings, Imported};
use super::syntax::{
    Alternative, Atom, Command, Comments, DEFAULT_MODE, Element, File, Mode, Name, Part, Repeat,
    Rule,
};
use antlr::{Token, ast};

pgen::grammar! {
    mod antlr;
    include "src/import/read/antlr.pgen";
}

/// How deep a file may nest. All later steps recurse on that.
const NESTING: usize = 100;

/// Reads `text`, which is that of the source with this number.
pub fn file(text: &str, source: usize, findings: &mut Findings) -> Imported<File> {
    let tree = antlr::Parser::new().max_depth(NESTING).parse(text).map_err(|error| {
        let Range { start, end } = error.span();
        let span = Span { source, start, end };
        match (error.kind(), error.hint()) {
            (ErrorKind::TooDeep, _) => Diagnostic::error(span, "this is nested too deeply")
                .help("move a part to its own rule"),
            (_, Some(hint)) => Diagnostic::error(span, error.message()).help(hint),
            (_, None) => Diagnostic::error(span, error.message()),
        }
    })?;
    let is_comment = |it: &Word| matches!(it.kind(), Token::LineComment | Token::BlockComment);
    let comments = comments::Queue::new(text, tree.tokens().filter(is_comment).map(|it| it.span()));
    let (actions, predicates) = (Vec::new(), Vec::new());
    Reader { source, comments, findings, actions, predicates }.file(tree.ast(), text.len())
}

type Word<'t> = Leaf<'t, antlr::Grammar>;

struct Reader<'a> {
    source: usize,
    comments: comments::Queue<'a>,
    findings: &'a mut Findings,
    /// Those of the rule at hand.
    actions: Vec<Span>,
    predicates: Vec<Span>,
}

impl Reader<'_> {
    fn file(&mut self, file: ast::File, end: usize) -> Imported<File> {
        let heading = file.heading();
        let mut read = File {
            name: self.name(heading.name()),
            part: match heading.part().map(|part| part.kind()) {
                None => Part::Combined,
                Some(Token::Lexer) => Part::Lexer,
                Some(_) => Part::Parser,
            },
            header: self.comments.lines_before(heading.span().start),
            prequel: Vec::new(),
            footer: Vec::new(),
            imports: Vec::new(),
            vocabulary: None,
            ignore_case: false,
            tokens: Vec::new(),
            modes: Vec::new(),
            rules: Vec::new(),
        };
        for prequel in file.prequel() {
            self.prequel(prequel, &mut read)?;
        }
        let mut mode = DEFAULT_MODE;
        for declaration in file.declaration() {
            match declaration {
                ast::Declaration::Production(rule) => read.rules.push(self.rule(rule, mode)?),
                ast::Declaration::ModeStart(start) => {
                    mode = start.name().text();
                    let before = self.comments.lines_before(start.span().start);
                    let comments = Comments { before, after: self.rest_of(start.span()) };
                    read.modes.push(Mode { name: self.name(start.name()), comments });
                }
            }
        }
        read.footer = self.comments.lines_before(end);
        Ok(read)
    }

    fn prequel(&mut self, prequel: ast::Prequel, file: &mut File) -> Imported<()> {
        file.prequel.extend(self.comments.lines_before(prequel.span().start));
        match prequel {
            ast::Prequel::Imports(imports) => {
                file.imports.extend(imports.delegate().map(|it| self.name(it.grammar())));
            }
            ast::Prequel::TokenNames(names) => {
                file.tokens.extend(names.name().map(|name| self.name(name)));
            }
            // Every channel but the default one is trivia.
            ast::Prequel::ChannelNames(_) => {}
            ast::Prequel::NamedAction(action) => {
                file.prequel.extend(self.comments.quote(action.span()));
            }
            ast::Prequel::Options(options) => {
                for setting in options.setting() {
                    file.prequel.extend(self.comments.lines_before(setting.span().start));
                    self.option(setting, file)?;
                }
            }
        }
        file.prequel.extend(self.rest_of(prequel.span()));
        Ok(())
    }

    fn option(&mut self, setting: ast::Setting, file: &mut File) -> Imported<()> {
        match (setting.key().text(), setting.value()) {
            ("tokenVocab", Some(value)) => {
                let text = value.text().trim_matches('\'').to_owned();
                file.vocabulary = Some(Name { text, span: self.span(value.span()) });
            }
            ("caseInsensitive", _) => file.ignore_case = self.truth(setting)?,
            (key, _) => {
                if key == "superClass" {
                    self.findings.differs(
                        self.span(setting.span()),
                        "the code of a base class does not carry over",
                        "if it adds or changes tokens, do that with `indent`, `#[scan]` or an \
                         outside lexer",
                    );
                }
                file.prequel.extend(self.comments.quote(setting.span()));
            }
        }
        Ok(())
    }

    fn truth(&self, setting: ast::Setting) -> Imported<bool> {
        setting.value().and_then(|value| value.text().parse().ok()).ok_or_else(|| {
            Diagnostic::error(self.span(setting.span()), "this option is `true` or `false`")
        })
    }

    fn rule(&mut self, rule: ast::Production, mode: &str) -> Imported<Rule> {
        let mut before = self.comments.lines_before(rule.span().start);
        let mut ignore_case = None;
        let mut leftovers: Vec<_> = rule.signature().map(|it| it.span()).collect();
        leftovers.extend((rule.name().kind() == Token::Call).then(|| rule.name().span()));
        for setting in rule.options().flat_map(|options| options.setting()) {
            match setting.key().text() {
                "caseInsensitive" => ignore_case = Some(self.truth(setting)?),
                _ => leftovers.push(setting.span()),
            }
        }
        leftovers.sort_by_key(|span| span.start);
        before.extend(leftovers.into_iter().flat_map(|span| self.leftover(span)));
        let alternatives = self.alternatives(rule.alternatives())?;
        before.extend(rule.handler().flat_map(|handler| self.leftover(handler.span())));
        let named_actions = rule.signature().filter_map(|signature| signature.named_action());
        let code = named_actions.map(|it| it.span()).chain(rule.handler().map(|it| it.span()));
        let mut actions: Vec<_> = code.map(|span| self.span(span)).collect();
        actions.append(&mut self.actions);
        Ok(Rule {
            name: self.name(rule.name()),
            is_fragment: rule.is_fragment().is_some(),
            ignore_case,
            mode: mode.to_owned(),
            alternatives,
            comments: Comments { before, after: self.rest_of(rule.span()) },
            actions,
            predicates: std::mem::take(&mut self.predicates),
            stands_in_for: None,
        })
    }

    fn alternatives(&mut self, alternatives: ast::Alternatives) -> Imported<Vec<Alternative>> {
        alternatives.alternative().map(|alternative| self.alternative(alternative)).collect()
    }

    fn alternative(&mut self, alternative: ast::Alternative) -> Imported<Alternative> {
        let span = alternative.span();
        let before = self.comments.lines_before(span.start);
        let mut elements = Vec::new();
        for element in alternative.element() {
            self.element(element, &mut elements)?;
        }
        let command = |command: ast::Command| Command {
            name: self.name(command.name()),
            argument: command.argument().map(|argument| self.name(argument)),
        };
        Ok(Alternative {
            elements,
            is_right: alternative.settings().is_some_and(is_right),
            kind: alternative.kind().map(|kind| self.name(kind)),
            commands: alternative.command().map(command).collect(),
            comments: Comments { before, after: self.rest_of(span) },
        })
    }

    /// Adds the element, and the comments that come with it.
    fn element(&mut self, element: ast::Element, elements: &mut Vec<Element>) -> Imported<()> {
        let span = self.span(element.span());
        let as_element = |comment| Element::plain(Atom::Comment(comment), span);
        while let Some(comment) = self.comments.next_before(span.start) {
            elements.push(as_element(comment));
        }
        if let ast::Atom::Action(_) = element.atom() {
            let is_predicate = element.repeat().is_some();
            if is_predicate { &mut self.predicates } else { &mut self.actions }.push(span);
            elements.push(as_element(self.comments.quote_inline(element.span())));
            return Ok(());
        }
        if element.settings().any(is_right) {
            self.findings.warn(
                span,
                "ANTLR ignores `<assoc=right>` after a token, and so does the output",
                "if the operator should group to the right, put `#[right]` before its alternative",
            );
        }
        let repeat = element.repeat().map(|repeat| match repeat.kind() {
            Token::Star => Repeat::Any,
            Token::Plus => Repeat::AtLeastOnce,
            _ => Repeat::Optional,
        });
        let label = element.label().map(|label| label.text().to_owned());
        let (atom, is_lazy) = (self.atom(element.atom())?, element.lazy().is_some());
        elements.push(Element { label, atom, repeat, is_lazy, span });
        if let ast::Atom::Reference(call) = element.atom()
            && call.name().kind() == Token::Call
        {
            let arguments = self.name(call.name()).span.end..call.span().end;
            elements.push(as_element(self.comments.quote_inline(arguments)));
        }
        Ok(())
    }

    fn atom(&mut self, atom: ast::Atom) -> Imported<Atom> {
        let span = self.span(atom.span());
        let wrong = |message: String| Diagnostic::error(span, message);
        Ok(match atom {
            ast::Atom::Reference(reference) => Atom::Name(self.name(reference.name()).text),
            ast::Atom::Literal(_) => escapes::text(atom.text()).map_err(wrong)?,
            ast::Atom::Range(range) => {
                escapes::range(range.first().text(), range.last().text()).map_err(wrong)?
            }
            ast::Atom::Characters(_) => {
                let (set, unknown) = escapes::set(atom.text()).map_err(wrong)?;
                for name in unknown {
                    let message =
                        format!("pgen has no Unicode property `{name}`, so it is left out");
                    self.findings.differs(
                        span,
                        message,
                        "write the ranges of its characters instead",
                    );
                }
                set
            }
            ast::Atom::Any(_) => Atom::Any,
            ast::Atom::Not(not) => {
                Atom::Not(Box::new(Element::plain(self.atom(not.atom())?, span)))
            }
            ast::Atom::Group(group) => {
                let mut leftovers: Vec<_> = group.options().map(|it| it.span()).collect();
                leftovers.extend(group.named_action().map(|it| it.span()));
                let lines: Vec<_> =
                    leftovers.into_iter().flat_map(|it| self.leftover(it)).collect();
                let mut alternatives = self.alternatives(group.alternatives())?;
                alternatives[0].comments.before.splice(..0, lines);
                Atom::Group(alternatives)
            }
            ast::Atom::Action(_) => return Err(wrong("`~` cannot stand before an action".into())),
        })
    }

    /// What pgen has no use for, and the comments before it.
    fn leftover(&mut self, span: Range<usize>) -> Vec<String> {
        [self.comments.lines_before(span.start), self.comments.quote(span)].concat()
    }

    /// The comments that are left in `span`, and those on the rest of its last line.
    fn rest_of(&mut self, span: Range<usize>) -> Vec<String> {
        let inside = std::iter::from_fn(|| self.comments.next_before(span.end));
        let mut lines: Vec<_> = inside.flat_map(|comment| comment.lines).collect();
        lines.extend(self.comments.trailing(span.end));
        lines
    }

    /// Without the arguments, if it has any.
    fn name(&self, word: Word) -> Name {
        let text = word.text().split('[').next().unwrap_or("").trim_end().to_owned();
        Name { span: self.span(word.span().start..word.span().start + text.len()), text }
    }

    fn span(&self, Range { start, end }: Range<usize>) -> Span {
        Span { source: self.source, start, end }
    }
}

fn is_right(settings: ast::Settings) -> bool {
    settings.setting().any(|setting| {
        setting.key().text() == "assoc" && setting.value().is_some_and(|it| it.text() == "right")
    })
}
