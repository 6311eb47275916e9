//! Hover texts and the outline.

use lsp_types::{DocumentSymbol, Hover, HoverContents, MarkupContent, MarkupKind, SymbolKind};
use pgen_core::source::Span;
use pgen_core::syntax::Name;

use super::grammar::Grammar;
use super::navigate::Cursor;
use crate::doc::first::First;
use crate::editor::index::{Declares, text_at};

/// The declaration of the name at the cursor, and a rule's FIRST set.
pub fn hover(cursor: &Cursor<'_>) -> Option<Hover> {
    let Grammar { index, loaded, first, .. } = cursor.grammar;
    let definition = index.like(cursor.mention()?).find(|it| it.is_definition)?;
    let declaration = index.declarations.iter().find(|it| it.name.span == definition.name.span)?;
    let docs = declaration.docs.iter().flat_map(|doc| doc.split('\n'));
    let mut text: String = docs.map(|line| format!("///{line}\n")).collect();
    text += text_at(&loaded.sources, declaration.span);
    let mut value = code_block("pgen", &text.replace("\r\n", "\n"));
    if let Declares::Rule(_) = declaration.declares
        && let Some(First { tokens, is_nullable }) = first.get(&declaration.name.text)
    {
        let nothing = if *is_nullable { " (it can also match nothing)" } else { "" };
        value += &format!("\n\nFIRST{nothing}:\n\n{}", code_block("text", &tokens.join(" ")));
    }
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: cursor.name_range() })
}

/// The fence is longer than any in `text`, so that nothing in a grammar is taken for Markdown.
fn code_block(language: &str, text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

/// The declarations in the cursor's file. A rule has its kinds under it.
pub fn outline(cursor: &Cursor<'_>) -> Vec<DocumentSymbol> {
    let (Grammar { index, loaded, .. }, places) =
        (cursor.grammar, cursor.grammar.places(cursor.documents));
    #[allow(deprecated, reason = "the struct cannot be made without that field")]
    let symbol = |name: &Name, span: Span, kind, children| DocumentSymbol {
        name: name.text.clone(),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: places.range(span),
        selection_range: places.range(name.span),
        children,
    };
    let kinds = |rule: usize| {
        let kinds = loaded.syntax.rules[rule].alternatives.iter().filter_map(|it| {
            let kind = it.kind.as_ref()?;
            Some(symbol(kind, it.body.span.to(kind.span), SymbolKind::ENUM_MEMBER, None))
        });
        kinds.collect()
    };
    let own = index.declarations.iter().filter(|it| it.span.source == cursor.span.source);
    let symbols = own.map(|it| match it.declares {
        Declares::Rule(rule) => symbol(&it.name, it.span, SymbolKind::FUNCTION, Some(kinds(rule))),
        Declares::Token => symbol(&it.name, it.span, SymbolKind::CONSTANT, None),
        Declares::Fragment => symbol(&it.name, it.span, SymbolKind::STRING, None),
    });
    symbols.collect()
}
