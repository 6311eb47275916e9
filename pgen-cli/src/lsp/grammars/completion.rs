//! Completion in a grammar. The text at the cursor is mostly half written, so the few characters
//! before it decide what is offered.

use lsp_types::{CompletionItem, CompletionItemKind as Kind};
use pgen_core::diagnostic::WARNINGS;

use super::grammar::Grammar;
use super::navigate::Cursor;
use crate::editor::index::{Declares, Namespace, is_word};

const KEYWORDS: &str = "context flag fragment include indent mode skip soft start state token";
const ATTRIBUTES: &str = "allow bytes collapse contextual greedy ignore_case inline label leftmost \
                          lookahead loose nonassoc ordered pop push right same_level scan when";

pub fn at(cursor: &Cursor<'_>) -> Vec<CompletionItem> {
    let Grammar { index, loaded, .. } = cursor.grammar;
    let before = cursor.sides().0.trim_end_matches(is_word);
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let attribute = line.rsplit_once('#').map(|(_, rest)| rest.trim_start_matches('!'));
    let attribute = attribute.and_then(|it| it.strip_prefix('[')).filter(|it| !it.contains(']'));

    let defined = |namespace, kind| {
        let mentions =
            index.mentions.iter().filter(|it| it.is_definition && it.namespace == namespace);
        items(mentions.map(|mention| &*mention.name.text), kind)
    };
    let declared = |wanted: fn(Declares) -> bool, kind| {
        items(
            index.declarations.iter().filter(|it| wanted(it.declares)).map(|it| &*it.name.text),
            kind,
        )
    };
    let tokens = || declared(|it| it == Declares::Token, Kind::CONSTANT);
    let mut offered = match attribute {
        Some(it) if it.starts_with("allow(") => items(WARNINGS.iter().copied(), Kind::VALUE),
        Some(it) if it.starts_with("push(") => {
            [defined(Namespace::Mode, Kind::MODULE), items(["main"], Kind::MODULE)].concat()
        }
        Some("contextual(") => items(["immediate", "fallback"], Kind::VALUE),
        Some(it) if it.contains(['(', '=']) => Vec::new(),
        Some(_) => items(ATTRIBUTES.split(' '), Kind::PROPERTY),
        None if line.ends_with("(?&") => {
            [defined(Namespace::Fragment, Kind::CONSTANT), tokens()].concat()
        }
        None if line.trim_start().starts_with("//") => Vec::new(),
        None if line.ends_with('@') => [
            defined(Namespace::Flag, Kind::VARIABLE),
            items(["error", "newline", "space", "trivia"], Kind::VARIABLE),
        ]
        .concat(),
        None if line.ends_with("<+") || line.ends_with("<-") => {
            defined(Namespace::Flag, Kind::VARIABLE)
        }
        None => {
            let layout = ["NEWLINE", "INDENT", "DEDENT"]
                .into_iter()
                .filter(|_| loaded.syntax.indent.is_some());
            let mut all = declared(|it| matches!(it, Declares::Rule(_)), Kind::FUNCTION);
            all.extend([tokens(), items(layout.chain(["ENDMARKER"]), Kind::CONSTANT)].concat());
            // A rule that is half written has no end, so the last one that has started counts.
            let mut earlier =
                index.declarations.iter().filter(|it| it.span.source == cursor.span.source);
            if let Some(Declares::Rule(rule)) =
                earlier.rfind(|it| it.span < cursor.span).map(|it| it.declares)
            {
                all.extend(defined(Namespace::Parameter(rule), Kind::TYPE_PARAMETER));
            }
            if line.trim().is_empty() || line.trim_end().ends_with([';', ']', '{']) {
                all.extend(items(KEYWORDS.split(' '), Kind::KEYWORD));
            }
            all
        }
    };
    offered.sort_by(|a, b| a.label.cmp(&b.label));
    offered.dedup_by(|a, b| a.label == b.label);
    offered
}

fn items<'a>(labels: impl IntoIterator<Item = &'a str>, kind: Kind) -> Vec<CompletionItem> {
    let item = |label: &str| CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        ..Default::default()
    };
    labels.into_iter().map(item).collect()
}
