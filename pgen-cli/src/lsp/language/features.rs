//! What can be told of a document from its tree alone.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{
    self as lsp, CodeActionResponse, CompletionItem, CompletionItemKind, FoldingRange,
    FoldingRangeKind, Position, SelectionRange, SemanticToken, SemanticTokens, TextEdit,
};

use crate::editor::highlight::{self, Class};
use crate::editor::problem::{self, Problem};
use crate::lsp::convert::Places;
use crate::lsp::documents::Document;
use crate::runtime::{Runtime, Tree};

/// A selection grows at most this often. The ranges nest in JSON, and clients limit its depth.
const SELECTIONS: usize = 100;

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub runtime: &'a Runtime,
    pub document: &'a Document,
}

impl<'a> Input<'a> {
    pub fn diagnostics(self) -> Vec<lsp::Diagnostic> {
        let places = self.places();
        self.problems().iter().map(|problem| places.diagnostic(problem)).collect()
    }

    pub fn quick_fixes(self, range: lsp::Range) -> CodeActionResponse {
        self.places().quick_fixes(&self.problems(), 0, range).into_iter().map(Into::into).collect()
    }

    /// The keywords that the parser can take at `position`.
    pub fn keywords(self, position: Position) -> Vec<CompletionItem> {
        let (text, positions) = (&self.document.text, self.document.positions());
        let completion = self.runtime.complete(text.as_bytes(), positions.offset(position));
        let Ok(completion) = completion else { return Vec::new() };
        let tokens = &self.runtime.analysis.grammar.tokens;
        let texts =
            completion.candidates().filter_map(|it| tokens[usize::from(it.token())].text.as_ref());
        let mut words: Vec<_> = texts.filter(|text| text.contains(char::is_alphabetic)).collect();
        words.sort();
        words.dedup();
        let range = positions.range(completion.range());
        let item = |word: &String| CompletionItem {
            label: word.clone(),
            kind: Some(CompletionItemKind::KEYWORD),
            text_edit: Some(TextEdit::new(range, word.clone()).into()),
            ..CompletionItem::default()
        };
        words.into_iter().map(item).collect()
    }

    pub fn semantic_tokens(self) -> Option<SemanticTokens> {
        let (text, positions) = (&self.document.text, self.document.positions());
        let (mut data, mut last) = (Vec::new(), Position::default());
        for (span, class) in highlight::of(&self.tree()?, text, &self.runtime.analysis.grammar) {
            // Not every client takes a token of several lines.
            let mut offset = span.start;
            for line in text[span].split(['\r', '\n']) {
                if !line.is_empty() {
                    let start = positions.position(offset);
                    let from = if start.line == last.line { last.character } else { 0 };
                    data.push(SemanticToken {
                        delta_line: start.line - last.line,
                        delta_start: start.character - from,
                        length: line.encode_utf16().count() as u32,
                        token_type: class as u32,
                        token_modifiers_bitset: 0,
                    });
                    last = start;
                }
                offset += line.len() + 1;
            }
        }
        Some(SemanticTokens { result_id: None, data })
    }

    /// For each line, the innermost node or the comment that starts in it and ends in a later one.
    pub fn folds(self) -> Option<Vec<FoldingRange>> {
        let (tree, positions) = (self.tree()?, self.document.positions());
        let highlights = highlight::of(&tree, &self.document.text, &self.runtime.analysis.grammar);
        let (comments, code): (Vec<_>, Vec<_>) =
            highlights.into_iter().partition(|(_, class)| matches!(class, Class::Comment));
        // A node can start or end with line ends, which are no part of its fold.
        let visible = |span: Range<usize>| {
            let first = code.partition_point(|(token, _)| token.start < span.start);
            let tokens =
                code.get(first..code.partition_point(|(token, _)| token.end <= span.end))?;
            Some(tokens.first()?.0.start..tokens.last()?.0.end)
        };
        // The root is the whole file, which is worth a fold only if it is bracketed.
        let is_list = tree
            .root()
            .children()
            .next()
            .and_then(|it| it.as_token())
            .is_none_or(|it| is_blank(it.text()));
        let nodes = tree.root().descendants().skip(is_list.into());
        let nodes = nodes.filter_map(|node| Some((visible(node.span())?, None)));
        let comments =
            comments.into_iter().map(|(span, _)| (span, Some(FoldingRangeKind::Comment)));

        let mut folds = BTreeMap::new();
        for (span, kind) in comments.chain(nodes) {
            let [start_line, end_line] =
                [span.start, span.end - 1].map(|it| positions.position(it).line);
            if start_line < end_line {
                folds.insert(
                    start_line,
                    FoldingRange { start_line, end_line, kind, ..Default::default() },
                );
            }
        }
        Some(folds.into_values().collect())
    }

    /// For each position, its token and then the nodes around that.
    pub fn selections(self, wanted: &[Position]) -> Option<Vec<SelectionRange>> {
        let (tree, positions) = (self.tree()?, self.document.positions());
        let selection = |&position: &Position| {
            let offset = positions.offset(position);
            // At the end of a word, the word is meant and not the blank after it.
            let near = [offset, offset.saturating_sub(1)].map(|it| tree.token_at(it));
            let leaf = near.into_iter().flatten().min_by_key(|leaf| is_blank(leaf.text()));
            let mut spans = Vec::from_iter(leaf.map(|leaf| leaf.span()));
            let nodes =
                leaf.iter().flat_map(|it| [it.parent()].into_iter().chain(it.parent().ancestors()));
            for span in nodes
                .map(|node| node.span())
                .take(SELECTIONS)
                .chain(std::iter::once(0..tree.text().len()))
            {
                if spans
                    .last()
                    .is_none_or(|it| *it != span && span.start <= it.start && it.end <= span.end)
                {
                    spans.push(span);
                }
            }
            let nested = spans.into_iter().rfold(None, |parent: Option<SelectionRange>, span| {
                Some(SelectionRange { range: positions.range(span), parent: parent.map(Box::new) })
            });
            nested.unwrap_or_default()
        };
        Some(wanted.iter().map(selection).collect())
    }

    fn tree(self) -> Option<Tree<'a>> {
        self.runtime.recover(self.document.text.as_bytes()).tree.ok()
    }

    fn problems(self) -> Vec<Problem> {
        let text = &self.document.text;
        problem::of_input(self.runtime, text, &self.runtime.recover(text.as_bytes()))
    }

    fn places(self) -> Places<'a> {
        Places(vec![(Some(self.document.uri.clone()), self.document.positions())])
    }
}

/// Blanks outside ASCII count too.
fn is_blank(token: &[u8]) -> bool {
    str::from_utf8(token).is_ok_and(|text| text.trim().is_empty())
}
