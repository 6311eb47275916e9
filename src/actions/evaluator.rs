//! Turns the driver's moves into calls of the actions.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_core::table::{Form, NONE, Tables, Wrapper};

use super::children::{Child, Children};
use super::waiting::{Job, Waiting};
use super::{Actions, Failed, SlotUse};
use crate::driver::{Consumer, Frames, Machine, Mark, Output, Stop};
use crate::lexer::{TokenList, Word};
use crate::tree::{Labeller, wrapper};

pub(super) struct Evaluator<'a, 'input, A, C: ?Sized> {
    tables: &'static Tables,
    text: &'input str,
    actions: &'a mut A,
    context: &'a mut C,
    /// The listed children of the open nodes. A [`Mark`] is an offset in the text and an index here.
    children: Vec<Child>,
    /// What was completed last. It ends where the last token does.
    last: Child,
    /// Whether labels can be known late, so that a slot does not tell whether a child is needed.
    lists_all: bool,
    /// How many of the list's tokens have been taken.
    taken: usize,
    /// The nodes with one child that are yet to end. The vector is kept to be used again.
    wrappers: Vec<Wrapper>,
    labeller: Labeller<usize>,
    waiting: Waiting,
    /// Once this is set, no action runs.
    pub failure: Option<Failed>,
}

impl<'a, 'input, A: Actions<'input, C>, C: ?Sized> Evaluator<'a, 'input, A, C> {
    pub fn new(
        tables: &'static Tables,
        text: &'input str,
        actions: &'a mut A,
        context: &'a mut C,
    ) -> Self {
        Evaluator {
            tables,
            text,
            actions,
            context,
            children: Vec::new(),
            last: Child::default(),
            lists_all: tables.label_arcs.count() > 0,
            taken: 0,
            wrappers: Vec::new(),
            labeller: Labeller::default(),
            waiting: Waiting::default(),
            failure: None,
        }
    }

    #[inline(always)]
    fn place(&mut self, slot: u16) {
        if let Some(outermost) = wrapper(self.tables, slot, self.last.symbol) {
            self.finish_wrappers(outermost);
        }
        let SlotUse(stack, is_listed, is_dropped) = A::SLOTS[usize::from(slot)];
        if is_listed || self.lists_all {
            self.children.push(Child { slot, ..self.last });
        } else if is_dropped {
            self.discard(stack);
        }
    }

    /// Ends the nodes that have nothing in them but what was completed last, from the inside.
    #[inline(always)]
    fn finish_wrappers(&mut self, mut outer: Wrapper) {
        while let Some(inner) = wrapper(self.tables, outer.slot, self.last.symbol) {
            if A::ACTS[usize::from(self.tables.forms.get(outer.form.into()).kind)] {
                self.wrappers.push(outer);
            }
            outer = inner;
        }
        loop {
            let kind = self.tables.forms.get(outer.form.into()).kind;
            if A::ACTS[usize::from(kind)] {
                self.children.push(Child { slot: outer.slot, ..self.last });
                self.finish(kind, self.children.len() - 1);
            }
            let Some(next) = self.wrappers.pop() else { break };
            outer = next;
        }
    }

    #[inline(always)]
    fn node(&mut self, form: u16, start: Mark) {
        let (form, first) = (self.tables.forms.get(form.into()), start.node as usize);
        if form.labels != NONE {
            self.relabel(form, first);
        }
        (self.last.start, self.last.symbol) = (start.token, form.symbol);
        if A::SEES_EMPTY_NODES && self.last.start <= self.last.end {
            self.waiting.forget_frames();
            self.catch_up(self.last.end);
        }
        if A::ACTS[usize::from(form.kind)] {
            self.finish(form.kind, first);
        } else {
            self.children.truncate(first);
        }
    }

    #[inline(never)]
    fn relabel(&mut self, form: Form, first: usize) {
        let (tables, children) = (self.tables, &mut self.children[first..]);
        let symbols =
            children.iter().map(|child| match tables.slots.get(child.slot.into()).symbol {
                NONE => child.symbol,
                rule => rule,
            });
        for (index, slot) in self.labeller.slots(tables, form, &mut symbols.enumerate()) {
            children[index].slot = slot;
        }
    }

    /// Ends the node that has the span of `last`, and the children from `first` on.
    #[inline(always)]
    fn finish(&mut self, kind: u16, first: usize) {
        let Child { start, end, .. } = self.last;
        if A::SEES_EMPTY_NODES && start > end {
            self.waiting.jobs.push(Job::Finish(kind, self.children.split_off(first)));
        } else {
            self.act(kind, first, start.min(end) as usize..end as usize);
        }
    }

    #[inline(never)]
    fn act(&mut self, kind: u16, first: usize, span: Range<usize>) {
        if self.failure.is_none() {
            let (text, listed) = (self.text, &mut self.children[first..]);
            let children = Children { text, listed, uses: A::SLOTS, span: span.clone() };
            if let Err(failure) = self.actions.finish(kind, children, self.context) {
                self.failure = Some(Failed { failure, span });
            }
        }
        self.children.truncate(first);
    }

    #[inline(never)]
    fn discard(&mut self, stack: u16) {
        if self.waiting.jobs.is_empty() {
            self.actions.discard(stack);
        } else {
            self.waiting.jobs.push(Job::Discard(stack));
        }
    }

    /// Does the jobs that have waited. `next` is where the token starts that some of them may lead.
    #[inline(always)]
    fn catch_up(&mut self, next: u32) {
        if !self.waiting.jobs.is_empty() {
            self.do_jobs(next);
        }
    }

    #[cold]
    fn do_jobs(&mut self, next: u32) {
        let (jobs, leading) = self.waiting.take();
        for (index, job) in jobs.into_iter().enumerate() {
            match job {
                Job::Discard(stack) => self.actions.discard(stack),
                Job::Finish(kind, children) => {
                    let at = if index < leading { self.last.end } else { next } as usize;
                    let first = self.children.len();
                    self.children.extend(children);
                    self.act(kind, first, at..at);
                }
            }
        }
    }
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Consumer for Evaluator<'_, 'input, A, C> {
    fn consume(
        &mut self,
        machine: &mut Machine<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        let stop = machine.run(&list.words, next, &mut Evaluating { evaluator: self, list });
        if let Some(word) = next.checked_sub(1).map(|last| list.words[last]) {
            self.taken = word.index as usize + 1;
        }
        if self.failure.is_some() { Stop::Failed } else { stop }
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        list.forget(core::mem::take(&mut self.taken));
        true
    }
}

struct Evaluating<'a, E> {
    evaluator: &'a mut E,
    list: &'a TokenList,
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Output
    for Evaluating<'_, Evaluator<'_, 'input, A, C>>
{
    #[inline(always)]
    fn place(&mut self, slot: u16) {
        self.evaluator.place(slot);
    }

    fn place_root(&mut self, slot: u16) {
        self.evaluator.place(slot);
        self.evaluator.catch_up(self.evaluator.last.end);
    }

    #[inline(always)]
    fn mark(&mut self, word: Word, height: usize) -> Mark {
        if A::SEES_EMPTY_NODES {
            self.evaluator.waiting.mark(height);
        }
        let start = self.list.start_of(word.index as usize);
        Mark { token: start as u32, node: self.evaluator.children.len() as u32 }
    }

    #[inline(always)]
    fn token(&mut self, word: Word, _: u16) {
        let index = word.index as usize;
        let (start, end) = (self.list.start_of(index) as u32, self.list.tokens[index].end);
        if A::SEES_EMPTY_NODES {
            self.evaluator.catch_up(start);
            self.evaluator.waiting.forget_frames();
        }
        self.evaluator.last = Child { start, end, symbol: word.kind, slot: 0 };
    }

    #[inline(always)]
    fn node(&mut self, form: u16, start: Mark) {
        self.evaluator.node(form, start);
    }

    fn retag(&mut self, _: Word) {}
}
