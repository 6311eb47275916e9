//! Reports the driver's moves one by one, for `pgen parse --trace`.

use core::ops::Range;

use pgen_core::table::Tables;

use super::{Consumer, Frames, Machine, Mark, Output, Stop, pump};
use crate::grammar::Language;
use crate::lexer::{MAX_INPUT, Scanner, TokenList, Word};
use crate::tree::wrappers;

/// A move of the parser.
#[derive(Clone, Debug, PartialEq)]
pub enum Trace {
    /// The token that comes next starts one or more nodes. This many frames are under theirs.
    Push(usize),
    /// A token of this kind is taken.
    Shift(u16, Range<usize>),
    /// A node of this kind is complete. This many frames are under its own.
    Pop(u16, usize),
}

/// Parses `text`, calls `report` with each move up to the first error, and says if there was none.
pub fn trace(
    language: &'static Language,
    start: usize,
    text: &str,
    report: &mut dyn FnMut(Trace),
) -> bool {
    let machine = Machine::new(&language.tables, start, u32::MAX - 1);
    let mut tracer = Tracer { tables: &language.tables, report, last: (0, 0), height: 0 };
    text.len() <= MAX_INPUT
        && pump(language, text, Scanner::new(language, text), machine, &mut tracer).is_some()
}

struct Tracer<'a> {
    tables: &'static Tables,
    report: &'a mut dyn FnMut(Trace),
    /// The symbol that was completed last, and the height of its frame.
    last: (u16, usize),
    height: usize,
}

struct Tracing<'a, 'r> {
    tracer: &'a mut Tracer<'r>,
    list: &'a TokenList,
}

impl Consumer for Tracer<'_> {
    fn consume(
        &mut self,
        machine: &mut Machine<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        machine.run(&list.words, next, &mut Tracing { tracer: self, list })
    }

    fn prepare(&mut self, _: &mut TokenList) -> bool {
        true
    }
}

impl Output for Tracing<'_, '_> {
    fn place(&mut self, slot: u16) {
        let Tracer { tables, report, last: (symbol, height), .. } = self.tracer;
        let forms: alloc::vec::Vec<_> = wrappers(tables, slot, *symbol).collect();
        forms.iter().rev().for_each(|form| report(Trace::Pop(form.kind, *height)));
    }

    fn mark(&mut self, _: Word, height: usize) -> Mark {
        self.tracer.height = height - 1;
        Mark { token: 0, node: self.tracer.height as u32 }
    }

    fn pushed(&mut self) {
        (self.tracer.report)(Trace::Push(self.tracer.height));
    }

    fn token(&mut self, word: Word, _: u16) {
        let index = word.index as usize;
        self.tracer.last = (word.kind, self.tracer.height);
        (self.tracer.report)(Trace::Shift(
            word.kind,
            self.list.start_of(index)..self.list.start_of(index + 1),
        ));
    }

    fn node(&mut self, form: u16, start: Mark) {
        let (tables, height) = (self.tracer.tables, start.node as usize);
        let form = tables.forms.get(form.into());
        self.tracer.last = (tables.header().significant + form.rule, height);
        (self.tracer.report)(Trace::Pop(form.kind, height));
    }

    fn retag(&mut self, _: Word) {}
}
