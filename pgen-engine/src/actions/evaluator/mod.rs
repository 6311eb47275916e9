//! Turns the driver's moves into calls of the actions.

use pgen_tables::{NONE, Production, Tables};

mod recovered;

use super::children::{Child, Children, Extent};
use super::depth::{Deep, Depths, Gauge};
use super::waiting::{Job, Waiting};
use super::{Action, Actions, Failed, Failure};
use crate::driver::{Consumer, Driver, Frames, Mark, Output, Stop};
use crate::lexer::{Input, StoredToken, Terminal, TokenList};
use crate::pile::Pile;
use crate::store::{PathRoom, roles};

/// Where an evaluator lists children until they are many.
#[derive(Default)]
pub struct ChildRoom([Child; 8]);

/// Keeps track of where the children are, for a grammar's [`Actions`].
pub struct Evaluator<'a, 'input, A, C: ?Sized> {
    tables: &'static Tables,
    text: Input<'input>,
    /// Where that starts in its stream.
    offset: usize,
    actions: &'a mut A,
    context: &'a mut C,
    /// The listed children of the open nodes. A [`Mark`] is an offset in the text and an index
    /// here.
    children: Pile<'a, Child>,
    /// Where that lies which was completed last. It ends where the last token does.
    extent: Extent,
    /// Its symbol.
    symbol: u16,
    /// How many of the list's tokens have been taken.
    taken: usize,
    waiting: Waiting,
    depths: Depths<'a>,
    /// Once this is set, no action runs.
    pub failure: Option<Failed>,
}

impl<'a, 'input, A: Actions<'input, C>, C: ?Sized> Evaluator<'a, 'input, A, C> {
    #[inline(always)]
    pub fn new(
        tables: &'static Tables,
        (text, offset): (Input<'input>, usize),
        actions: &'a mut A,
        context: &'a mut C,
        room: &'a mut ChildRoom,
        depths: Depths<'a>,
    ) -> Self {
        Evaluator {
            tables,
            text,
            offset,
            actions,
            context,
            children: Pile::new(&mut room.0),
            extent: Extent::default(),
            symbol: 0,
            taken: 0,
            waiting: Waiting::default(),
            depths,
            failure: None,
        }
    }

    /// Makes it ready for one node, after a token that ends at `end`.
    pub(crate) fn start_after(&mut self, end: usize) {
        self.extent = Extent::new(end as u32, end as u32);
    }

    /// Ends that node, which is one of `rule`, and whose span ends at `end`.
    pub(crate) fn end_node(&mut self, rule: u16, end: usize) {
        A::finish_unit_nodes(self, rule);
        self.catch_up(end as u32);
    }

    /// What it has measured, and the deepest value.
    pub(crate) fn depth(&self) -> (Gauge, Deep) {
        (self.depths.gauge, self.depths.values.items().first().copied().unwrap_or_default())
    }

    /// The symbol of what was completed last, inside any nodes with one child.
    #[inline(always)]
    pub fn symbol(&self) -> u16 {
        self.symbol
    }

    /// Lists that as a child which an action will look for.
    #[inline(always)]
    pub fn list(&mut self, role: u16) {
        self.children.push(self.last(role));
    }

    /// The same for one that no action looks for in this role.
    #[inline(always)]
    pub fn pass_over(&mut self, role: u16) {
        if A::NEEDS.labeller {
            self.list(role);
        }
    }

    /// The same for one whose value, the last of `stack`, is not wanted either.
    #[inline(never)]
    pub fn discard(&mut self, role: u16, stack: u16) {
        if A::NEEDS.labeller {
            self.list(role);
        } else if self.waiting.jobs.is_empty() {
            self.actions.discard(stack);
        } else {
            self.waiting.jobs.push(Job::Discard(stack));
        }
    }

    /// Ends a node that has no action, and the children from `first` on.
    #[inline(always)]
    pub fn forget(&mut self, first: usize) {
        self.children.truncate(first);
    }

    /// Ends one that has.
    #[inline(never)]
    pub fn finish<const KIND: u16>(&mut self, first: usize)
    where
        A: Action<'input, C, KIND>,
    {
        if A::SEES_EMPTY_NODES && self.extent.is_in_a_gap() {
            self.waiting.jobs.push(Job::Finish(
                KIND,
                self.children.tail(first).to_vec(),
                self.extent,
            ));
        } else if self.failure.is_none() {
            let (text, listed, extent) = (&self.text, self.children.tail(first), self.extent);
            let (offset, gap) = (self.offset, self.waiting.gap.unwrap_or(extent));
            let children = &mut Children { text, offset, listed, stacks: A::STACKS, extent, gap };
            if let Err(failure) = self.actions.run(children, self.context) {
                self.fail(failure);
            }
        }
        self.forget(first);
    }

    /// The same for a node whose only child was completed last, and needs no place in the list.
    #[inline(never)]
    pub fn finish_unit_node<const KIND: u16, const ROLE: u16>(&mut self)
    where
        A: Action<'input, C, KIND>,
    {
        let listed = &mut [self.last(ROLE)];
        if A::SEES_EMPTY_NODES && self.extent.is_in_a_gap() {
            self.waiting.jobs.push(Job::Finish(KIND, listed.to_vec(), self.extent));
        } else if self.failure.is_none() {
            let (text, extent) = (&self.text, self.extent);
            let (offset, gap) = (self.offset, self.waiting.gap.unwrap_or(extent));
            let children = &mut Children { text, offset, listed, stacks: A::STACKS, extent, gap };
            if let Err(failure) = self.actions.run(children, self.context) {
                self.fail(failure);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, failure: Failure) {
        self.failure = Some(Failed { failure, span: self.extent.span() });
    }

    #[inline(always)]
    fn last(&self, role: u16) -> Child {
        Child { extent: self.extent, symbol: self.symbol, role }
    }

    #[inline(always)]
    fn node(&mut self, production: u16, start: Mark) {
        let ([kind, symbol], first) =
            (A::PRODUCTIONS[usize::from(production)], start.node as usize);
        if A::NEEDS.labeller
            && let production = self.tables.productions.get(production.into())
            && production.labels != NONE
        {
            self.relabel(production, first);
        }
        (self.extent, self.symbol) = (Extent::new(start.token, self.extent.end()), symbol);
        if A::SEES_EMPTY_NODES && !self.extent.is_in_a_gap() {
            self.waiting.forget_frames();
            self.catch_up(self.extent.end());
        }
        if A::HAS_DEEP_VALUES
            && let Some(level) = A::level(kind)
            && self.depths.count(level, start.token).is_none()
            && self.failure.is_none()
        {
            self.fail(self.depths.gauge.failure());
        }
        A::finish(self, kind, first);
    }

    #[inline(never)]
    fn relabel(&mut self, production: Production, first: usize) {
        let (tables, children) = (self.tables, self.children.tail(first));
        let symbols =
            children.iter().map(|child| match tables.roles.get(child.role.into()).symbol {
                NONE => child.symbol,
                rule => rule,
            });
        for (index, role) in roles(tables, production, (0..).zip(symbols), &mut PathRoom::default())
        {
            children[index as usize].role = role;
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
        let ((jobs, leading), last) = (self.waiting.take(), self.extent);
        for (index, job) in jobs.into_iter().enumerate() {
            match job {
                Job::Discard(stack) => self.actions.discard(stack),
                Job::Finish(kind, children, gap) => {
                    let at = if index < leading { last.end() } else { next };
                    let first = self.children.len();
                    children.into_iter().for_each(|child| self.children.push(child));
                    (self.extent, self.waiting.gap) = (Extent::new(at, at), Some(gap));
                    A::finish(self, kind, first);
                }
            }
        }
        (self.extent, self.waiting.gap) = (last, None);
    }
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Consumer for Evaluator<'_, 'input, A, C> {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        let (tokens, start) = (&list.tokens[..], list.start);
        let stop =
            driver.run(&list.terminals, next, &mut Evaluating { evaluator: self, tokens, start });
        if let Some(last) = list.terminals[..*next].last() {
            self.taken = last.index as usize + 1;
        }
        if self.failure.is_some() { Stop::Failed } else { stop }
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        list.forget(core::mem::take(&mut self.taken));
        true
    }

    fn token_at(&self, mark: Mark, list: &TokenList) -> usize {
        list.tokens.partition_point(|token| token.end <= mark.token)
    }
}

/// An evaluator over a batch of tokens, of which the first starts at `start`.
struct Evaluating<'a, E> {
    evaluator: &'a mut E,
    tokens: &'a [StoredToken],
    start: u32,
}

impl<E> Evaluating<'_, E> {
    #[inline(always)]
    fn extent_of(&self, terminal: Terminal) -> Extent {
        match self.tokens[..=terminal.index as usize] {
            [.., before, own] => Extent::new(before.end, own.end),
            _ => Extent::new(self.start, self.tokens[0].end),
        }
    }
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Output
    for Evaluating<'_, Evaluator<'_, 'input, A, C>>
{
    #[inline(always)]
    fn place(&mut self, role: u16) {
        A::place(self.evaluator, role);
    }

    fn place_root(&mut self, role: u16) {
        A::place(self.evaluator, role);
        self.evaluator.catch_up(self.evaluator.extent.end());
    }

    #[inline(always)]
    fn mark(&mut self, terminal: Terminal, height: usize) -> Mark {
        if A::SEES_EMPTY_NODES {
            self.evaluator.waiting.mark(height);
        }
        Mark { token: self.extent_of(terminal).start(), node: self.evaluator.children.len() as u32 }
    }

    #[inline(always)]
    fn token(&mut self, terminal: Terminal) {
        let extent = self.extent_of(terminal);
        if A::SEES_EMPTY_NODES {
            self.evaluator.catch_up(extent.start());
            self.evaluator.waiting.forget_frames();
        }
        (self.evaluator.extent, self.evaluator.symbol) = (extent, terminal.kind);
    }

    #[inline(always)]
    fn node(&mut self, production: u16, start: Mark) {
        self.evaluator.node(production, start);
    }

    fn retag(&mut self, _: Terminal) {}
}
