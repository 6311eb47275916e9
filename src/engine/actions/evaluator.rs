//! Turns the driver's moves into calls of the actions.

use alloc::vec::Vec;

use pgen_core::table::{NONE, Production, Tables, UnitNode};

use super::children::{Child, Children, Extent, push};
use super::waiting::{Job, Waiting};
use super::{Actions, Failed, RoleUse};
use crate::engine::driver::{Consumer, Driver, Frames, Mark, Output, Stop};
use crate::engine::lexer::{Short, StoredToken, Terminal, TokenList};
use crate::engine::pile::Pile;
use crate::engine::store::Labeller;

/// Where an evaluator lists children until they are many.
#[derive(Default)]
pub(crate) struct ChildRoom([Child; 8]);

pub(crate) struct Evaluator<'a, 'input, A, C: ?Sized> {
    tables: &'static Tables,
    text: &'input str,
    actions: &'a mut A,
    context: &'a mut C,
    /// The listed children of the open nodes. A [`Mark`] is an offset in the text and an index
    /// here.
    children: Pile<'a, Child>,
    /// Where that lies which was completed last. It ends where the last token does.
    extent: Extent,
    /// Its symbol.
    symbol: u16,
    /// Whether labels can be known late, so that a role does not tell whether a child is needed.
    lists_all: bool,
    /// How many of the list's tokens have been taken.
    taken: usize,
    /// The nodes with one child that are yet to end. The vector is kept to be used again.
    unit_nodes: Vec<(u16, u16)>,
    labeller: Labeller<usize>,
    waiting: Waiting,
    /// Once this is set, no action runs.
    pub failure: Option<Failed>,
}

impl<'a, 'input, A: Actions<'input, C>, C: ?Sized> Evaluator<'a, 'input, A, C> {
    #[inline(always)]
    pub fn new(
        tables: &'static Tables,
        text: &'input str,
        actions: &'a mut A,
        context: &'a mut C,
        room: &'a mut ChildRoom,
    ) -> Self {
        Evaluator {
            tables,
            text,
            actions,
            context,
            children: Pile::new(&mut room.0),
            extent: Extent::default(),
            symbol: 0,

            lists_all: tables.label_arcs.count() > 0,
            taken: 0,
            unit_nodes: Vec::new(),
            labeller: Labeller::default(),
            waiting: Waiting::default(),
            failure: None,
        }
    }

    /// Runs `driver` on `terminals` from `next` on. The first of `tokens` starts at `start`.
    #[inline]
    fn run(
        &mut self,
        driver: &mut Driver<Frames>,
        tokens: &[StoredToken],
        start: u32,
        terminals: &[Terminal],
        next: &mut usize,
    ) -> Stop {
        let stop = driver.run(terminals, next, &mut Evaluating { evaluator: self, tokens, start });
        if let Some(last) = terminals[..*next].last() {
            self.taken = last.index as usize + 1;
        }
        if self.failure.is_some() { Stop::Failed } else { stop }
    }

    #[inline(always)]
    fn place(&mut self, role: u16) {
        let RoleUse { stack, is_listed, is_dropped, .. } = A::ROLES[usize::from(role)];
        if let Some((kind, inner)) = self.unit_node(role) {
            if self.unit_node(inner).is_some() {
                self.finish_chain(inner);
            }
            self.finish_unit_node(kind, inner);
        }
        if is_listed || self.lists_all {
            self.list_last(role);
        } else if is_dropped {
            self.discard(stack);
        }
    }

    #[inline(always)]
    fn list_last(&mut self, role: u16) {
        self.children.push(Child { extent: self.extent, symbol: self.symbol, role });
    }

    /// The kind of the outermost node with one child that lies between `role` and what was
    /// completed last, and the role of that child.
    #[inline(always)]
    fn unit_node(&self, role: u16) -> Option<(u16, u16)> {
        // The constant spares most tokens and nodes the look-up.
        let asked = A::ROLES[usize::from(role)].symbol;
        if asked == NONE || asked == self.symbol {
            return None;
        }
        let UnitNode { production, role } = self.tables.unit_node(role, self.symbol)?;
        Some((self.tables.productions.get(production.into()).kind, role))
    }

    /// Ends the unit nodes from `role` inwards, the innermost first.
    #[inline(never)]
    fn finish_chain(&mut self, mut role: u16) {
        while let Some(unit_node @ (kind, inner)) = self.unit_node(role) {
            if A::ACTS[usize::from(kind)] {
                push(&mut self.unit_nodes, unit_node);
            }
            role = inner;
        }
        while let Some((kind, role)) = self.unit_nodes.pop() {
            self.finish_unit_node(kind, role);
        }
    }

    #[inline(always)]
    fn finish_unit_node(&mut self, kind: u16, role: u16) {
        if A::ACTS[usize::from(kind)] {
            self.list_last(role);
            self.finish(kind, self.children.len() - 1);
        }
    }

    #[inline(always)]
    fn node(&mut self, production: u16, start: Mark) {
        let (production, first) =
            (self.tables.productions.get(production.into()), start.node as usize);
        if production.labels != NONE {
            self.relabel(production, first);
        }
        (self.extent, self.symbol) =
            (Extent::new(start.token, self.extent.end()), production.symbol);
        if A::SEES_EMPTY_NODES && !self.extent.is_in_a_gap() {
            self.waiting.forget_frames();
            self.catch_up(self.extent.end());
        }
        if A::ACTS[usize::from(production.kind)] {
            self.finish(production.kind, first);
        } else {
            self.children.truncate(first);
        }
    }

    #[inline(never)]
    fn relabel(&mut self, production: Production, first: usize) {
        let (tables, children) = (self.tables, self.children.tail(first));
        let symbols =
            children.iter().map(|child| match tables.roles.get(child.role.into()).symbol {
                NONE => child.symbol,
                rule => rule,
            });
        for (index, role) in self.labeller.roles(tables, production, &mut symbols.enumerate()) {
            children[index].role = role;
        }
    }

    /// Ends the node that was completed last, and has the children from `first` on.
    #[inline(always)]
    fn finish(&mut self, kind: u16, first: usize) {
        if A::SEES_EMPTY_NODES && self.extent.is_in_a_gap() {
            self.waiting.jobs.push(Job::Finish(kind, self.children.tail(first).to_vec()));
            self.children.truncate(first);
        } else {
            self.act(kind, first, self.extent);
        }
    }

    #[inline(never)]
    fn act(&mut self, kind: u16, first: usize, extent: Extent) {
        if self.failure.is_none() {
            let (text, listed) = (self.text, self.children.tail(first));
            let children = Children { text, listed, uses: A::ROLES, extent };
            if let Err(failure) = self.actions.finish(kind, children, self.context) {
                self.failure = Some(Failed { failure, span: extent.span() });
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
                    let at = if index < leading { self.extent.end() } else { next };
                    let first = self.children.len();
                    children.into_iter().for_each(|child| self.children.push(child));
                    self.act(kind, first, Extent::new(at, at));
                }
            }
        }
    }
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Consumer for Evaluator<'_, 'input, A, C> {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        self.run(driver, &list.tokens, list.start, &list.terminals, next)
    }

    #[inline]
    fn consume_short(
        &mut self,
        driver: &mut Driver<Frames>,
        short: &Short,
        next: &mut usize,
    ) -> Stop {
        self.run(driver, short.tokens(), 0, short.terminals(), next)
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        list.forget(core::mem::take(&mut self.taken));
        true
    }
}

struct Evaluating<'a, E> {
    evaluator: &'a mut E,
    tokens: &'a [StoredToken],
    /// Where the first of them starts.
    start: u32,
}

impl<E> Evaluating<'_, E> {
    #[inline(always)]
    fn start_of(&self, terminal: Terminal) -> u32 {
        self.tokens.get((terminal.index as usize).wrapping_sub(1)).map_or(self.start, |it| it.end)
    }
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Output
    for Evaluating<'_, Evaluator<'_, 'input, A, C>>
{
    #[inline(always)]
    fn place(&mut self, role: u16) {
        self.evaluator.place(role);
    }

    fn place_root(&mut self, role: u16) {
        self.evaluator.place(role);
        self.evaluator.catch_up(self.evaluator.extent.end());
    }

    #[inline(always)]
    fn mark(&mut self, terminal: Terminal, height: usize) -> Mark {
        if A::SEES_EMPTY_NODES {
            self.evaluator.waiting.mark(height);
        }
        Mark { token: self.start_of(terminal), node: self.evaluator.children.len() as u32 }
    }

    #[inline(always)]
    fn token(&mut self, terminal: Terminal, _: u16) {
        let (start, end) = (self.start_of(terminal), self.tokens[terminal.index as usize].end);
        if A::SEES_EMPTY_NODES {
            self.evaluator.catch_up(start);
            self.evaluator.waiting.forget_frames();
        }
        (self.evaluator.extent, self.evaluator.symbol) = (Extent::new(start, end), terminal.kind);
    }

    #[inline(always)]
    fn node(&mut self, production: u16, start: Mark) {
        self.evaluator.node(production, start);
    }

    fn retag(&mut self, _: Terminal) {}
}
