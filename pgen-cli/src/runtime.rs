//! Runs the library's driver on tables that were made just now.
//!
//! A grammar's `#[scan]` and `#[when]` functions are not compiled into this program. Stand-ins
//! note the call, and a parse during which one was called is thrown away. Every other parse is
//! what the real functions would have given too.

use std::cell::Cell;

use pgen::__private::{Coming, Dynamic, Guard, Language, Scan, Tables};
use pgen::Parser;
use pgen_core::check::{Checked, Symbol};
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Name;

use crate::failure::{Failure, Outcome};
use crate::grammar::Loaded;
use crate::report;

pub type Tree<'s> = pgen::Tree<'s, Dynamic>;

pub struct Runtime {
    pub analysis: Analysis,
    /// The number of the rule that inputs start with.
    pub start_rule: usize,
    parser: Parser<Dynamic>,
}

/// The first call of a function that the command does not have.
#[derive(Clone, Copy)]
pub enum Call {
    /// With this many bytes left.
    Scan(usize),
    /// At this offset, unless the input has ended.
    When(Option<usize>),
}

thread_local! {
    // The driver takes plain function pointers, so the stand-ins have nowhere else to write.
    static FIRST_CALL: Cell<Option<Call>> = const { Cell::new(None) };
}

impl Runtime {
    /// Compiles the grammar, and warns of what it cannot do without the program around it.
    pub fn new(grammar: &mut Loaded, start: Option<&str>) -> Outcome<Runtime> {
        let start = start.map_or(Ok(0), |rule| grammar.start_with(rule))?;
        let (analysis, compiled) = grammar.compile()?;
        check_patterns(&analysis.grammar, grammar.syntax.implicit_tokens)?;
        let Checked { scans, guards, starts, .. } = &analysis.grammar;
        for (attribute, paths) in [("scan", scans), ("when", guards)] {
            if !paths.is_empty() {
                report::warning(&format!(
                    "the command cannot call Rust functions, so it handles only inputs that do \
                     not need {}",
                    functions(attribute, paths)
                ));
            }
        }
        let language = Box::leak(Box::new(Language {
            tables: Tables::decode(compiled.tables.leak()),
            scans: vec![scan as Scan; scans.len()].leak(),
            guards: vec![guard as Guard; guards.len()].leak(),
        }));
        let start_rule = starts[start];
        Ok(Runtime { analysis, start_rule, parser: Parser::with_language(language, start) })
    }

    /// What `parse` makes of the parser, unless that needs one of the grammar's functions.
    pub fn run<T>(&self, parse: impl FnOnce(&Parser<Dynamic>) -> T) -> Result<T, Call> {
        let result = parse(&self.parser);
        FIRST_CALL.take().map_or(Ok(result), Err)
    }

    /// Says where in `text`, whose name is `file`, a function was needed.
    pub fn explain(&self, call: Call, file: &str, text: &str) -> String {
        let Checked { scans, guards, .. } = &self.analysis.grammar;
        let (offset, functions) = match call {
            Call::Scan(left) => (text.len() - left, functions("scan", scans)),
            Call::When(offset) => (offset.unwrap_or(text.len()), functions("when", guards)),
        };
        let (line, column) = pgen::Lines::new(text).locate(offset);
        format!("{file}:{line}:{column}: this needs {functions}, which the command cannot call")
    }
}

/// Looks for tokens that only an outside lexer produces. A classic file has no lexer at all.
fn check_patterns(grammar: &Checked, is_classic: bool) -> Outcome {
    let mut has_pattern: Vec<_> = grammar.tokens.iter().map(|token| token.built_in).collect();
    grammar.definitions.iter().for_each(|definition| has_pattern[definition.token] = true);
    let names: Vec<_> = (0..grammar.significant)
        .filter(|&token| !has_pattern[token])
        .map(|token| grammar.symbol_name(Symbol::Token(token)))
        .collect();
    let list = report::list(names.iter().map(String::as_str));
    if names.is_empty() {
        Ok(())
    } else if is_classic {
        Err(Failure::Misuse(format!(
            "a classic file does not say what text its tokens have: {list}\n\
             declare them in a .pgen file that has an `include` for this one"
        )))
    } else {
        report::warning(&format!("no input can have {list}, which only an outside lexer produces"));
        Ok(())
    }
}

fn functions(attribute: &str, paths: &[Name]) -> String {
    let mut written: Vec<_> =
        paths.iter().map(|path| format!("`#[{attribute}({})]`", path.text)).collect();
    written.sort();
    written.dedup();
    written.join(" or ")
}

fn scan(rest: &str) -> Option<usize> {
    note(Call::Scan(rest.len()));
    // Nothing after this matters, and one long token is the quickest way to the end.
    Some(rest.len())
}

fn guard(coming: Coming<'_>) -> bool {
    note(Call::When(coming.typed::<Dynamic>().next().map(|token| token.span().start)));
    false
}

fn note(call: Call) {
    FIRST_CALL.set(FIRST_CALL.get().or(Some(call)));
}
