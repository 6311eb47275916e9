//! Turns the driver's moves into calls of the actions.

use pgen_tables::{NONE, Production, Tables};

use super::children::{Child, Children, Extent};
use super::depth::{Depths, Level, TooDeep};
use super::extents::{Batch, Extents};
use super::waiting::{Job, Waiting};
use super::{Action, Actions, Failed, Failure};
use crate::driver::{Consumer, Driver, Frames, Keeper, Mark, Output, Stop};
use crate::lexer::{Short, StoredToken, Terminal, TokenList};
use crate::pile::Pile;
use crate::store::Labeller;

/// Where an evaluator lists children until they are many.
#[derive(Default)]
pub struct ChildRoom([Child; 8]);

/// Keeps track of where the children are, for a grammar's [`Actions`].
pub struct Evaluator<'a, 'input, A, C: ?Sized> {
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
    /// How many of the list's tokens have been taken.
    taken: usize,
    labeller: Labeller<usize>,
    waiting: Waiting,
    /// It is lent, and only if the grammar has deep values, so that others have nothing to drop.
    depths: Option<&'a mut Depths<'a>>,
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
        depths: Option<&'a mut Depths<'a>>,
    ) -> Self {
        Evaluator {
            tables,
            text,
            actions,
            context,
            children: Pile::new(&mut room.0),
            extent: Extent::default(),
            symbol: 0,
            taken: 0,
            labeller: Labeller::default(),
            waiting: Waiting::default(),
            depths,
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
        let out = &mut Evaluating { evaluator: self, extents: Batch { tokens, start } };
        let stop = driver.run(terminals, next, out);
        if let Some(last) = terminals[..*next].last() {
            self.taken = last.index as usize + 1;
        }
        if self.failure.is_some() { Stop::Failed } else { stop }
    }

    /// The output for a parse that finds one token at a time.
    #[inline(always)]
    pub fn keeper(&mut self) -> impl Keeper {
        Evaluating { evaluator: self, extents: Extent::default() }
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
            self.waiting.jobs.push(Job::Finish(KIND, self.children.tail(first).to_vec()));
        } else if self.failure.is_none() {
            let (text, listed, extent) = (self.text, self.children.tail(first), self.extent);
            let children = &mut Children { text, listed, stacks: A::STACKS, extent };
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
            self.waiting.jobs.push(Job::Finish(KIND, listed.to_vec()));
        } else if self.failure.is_none() {
            let (text, extent) = (self.text, self.extent);
            let children = &mut Children { text, listed, stacks: A::STACKS, extent };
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

    /// Stops the actions at a chain whose last link has this kind, unless they have stopped
    /// already.
    #[cold]
    #[inline(never)]
    fn fail_too_deep(&mut self, link: u16, max_depth: u32, last_child: Extent) {
        let list = match A::level(link) {
            Some(Level::ListLink(rule)) => Some(rule),
            _ => None,
        };
        let failure = Failure::from(TooDeep { max_depth, list });
        self.failure.get_or_insert(Failed { failure, span: last_child.span() });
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
        let last_child = self.extent;
        (self.extent, self.symbol) = (Extent::new(start.token, self.extent.end()), symbol);
        if A::SEES_EMPTY_NODES && !self.extent.is_in_a_gap() {
            self.waiting.forget_frames();
            self.catch_up(self.extent.end());
        }
        if A::HAS_DEEP_VALUES
            && let Some(level) = A::level(kind)
            && let Some(depths) = &mut self.depths
            && let Err(link) = depths.count(kind, level, start.token)
        {
            let max_depth = depths.max_depth;
            self.fail_too_deep(link, max_depth, last_child);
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
        for (index, role) in self.labeller.roles(tables, production, &mut symbols.enumerate()) {
            children[index].role = role;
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
                Job::Finish(kind, children) => {
                    let at = if index < leading { last.end() } else { next };
                    let first = self.children.len();
                    children.into_iter().for_each(|child| self.children.push(child));
                    self.extent = Extent::new(at, at);
                    A::finish(self, kind, first);
                }
            }
        }
        self.extent = last;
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
        _: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        self.run(driver, short.tokens(), 0, short.terminals(), next)
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        list.forget(core::mem::take(&mut self.taken));
        true
    }
}

struct Evaluating<'a, E, X> {
    evaluator: &'a mut E,
    extents: X,
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Keeper
    for Evaluating<'_, Evaluator<'_, 'input, A, C>, Extent>
{
    #[inline(always)]
    fn keep(&mut self, start: usize, token: StoredToken) {
        self.extents = Extent::new(start as u32, token.end);
    }

    #[inline(always)]
    fn last_index(&self) -> usize {
        0
    }

    #[inline(always)]
    fn can_keep(&self) -> bool {
        self.evaluator.failure.is_none()
    }

    fn prepare_to_keep(&mut self) -> bool {
        false
    }
}

impl<'input, A: Actions<'input, C>, C: ?Sized, X: Extents> Output
    for Evaluating<'_, Evaluator<'_, 'input, A, C>, X>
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
        Mark {
            token: self.extents.of(terminal).start(),
            node: self.evaluator.children.len() as u32,
        }
    }

    #[inline(always)]
    fn token(&mut self, terminal: Terminal) {
        let extent = self.extents.of(terminal);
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
