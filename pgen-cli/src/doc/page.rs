//! The page around the diagrams.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

use pgen_core::check::Checked;
use pgen_core::syntax::{Doc, Expr, ExprKind, Fragment, Pattern, Rule, Timing, TokenDeclaration};

use super::diagram::{self, Anchor, Anchors};
use super::first::First;
use super::html::{doc_comment, escaped};
use crate::grammar::Loaded;

/// How every page starts. `pgen doc` knows its own pages by it, and replaces those unasked.
pub const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"#;

pub struct Page<'a> {
    title: &'a str,
    loaded: &'a Loaded,
    checked: &'a Checked,
    first: &'a BTreeMap<String, First>,
    anchors: Anchors<'a>,
    /// For each name, the rules that mention it.
    users: BTreeMap<&'a str, BTreeSet<&'a str>>,
}

impl<'a> Page<'a> {
    pub fn new(
        title: &'a str,
        loaded: &'a Loaded,
        checked: &'a Checked,
        first: &'a BTreeMap<String, First>,
    ) -> Page<'a> {
        let (mut anchors, mut users) = (Anchors::new(), BTreeMap::<_, BTreeSet<_>>::new());
        for name in loaded.syntax.tokens.iter().map(|token| &*token.name.text) {
            anchors.insert(name, Anchor { id: format!("token-{name}"), is_rule: false });
        }
        for rule in &loaded.syntax.rules {
            let name = &*rule.name.text;
            anchors.insert(name, Anchor { id: format!("rule-{name}"), is_rule: true });
            for used in mentions(rule) {
                users.entry(used).or_default().insert(name);
            }
        }
        Page { title, loaded, checked, first, anchors, users }
    }

    fn rule(&self, rule: &Rule, out: &mut Formatter<'_>) -> fmt::Result {
        let Rule { name, attributes, parameters, alternatives, .. } = rule;
        let mut heading = name.text.clone();
        if !parameters.is_empty() {
            let parameters: Vec<_> = parameters.iter().map(|it| &*it.text).collect();
            heading += &format!("<{}>", parameters.join(", "));
        }
        let is_start =
            self.checked.starts.iter().any(|&id| self.checked.rules[id].name.text == name.text);
        let tags = tags(&[
            (is_start, "start"),
            (attributes.inline, "inline"),
            (attributes.collapse, "collapse"),
            (attributes.greedy && !rule.classic, "greedy"),
            (attributes.ordered.is_some(), "ordered"),
            (attributes.leftmost.is_some(), "leftmost"),
        ]);
        writeln!(out, "<section id=\"rule-{}\">", escaped(&name.text))?;
        writeln!(out, "<h3>{}{tags}</h3>", escaped(&heading))?;
        out.write_str(&written_docs(&attributes.docs))?;
        writeln!(out, "<figure>{}</figure>\n<dl>", diagram::svg(rule, &self.anchors))?;
        for (index, alternative) in alternatives.iter().enumerate() {
            if !alternative.attributes.docs.is_empty() {
                let term = match &alternative.kind {
                    Some(kind) => format!("<code>{}</code>", escaped(&kind.text)),
                    None => format!("Alternative {}", index + 1),
                };
                let docs = written_docs(&alternative.attributes.docs);
                writeln!(out, "<dt>{term}</dt><dd>{docs}</dd>")?;
            }
        }
        if let Some(First { tokens, is_nullable }) = self.first.get(&name.text) {
            let tokens = self.links(tokens.iter().map(String::as_str));
            let nothing = if *is_nullable { " <em>(can match nothing)</em>" } else { "" };
            writeln!(out, "<dt>FIRST</dt><dd>{tokens}{nothing}</dd>")?;
        }
        if let Some(users) = self.users.get(&*name.text) {
            writeln!(out, "<dt>Used by</dt><dd>{}</dd>", self.links(users.iter().copied()))?;
        }
        writeln!(out, "</dl>\n</section>")
    }

    fn tokens(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "<h2 id=\"tokens\">Tokens</h2>\n<table>")?;
        let mut listed = BTreeSet::new();
        for TokenDeclaration { name, attributes, skip, mode, pattern } in &self.loaded.syntax.tokens
        {
            // A token may be declared once in each mode, but an id must be unique.
            let name = escaped(&name.text);
            let id = if listed.insert(name.clone()) {
                format!(" id=\"token-{name}\"")
            } else {
                String::new()
            };
            let pattern = match pattern {
                Some(pattern) => pattern_code(pattern),
                None => "<em>from an outside lexer</em>".to_owned(),
            };
            let named = [
                ("in", mode.as_slice()),
                ("push", &attributes.push),
                ("scan", attributes.function.as_slice()),
            ];
            let named = named.iter().flat_map(|(what, names)| {
                names.iter().map(move |name| tags(&[(true, &format!("{what} {}", name.text))]))
            });
            let flags = [
                (*skip, "skip"),
                (attributes.pop == 1, "pop"),
                (attributes.pop > 1, &format!("pop {}", attributes.pop)),
                (attributes.ignore_case, "any case"),
                (attributes.contextual.is_some(), "contextual"),
                (attributes.timing == Timing::Immediate, "immediate"),
                (attributes.timing == Timing::Fallback, "fallback"),
            ];
            let (tags, docs) = (tags(&flags) + &named.collect::<String>(), &attributes.docs);
            writeln!(
                out,
                "<tr{id}><th>{name}{tags}</th><td>{pattern}{}</td></tr>",
                written_docs(docs)
            )?;
        }
        for Fragment { name, docs, pattern } in &self.loaded.syntax.fragments {
            let (name, tag) = (escaped(&name.text), tags(&[(true, "fragment")]));
            let (pattern, docs) = (pattern_code(pattern), written_docs(docs));
            writeln!(out, "<tr><th>{name}{tag}</th><td>{pattern}{docs}</td></tr>")?;
        }
        writeln!(out, "</table>")
    }

    /// Each name as code, linked if the page explains it.
    fn links<'n>(&self, names: impl Iterator<Item = &'n str>) -> String {
        let links = names.map(|name| match self.anchors.get(name) {
            Some(anchor) => format!("<a href=\"#{}\">{}</a>", escaped(&anchor.id), code(name)),
            None => code(name),
        });
        links.collect::<Vec<_>>().join(" ")
    }
}

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (title, grammar) = (escaped(self.title), &self.loaded.syntax);
        writeln!(
            out,
            r#"{HEAD}
<title>{title}</title>
<style>
{}</style>
</head>
<body>"#,
            include_str!("page.css")
        )?;
        let rules = self.links(grammar.rules.iter().map(|rule| &*rule.name.text));
        let tokens = if grammar.tokens.is_empty() { "" } else { " <a href=\"#tokens\">Tokens</a>" };
        writeln!(out, "<nav>{rules}{tokens}</nav>\n<main>\n<h1>{title}</h1>")?;
        writeln!(out, "{}<h2>Rules</h2>", doc_comment(&self.loaded.docs))?;
        grammar.rules.iter().try_for_each(|rule| self.rule(rule, out))?;
        if !grammar.tokens.is_empty() {
            self.tokens(out)?;
        }
        writeln!(out, "</main>\n</body>\n</html>")
    }
}

/// A doc comment, less the parts that only rustc can work out.
fn written_docs(docs: &[Doc]) -> String {
    doc_comment(&docs.iter().filter_map(|doc| doc.line.clone()).collect::<Vec<_>>())
}

fn code(text: &str) -> String {
    format!("<code>{}</code>", escaped(text))
}

fn pattern_code(Pattern { text, exact }: &Pattern) -> String {
    if *exact { code(&format!("{:?}", text.text)) } else { code(&text.text) }
}

/// Those of the `tags` that apply.
fn tags(tags: &[(bool, &str)]) -> String {
    let applying = tags.iter().filter(|(applies, _)| *applies);
    applying.map(|(_, tag)| format!(" <small>{}</small>", escaped(tag))).collect()
}

/// The names in a rule, less its own parameters.
fn mentions(rule: &Rule) -> Vec<&str> {
    let mut names = Vec::new();
    let mut todo: Vec<&Expr> = rule.alternatives.iter().map(|it| &it.body).collect();
    while let Some(expr) = todo.pop() {
        if let ExprKind::Reference(name, _) = &expr.kind {
            names.push(&*name.text);
        }
        todo.extend(expr.parts());
    }
    names.retain(|name| rule.parameters.iter().all(|parameter| parameter.text != *name));
    names
}
