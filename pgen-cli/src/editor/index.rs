//! Where a grammar declares and mentions each name. It needs only the syntax, so it is quick to make,
//! and a grammar with errors has one too.

use std::collections::HashSet;

use pgen_core::source::{Source, Span};
use pgen_core::syntax::{ExprKind, Grammar, Name, Pattern, Rule};

pub struct Index {
    /// The mentions, in the order of their places.
    pub mentions: Vec<Mention>,
    /// The declarations, in the same order.
    pub declarations: Vec<Declaration>,
}

pub struct Mention {
    pub namespace: Namespace,
    pub name: Name,
    pub is_definition: bool,
}

/// Two mentions mean the same thing if they have the same name in the same namespace.
#[derive(Clone, Copy, PartialEq)]
pub enum Namespace {
    /// Rules and tokens.
    Symbol,
    Fragment,
    Mode,
    Flag,
    /// The parameters of the template with this index.
    Parameter(usize),
}

pub struct Declaration {
    pub declares: Declares,
    pub name: Name,
    /// From after its attributes to its `;`.
    pub span: Span,
    /// The lines of its doc comment.
    pub docs: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Declares {
    /// The rule or template with this index.
    Rule(usize),
    Token,
    Fragment,
}

impl Index {
    pub fn new(grammar: &Grammar, sources: &[Source]) -> Index {
        let mut index =
            Index { mentions: Vec::new(), declarations: declarations(grammar, sources) };
        index.add(Namespace::Mode, true, &grammar.modes);
        index.add(Namespace::Flag, true, &grammar.flags);
        index.add(Namespace::Symbol, false, &grammar.starts);
        index.add(Namespace::Mode, false, grammar.start_modes.iter().map(|[_, mode]| mode));
        for token in &grammar.tokens {
            index.add(Namespace::Symbol, true, [&token.name]);
            index.add(Namespace::Mode, true, &token.mode);
            index.add(Namespace::Mode, false, &token.attributes.push);
        }
        index.add(Namespace::Fragment, true, grammar.fragments.iter().map(|it| &it.name));
        let fragments: HashSet<_> = grammar.fragments.iter().map(|it| &it.name.text).collect();
        let patterns = grammar.tokens.iter().flat_map(|token| &token.pattern);
        for pattern in patterns.chain(grammar.fragments.iter().map(|it| &it.pattern)) {
            for name in names_in(pattern, sources) {
                // A pattern can also name a token.
                let is_fragment = fragments.contains(&name.text);
                let namespace = if is_fragment { Namespace::Fragment } else { Namespace::Symbol };
                index.add(namespace, false, [&name]);
            }
        }
        grammar.rules.iter().enumerate().for_each(|(id, rule)| index.add_rule(id, rule, sources));
        // A token in a block for several modes is in the grammar once for each.
        index.mentions.sort_by_key(|mention| mention.name.span);
        index.mentions.dedup_by_key(|mention| mention.name.span);
        index
    }

    /// The mention that has `place` in it or at its end.
    pub fn mention_at(&self, place: Span) -> Option<&Mention> {
        self.mentions.iter().rfind(|mention| mention.name.span.contains(place))
    }

    pub fn declaration_around(&self, place: Span) -> Option<&Declaration> {
        self.declarations.iter().rfind(|declaration| declaration.span.contains(place))
    }

    /// All the mentions of what `mention` means, itself among them.
    pub fn like<'a>(&'a self, mention: &'a Mention) -> impl Iterator<Item = &'a Mention> {
        let meaning = |it: &'a Mention| (it.namespace, &it.name.text);
        self.mentions.iter().filter(move |it| meaning(it) == meaning(mention))
    }

    fn add_rule(&mut self, id: usize, rule: &Rule, sources: &[Source]) {
        self.add(Namespace::Symbol, true, [&rule.name]);
        self.add(Namespace::Parameter(id), true, &rule.parameters);
        for name in rule.value_type.iter().flat_map(|it| words_in(it.span, sources)) {
            if rule.parameters.iter().any(|parameter| parameter.text == name.text) {
                self.add(Namespace::Parameter(id), false, [&name]);
            }
        }
        for expr in rule.walk() {
            match &expr.kind {
                ExprKind::Reference(name, _) => {
                    let is_own = rule.parameters.iter().any(|it| it.text == name.text);
                    let namespace =
                        if is_own { Namespace::Parameter(id) } else { Namespace::Symbol };
                    self.add(namespace, false, [name]);
                }
                ExprKind::Flag { name, .. } => self.add(Namespace::Flag, false, [name]),
                ExprKind::Flagged(_, flags) => {
                    self.add(Namespace::Flag, false, flags.iter().map(|(name, _)| name));
                }
                _ => {}
            }
        }
    }

    fn add<'a>(
        &mut self,
        namespace: Namespace,
        is_definition: bool,
        names: impl IntoIterator<Item = &'a Name>,
    ) {
        let mention = |name: &Name| Mention { namespace, name: name.clone(), is_definition };
        self.mentions.extend(names.into_iter().map(mention));
    }
}

fn declarations(grammar: &Grammar, sources: &[Source]) -> Vec<Declaration> {
    let rules = grammar.rules.iter().enumerate().map(|(id, rule)| {
        let last = rule.alternatives.last().map(|it| {
            it.action.as_ref().or(it.kind.as_ref()).map_or(it.body.span, |name| name.span)
        });
        (Declares::Rule(id), "", &rule.name, last, &rule.attributes.docs)
    });
    let tokens = grammar.tokens.iter().map(|token| {
        let keyword = if token.skip { "skip" } else { "token" };
        let last = token.pattern.as_ref().map(|pattern| pattern.text.span);
        (Declares::Token, keyword, &token.name, last, &token.attributes.docs)
    });
    let fragments = grammar
        .fragments
        .iter()
        .map(|it| (Declares::Fragment, "fragment", &it.name, Some(it.pattern.text.span), &it.docs));
    let mut all = Vec::new();
    for (declares, keyword, name, last, docs) in rules.chain(tokens).chain(fragments) {
        let (text, mut span) =
            (&sources[name.span.source].text, name.span.to(last.unwrap_or(name.span)));
        if !keyword.is_empty() {
            span.start = text[..span.start].rfind(keyword).unwrap_or(span.start);
        }
        if let Some(rest) = text[span.end..].trim_start().strip_prefix(';') {
            span.end = text.len() - rest.len();
        }
        let docs = docs.iter().filter_map(|doc| doc.line.clone()).collect();
        all.push(Declaration { declares, name: name.clone(), span, docs });
    }
    all.sort_by_key(|declaration| declaration.name.span);
    all.dedup_by_key(|declaration| declaration.name.span);
    all
}

/// The name in each `(?&NAME)` of a pattern.
fn names_in(pattern: &Pattern, sources: &[Source]) -> Vec<Name> {
    let span = pattern.text.span;
    let written = if pattern.exact { "" } else { text_at(sources, span) };
    let names = written.match_indices("(?&").filter_map(|(at, opener)| {
        let backslashes = written[..at].bytes().rev().take_while(|&byte| byte == b'\\').count();
        let rest = &written[at + opener.len()..];
        let text = rest.split(|it| !is_word(it)).next()?;
        let start = span.start + at + opener.len();
        let span = Span { start, end: start + text.len(), ..span };
        (backslashes % 2 == 0 && rest[text.len()..].starts_with(')'))
            .then(|| Name { text: text.to_owned(), span })
    });
    names.collect()
}

/// The words in a Rust type, less those after `::` or `'`, which cannot be a template's parameters.
fn words_in(span: Span, sources: &[Source]) -> Vec<Name> {
    let (written, mut words, mut at) = (text_at(sources, span), Vec::new(), 0);
    for piece in written.split_inclusive(|it| !is_word(it)) {
        let text = piece.trim_end_matches(|it| !is_word(it)).to_owned();
        if !written[..at].ends_with([':', '\'']) {
            let start = span.start + at;
            words.push(Name { span: Span { start, end: start + text.len(), ..span }, text });
        }
        at += piece.len();
    }
    words
}

pub fn text_at(sources: &[Source], span: Span) -> &str {
    sources.get(span.source).and_then(|it| it.text.get(span.start..span.end)).unwrap_or_default()
}

/// Whether `character` can be a part of a name.
pub fn is_word(character: char) -> bool {
    regex_syntax::is_word_character(character)
}
