//! From bytes and problems to the protocol's positions, diagnostics and edits.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{self as lsp, CodeAction, CodeActionKind, DiagnosticSeverity, Position, Uri};
use pgen::Lines;
use pgen_core::source::Span;

use crate::editor::problem::{Problem, Severity};

/// Lines from 0, and columns in UTF-16 units. A position that is out of range is moved into it.
pub struct Positions<'a> {
    lines: Lines<'a>,
    /// The columns of the client's first line that come before the text.
    shift: u32,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, has_mark: bool) -> Positions<'a> {
        Positions { lines: Lines::new(text), shift: has_mark.into() }
    }

    pub fn position(&self, offset: usize) -> Position {
        let (line, column) = self.lines.locate_utf16(offset);
        Position::new(line as u32 - 1, column as u32 - 1 + if line == 1 { self.shift } else { 0 })
    }

    pub fn range(&self, range: Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(range.start), self.position(range.end))
    }

    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let column = character.saturating_sub(if line == 0 { self.shift } else { 0 });
        self.lines.offset_utf16(line.saturating_add(1) as usize, column.saturating_add(1) as usize)
    }

    pub fn offsets(&self, range: lsp::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }
}

/// The address and the positions of each source that a span can be in.
pub struct Places<'a>(pub Vec<(Option<Uri>, Positions<'a>)>);

impl Places<'_> {
    pub fn location(&self, span: Span) -> Option<lsp::Location> {
        let (uri, positions) = self.0.get(span.source)?;
        Some(lsp::Location::new(uri.clone()?, positions.range(span.start..span.end)))
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        self.0.get(span.source).map(|it| it.1.range(span.start..span.end)).unwrap_or_default()
    }

    pub fn diagnostic(&self, problem: &Problem) -> lsp::Diagnostic {
        let related = problem.related.iter().filter_map(|(span, message)| {
            let (location, message) = (self.location(*span)?, message.clone());
            Some(lsp::DiagnosticRelatedInformation { location, message })
        });
        lsp::Diagnostic {
            range: self.range(problem.span),
            severity: Some(match problem.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Info => DiagnosticSeverity::INFORMATION,
            }),
            code: problem.name.map(|name| lsp::NumberOrString::String(name.to_owned())),
            source: Some("pgen".to_owned()),
            message: problem.message.clone(),
            related_information: Some(related.collect()),
            ..lsp::Diagnostic::default()
        }
    }

    /// The fixes of the problems on the lines of `range` in `source`. Whole lines count, since a
    /// missing token has no place to put the cursor on.
    pub fn quick_fixes(
        &self,
        problems: &[Problem],
        source: usize,
        range: lsp::Range,
    ) -> Vec<CodeAction> {
        let is_near = |span: Span| {
            let lsp::Range { start, end } = self.range(span);
            span.source == source && start.line <= range.end.line && range.start.line <= end.line
        };
        let near = problems.iter().filter(|problem| is_near(problem.span));
        let fixes = near.flat_map(|problem| problem.fixes.iter().map(move |fix| (problem, fix)));
        let actions = fixes.filter_map(|(problem, fix)| {
            let edits = fix.edits.iter().map(|(span, text)| Some((self.location(*span)?, &**text)));
            Some(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![self.diagnostic(problem)]),
                edit: Some(workspace_edit(edits.collect::<Option<Vec<_>>>()?)),
                ..CodeAction::default()
            })
        });
        actions.collect()
    }
}

pub fn workspace_edit<'a>(
    edits: impl IntoIterator<Item = (lsp::Location, &'a str)>,
) -> lsp::WorkspaceEdit {
    let mut files = BTreeMap::new();
    for (lsp::Location { uri, range }, text) in edits {
        let (_, edits) = files.entry(uri.to_string()).or_insert((uri, Vec::new()));
        edits.push(lsp::TextEdit::new(range, text.to_owned()));
    }
    lsp::WorkspaceEdit::new(files.into_values().collect())
}
