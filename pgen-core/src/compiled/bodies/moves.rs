//! Writes a move, and all that follows from it up to the next choice.

use super::{At, Block, Compiler, Frame, Path};
use crate::check::{KindId, RuleId, Symbol, TokenId};
use crate::compiled::calls::Entry;
use crate::compiled::dispatch::Use;
use crate::compiled::{
    Call, Finish, Immediates, Obstacle, Origin, Shift, Source, Start, Statement, Subject, Target,
    Variable,
};
use crate::limits;
use crate::states::{DotId, Item, Lhs, Move, Pop, StateId};
use crate::table::kind;
use crate::util::in_order;
use crate::views::Count;

impl Compiler<'_> {
    pub(super) fn make_move(&mut self, mut path: Path, each: Move, token: TokenId) -> Block {
        self.budget.spend(1).map_err(|_| Obstacle::Size)?;
        let (pop, resume, entry) = match each {
            Move::Finish(item) => return self.finish(path, item),
            Move::Shift { pop, resume, target, .. } => (pop, resume, Entry::Shift(target)),
            Move::Empty { pop, resume, machine, end } => {
                (pop, Some(resume), Entry::Empty(machine, end))
            }
        };
        self.leave(&mut path, pop);
        let Some(resume) = resume else { return self.start(path, token, entry) };
        self.bind_for(&mut path, &self.graph.resumes[resume].items);
        self.spill(&mut path);
        let mut kind = token;
        if let Entry::Empty(..) = entry {
            kind = self.graph.grammar.tokens.len() + self.empty_nodes.intern(entry);
            path.block.push(Statement::Kind(kind));
        }
        if path.top() == limits::COMPILED_FRAMES {
            return Err(Obstacle::Children);
        }
        path.frames.push(Frame { resume: Some(resume), ..Frame::default() });
        path.block.push(Statement::Open(path.top(), self.references.resumes.intern(resume)));
        self.enter(path, kind, entry)
    }

    /// Starts the top frame with a token of this kind.
    pub(super) fn enter(&mut self, path: Path, kind: usize, entry: Entry) -> Block {
        let links = self.calls.links_of(self.function, path.frames[path.top()].resume);
        match self.calls.callee(links, entry) {
            Some(callee) => self.call(path, callee, kind, entry),
            None => self.start(path, kind, entry),
        }
    }

    /// Takes a token of this kind, or makes an empty node, in the top frame.
    fn start(&mut self, mut path: Path, token: usize, entry: Entry) -> Block {
        let target = match entry {
            Entry::Shift(target) => target,
            Entry::Empty(machine, end) => {
                self.end_node(&mut path, end, Some((false, false)))?;
                return self.complete(path, Lhs::plain(machine));
            }
        };
        self.spill(&mut path);
        path.block.push(Statement::Shift(match token {
            _ if token == kind::END.into() => Shift::End,
            _ if self.lexing.changes_mode(token) => Shift::ChangesMode,
            _ => Shift::Plain,
        }));
        if token != kind::END.into() {
            self.skip(&mut path, target);
        }
        self.add_child(&mut path, Symbol::Token(token));
        self.arrive(path, target)
    }

    /// Passes over the trivia before the token that `state` looks at.
    pub(super) fn skip(&mut self, path: &mut Path, state: StateId) {
        let tokens = self.graph.grammar.significant;
        let mut uses = vec![Use::Never; tokens];
        for &token in &self.rivals_of_trivia {
            uses[token] = self.ways.usage(state, token);
        }
        let immediates = uses.iter().any(|&it| it != Use::Never).then(|| Immediates {
            dispatch: self.lexing.dispatch_before_trivia(&uses),
            site: (self.references.rows.intern(state), path.top()),
        });
        path.block.push(Statement::Skip(immediates));
    }

    /// Calls a function for `rule`, which starts the top frame.
    fn call(
        &mut self,
        mut path: Path,
        (rule, inside): (RuleId, Vec<RuleId>),
        kind: usize,
        entry: Entry,
    ) -> Block {
        let (frame, obstacle) = (path.top(), self.left_out.get(&entry).copied());
        let links = self.calls.links_of(self.function, path.frames[frame].resume);
        let (link, inside) =
            (links[&rule], Vec::from_iter(inside.iter().map(|it| (*it, links[it]))));
        if let Some(obstacle) = obstacle {
            if path.frames[frame].resume.is_none() {
                return Err(obstacle);
            }
            self.on_tables.insert((rule, obstacle));
        }
        let function = self.calls.function(rule, &inside, kind, entry);
        if self.calls.drafts[function].entries.insert(kind, entry).is_none() {
            self.new_entries.extend(obstacle.is_none().then_some((function, kind, entry)));
            let start = self.start_on_tables(entry);
            self.calls.drafts[function].starts.push((kind, start));
        }
        self.add_child(&mut path, Symbol::Rule(rule));
        let mut arms = Vec::new();
        for (lhs, goto) in self.calls.links[link].ends.clone() {
            let (mut path, column) = (path.branch(), self.references.columns.intern(lhs));
            self.calls.drafts[function].ends.insert(column);
            self.pop(&mut path, goto.discard);
            arms.push((vec![column], self.arrive(path, goto.state)?));
        }
        let (context, rest) =
            (self.calls.links[link].context, Statement::matching(Subject::Column, arms, None));
        let needs_column = matches!(rest[..], [Statement::Match(Subject::Column, _)]);
        path.block.push(Statement::Call(Call {
            function,
            context,
            frame,
            is_on_tables: obstacle.is_some(),
            needs_column,
        }));
        Ok(path.then(rest))
    }

    fn start_on_tables(&mut self, entry: Entry) -> Start {
        let references = &mut self.references;
        match entry {
            Entry::Shift(state) => Start::Shift(references.rows.intern(state)),
            Entry::Empty(machine, end) => Start::Empty(
                references.productions.intern((end, false, false)),
                references.columns.intern(Lhs::plain(machine)),
            ),
        }
    }

    fn finish(&mut self, mut path: Path, item: Item) -> Block {
        let (is_unit, pop) =
            (self.graph.is_unit(item), Pop { discard: item.origin, role: item.role });
        if self.graph.is_root(item) {
            self.leave(&mut path, pop);
            return Ok(self.leave_function(path, None));
        } else if is_unit {
            debug_assert_eq!(item.origin, 0, "a node's only child starts in its frame");
        } else {
            self.leave(&mut path, pop);
        }
        if !self.graph.is_exit(item) {
            self.end_node(&mut path, item.dot, (!is_unit).then_some((item.is_unary, item.late)))?;
        }
        self.complete(path, self.graph.lhs_of(item))
    }

    /// Makes the node of the top frame. If it is `stored`, that says whether it has one child, and
    /// whether its labels are late.
    fn end_node(
        &mut self,
        path: &mut Path,
        dot: DotId,
        stored: Option<(bool, bool)>,
    ) -> Result<(), Obstacle> {
        let (machines, frame) = (self.graph.machines, path.top());
        let kind = machines.dots[dot].accept.expect("a node ends at an accepting dot");
        if self.variables.exist() && !self.bind(path, vec![dot], &[kind]) {
            return Err(Obstacle::Children);
        }
        let (value, variables) = self.variables.of(kind, frame);
        let production = stored.map(|it| self.references.productions.intern((dot, it.0, it.1)));
        let is_late = stored.is_some_and(|it| it.1);
        if production.is_some() || value != Origin::Text || self.variables.exist() {
            path.block.push(Statement::Finish(Finish {
                frame,
                kind,
                production,
                is_late,
                variables,
                value,
            }));
        }
        *path.top_mut() = Frame { resume: path.frames[frame].resume, ..Frame::default() };
        self.add_child(path, Symbol::Rule(machines.rule_at(dot)));
        Ok(())
    }

    /// Goes on after a node that has started in the top frame.
    fn complete(&mut self, mut path: Path, lhs: Lhs) -> Block {
        let (rule, draft) =
            (self.graph.machines.all[lhs.machine].rule, &self.calls.drafts[self.function]);
        let links = self.calls.links_of(self.function, path.frames[path.top()].resume);
        let is_own = path.top() == 0 && rule == draft.rule;
        let link = (!is_own).then(|| &self.calls.links[links[&rule]]);
        if self.calls.is_operand(lhs) {
            let (context, all) = (link.map(|link| link.context), &self.calls.contexts[rule]);
            let states = self.operand_states(rule, context);
            let number = |gotos: &Vec<(Lhs, StateId)>| {
                let state = gotos.iter().find(|it| it.0 == lhs).map(|it| it.1);
                state.and_then(|it| states.binary_search(&it).ok()).unwrap_or(0)
            };
            let numbers = context.map_or(&all[..], |it| &all[it..=it]).iter().map(number);
            path.block.push(Statement::Operand(path.top(), numbers.collect()));
            return self.jump(path, At::Operators(rule, context));
        }
        let Some(link) = link else {
            let column = self.references.columns.intern(lhs);
            return Ok(self.leave_function(path, Some(column)));
        };
        let goto = link.ends.iter().find(|it| it.0 == lhs).expect("what can end has a goto").1;
        self.pop(&mut path, goto.discard);
        self.arrive(path, goto.state)
    }

    fn leave_function(&self, path: Path, column: Option<usize>) -> Vec<Statement> {
        let rule = self.calls.drafts[self.function].rule;
        let slot = || Source::Slot(0, self.variables.sort(Symbol::Rule(rule)));
        let value = self.variables.has_value(rule).then(|| path.latest.unwrap_or_else(slot));
        path.then(vec![Statement::Return(value, column)])
    }

    fn arrive(&mut self, mut path: Path, state: StateId) -> Block {
        let (graph, moves) = (self.graph, &self.graph.moves[state]);
        self.bind_for(&mut path, &graph.states[state].items);
        path.is_placed = false;
        // A state that can only end its node does so whatever comes.
        if let ([], [], [], &[Move::Finish(item)]) =
            (&moves.shifts[..], &moves.tested[..], &moves.guarded[..], &moves.others[..])
            && !graph.is_root(item)
        {
            return self.finish(path, item);
        }
        path.block.extend(self.role_in(state).map(Statement::Place));
        self.jump(path, At::State(state))
    }

    /// Starts a move: places the last child, and pops the frames that are of no more use.
    fn leave(&self, path: &mut Path, Pop { discard, role }: Pop) {
        path.block.extend((!path.is_placed).then_some(Statement::Place(role)));
        self.pop(path, discard);
    }

    fn pop(&self, path: &mut Path, count: u8) {
        for _ in 0..count {
            debug_assert!(path.top() > 0, "a function returns before its own frame is popped");
            path.block.push(Statement::Close(path.top()));
            let waiting = path.frames.pop().map(|frame| frame.waiting);
            path.top_mut().waiting.extend(waiting.into_iter().flatten());
        }
    }

    fn add_child(&self, path: &mut Path, symbol: Symbol) {
        if self.variables.exist() {
            let has_value = symbol.rule().is_some_and(|rule| self.variables.has_value(rule));
            path.top_mut().waiting.push(symbol);
            path.latest = Some(if has_value { Source::Value } else { Source::Text });
        }
    }

    /// Puts the latest child in its slot, unless it has gone to a variable.
    pub(super) fn spill(&self, path: &mut Path) {
        let last = path.frames.iter().flat_map(|frame| &frame.waiting).next_back();
        if let Some((source, &symbol)) = path.latest.take().zip(last) {
            let slot = Target::Slot(path.slots() - 1, self.variables.sort(symbol));
            path.block.push(Statement::Store(source, slot));
        }
    }

    /// Gives the waiting children to their variables, if `items` are one node that knows which.
    fn bind_for(&mut self, path: &mut Path, items: &[Item]) {
        let graph = self.graph;
        let is_the_node = |&item: &Item| {
            graph.node_of(&item) == (graph.node_of(&items[0]).0, 0)
                && !graph.is_exit(item)
                && !graph.is_root(item)
        };
        if self.variables.exist() && items.iter().all(is_the_node) {
            let dots = in_order(items.iter().map(|item| item.dot));
            let kinds = self.variables.kinds_from(&dots);
            self.bind(path, dots, &kinds);
        }
    }

    /// The same for a node that is at one of `dots`, and will be of one of `kinds`. It says whether
    /// the variables were known.
    fn bind(&self, path: &mut Path, dots: Vec<DotId>, kinds: &[KindId]) -> bool {
        let (machines, top) = (self.graph.machines, path.top());
        let (frame, first) = (&path.frames[top], path.slots() - path.frames[top].waiting.len());
        let from = frame
            .dots
            .clone()
            .unwrap_or_else(|| dots.iter().map(|&it| machines.at(it).start).collect());
        let Some(variables) = self.variables.for_children((from, &dots), &frame.waiting, kinds)
        else {
            return false;
        };
        let mut cleared = self.variables.shared_by(kinds, top);
        cleared.retain(|variable| variable.count != Count::One);
        let new = cleared.iter().filter(|it| !frame.cleared.contains(it));
        path.block.extend(new.map(|&it| Statement::Clear(it)));
        for (index, (&symbol, variable)) in frame.waiting.iter().zip(variables).enumerate() {
            let sort = self.variables.sort(symbol);
            let latest = path.latest.filter(|_| index + 1 == frame.waiting.len());
            let target = variable
                .map_or(Target::Nowhere, |it| Target::Variable(Variable { frame: top, ..it }));
            if target != Target::Nowhere || sort.is_some() {
                path.block.push(Statement::Store(
                    latest.unwrap_or(Source::Slot(first + index, sort)),
                    target,
                ));
            }
        }
        path.latest = None;
        path.frames[top] =
            Frame { resume: frame.resume, dots: Some(dots), cleared, waiting: Vec::new() };
        true
    }
}
