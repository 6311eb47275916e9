//! Compares two readings by `#[leftmost]`, at the first choice that differs.
//!
//! Each child's entry names the *threads* that waited for it: the ways through the rule that fitted
//! the children before it, each with a rank. So two nodes are compared from their first children
//! that are not the same entry. For each pair, the thread that took the child comes first, then the
//! arc that it took, and then all inside the child.
//!
//! ```text
//! #[leftmost] s: "i" s ["e" s] | "x";          i i x e x
//!
//!   outer s   A  "i" s                         the same thread and arc, so the child is opened
//!             B  "i" s "e" s
//!   inner s   A  "i" s "e" s                   A wins: the arc on "e" ranks before ending
//!             B  "i" s
//! ```
//!
//! A left-recursive node makes its choices from the inside out: first those of its left operand,
//! and then whether to go on. So its *spine* of left operands is compared from the bottom up, and if
//! one spine ends first, the other wins.

use alloc::vec::Vec;
use core::cmp::Ordering;

use pgen_tables::{NONE, Thread};

use super::order::{Child, Comparison, FORGOTTEN, Inside, Point, Verdict};
use super::trail::{EMPTY, TrailId};

/// What a comparison has yet to look at.
#[derive(Clone, Default)]
pub(super) struct Pending {
    /// The next one is last.
    steps: Vec<Step>,
    /// The nodes above those at hand in each spine, the outermost first.
    spines: [Vec<Node>; 2],
    /// The frames that lie on the two trails, if the readings have not met.
    above: Option<[OpenFrame; 2]>,
}

/// What a frame holds so far.
#[derive(Clone, Copy)]
pub(super) struct OpenFrame {
    pub trail: TrailId,
    /// The role of its last child, unless the trail has that.
    pub role: Option<u16>,
    /// Where the threads of its nodes are listed.
    pub threads: u32,
}

#[derive(Clone, Copy)]
struct Node {
    inside: Inside,
    thread: Thread,
    /// The position after it, unless it is still open.
    end: Option<u32>,
}

/// Where two nodes start, and how many nodes down from the trails they are. The start of a node
/// that began in the trails' own frame, or before the fork, counts as 0.
#[derive(Clone, Copy, Default)]
struct Origin {
    start: u32,
    depth: u32,
}

#[derive(Clone, Copy)]
enum Step {
    /// Two nodes that their parents have asked for in the same way.
    Spines([Node; 2], Origin),
    /// Two nodes of a spine whose left operands have turned out the same.
    Operators([Node; 2], Origin),
    /// A side whose node has all of the other's, which ends at this position, as a left operand.
    Outgrows(usize, Node, u32),
    /// A side whose next child is still in the frame above, and the other side's next child.
    Unfinished(usize, Child, Origin),
    /// The side that wins if nothing before has decided.
    Win(usize, Point),
    /// The rule, the children and the point at which the sides then tie.
    Tie(u16, [u16; 2], Point),
    Stop(Verdict),
}

/// How a node has come by a child, or has ended.
#[derive(Clone, Copy)]
struct Choice {
    thread: Thread,
    rank: u16,
}

impl Comparison<'_> {
    /// Compares two trails whose children are those of a node with one of these `threads`. With no
    /// threads, each trail has just one child.
    pub(super) fn by_leftmost(
        &mut self,
        trails: [TrailId; 2],
        role: Option<u16>,
        threads: impl Iterator<Item = u16>,
    ) -> Verdict {
        self.lists.pending.above = None;
        let agreed = self.for_each_thread(threads, |this, order| {
            let nodes = trails.map(|trail| this.open_node(order, trail, role));
            this.lists.pending.steps.push(Step::Spines(nodes, Origin::default()));
            this.first_difference().unwrap_or_else(|| this.either(trails))
        });
        agreed.unwrap_or_else(|| {
            self.lists.pending.steps.clear();
            self.list(trails, [role; 2], 0);
            match self.lists.children.each_ref().map(|list| list.first().copied()) {
                [Some(one), Some(other)] if [one.symbol, other.symbol].contains(&FORGOTTEN) => {
                    return Verdict::Forgotten;
                }
                [Some(one), Some(other)] => self.open([one, other], Origin::default()),
                _ => {}
            }
            self.first_difference().unwrap_or_else(|| self.either(trails))
        })
    }

    /// The side that is sure to win, of two trails of one frame whose nodes have these `threads`, and
    /// on which lie frames with the same future.
    pub fn leftmost_under(
        mut self,
        trails: [TrailId; 2],
        threads: u32,
        above: [OpenFrame; 2],
    ) -> Option<usize> {
        let verdict = self.for_each_thread(self.tables.list_at(threads), |this, order| {
            let nodes = trails.map(|trail| this.open_node(order, trail, None));
            this.lists.pending.above = Some(above);
            this.lists.pending.steps.push(Step::Spines(nodes, Origin::default()));
            this.first_difference().unwrap_or(Verdict::Later)
        });
        let Verdict::Winner(side, None) = verdict? else { return None };
        (!self.has_lost_doubt && !self.has_passed_doubt()).then_some(side)
    }

    /// The verdict of all that an open node may turn out to be, if it has any threads.
    fn for_each_thread(
        &mut self,
        threads: impl Iterator<Item = u16>,
        mut compare: impl FnMut(&mut Self, u16) -> Verdict,
    ) -> Option<Verdict> {
        let mut agreed = None;
        for thread in threads {
            self.lists.pending.steps.clear();
            match (agreed, compare(self, thread)) {
                (_, own @ (Verdict::Forgotten | Verdict::Later)) => return Some(own),
                (Some(other), own) if own != other => return Some(Verdict::Later),
                (_, own) => agreed = Some(own),
            }
        }
        agreed
    }

    /// Compares the open nodes in the frame above one `side` with the `other` side's child, which
    /// starts at the same token. If only one chain of first children leads to their rule, nothing can
    /// differ on the way down to it.
    fn against_open_frame(&mut self, side: usize, other: Child, origin: Origin) -> Option<Verdict> {
        let frame = self.lists.pending.above.take()?[side];
        self.for_each_thread(self.tables.list_at(frame.threads), |this, order| {
            let open = this.open_node(order, frame.trail, frame.role);
            let mut closed = this.node(other).filter(|_| open.thread.has_one_chain == 1);
            while let Some(outer) = closed.filter(|it| it.thread.cycle != open.thread.cycle) {
                closed = this.first_node_in(1 - side, outer).ok().flatten();
            }
            let Some(closed) = closed else { return Verdict::Later };
            let nodes = if side == 0 { [open, closed] } else { [closed, open] };
            this.lists.pending.steps.push(Step::Spines(nodes, origin));
            this.first_difference().unwrap_or(Verdict::Later)
        })
    }

    /// Takes the steps that have been planned. There is no verdict if all is the same.
    fn first_difference(&mut self) -> Option<Verdict> {
        while let Some(step) = self.lists.pending.steps.pop() {
            match step {
                Step::Spines(nodes, origin) => self.descend(nodes, origin),
                Step::Operators(nodes, origin) => {
                    let shared = self.list_inside(nodes.map(|it| it.inside), origin.depth);
                    self.plan_children(nodes, origin, shared, true);
                }
                Step::Outgrows(side, node, position) => {
                    let next = self.outgrow(side, node, position);
                    self.lists.pending.steps.push(next);
                }
                Step::Unfinished(side, other, origin) => {
                    return self.against_open_frame(side, other, origin).or(Some(Verdict::Later));
                }
                Step::Win(side, point) => return Some(self.win(side, point)),
                Step::Tie(rule, symbols, point) => return Some(self.tie(rule, symbols, point)),
                Step::Stop(verdict) => return Some(verdict),
            }
        }
        None
    }

    /// Goes down two spines as far as they differ, and plans the way back up.
    fn descend(&mut self, mut nodes: [Node; 2], origin: Origin) {
        self.lists.pending.spines.iter_mut().for_each(Vec::clear);
        let shared = loop {
            let shared = self.list_inside(nodes.map(|it| it.inside), origin.depth);
            let firsts = self.lists.children.each_ref().map(|list| list.last().copied());
            if shared != EMPTY || matches!(firsts, [Some(one), Some(other)] if is_same(one, other))
            {
                break shared;
            } else if (0..2).any(|side| self.child_at(side, 0).is_err()) {
                return self.lists.pending.steps.push(Step::Stop(Verdict::Forgotten));
            }
            let operands = [0, 1].map(|side| {
                self.node(firsts[side]?).filter(|it| it.thread.cycle == nodes[side].thread.cycle)
            });
            let side = usize::from(operands[1].map(|it| it.end) > operands[0].map(|it| it.end));
            let Some(operand) = operands[side] else { break shared };
            self.lists.pending.spines[side].push(core::mem::replace(&mut nodes[side], operand));
        };
        let Pending { steps, spines, .. } = &mut self.lists.pending;
        let (longer, both) = match spines[0].len().cmp(&spines[1].len()) {
            Ordering::Less => (1, spines[0].len()),
            _ => (0, spines[1].len()),
        };
        if let Some(next) = spines[longer].iter().nth_back(both) {
            let last = spines[1 - longer].first().unwrap_or(&nodes[1 - longer]);
            steps.push(goes_on(longer, *next, last.end.unwrap_or(0)));
        }
        let [one, other] = spines.each_ref().map(|spine| &spine[spine.len() - both..]);
        steps.extend(
            one.iter().zip(other).map(|(&one, &other)| Step::Operators([one, other], origin)),
        );
        self.plan_children(nodes, origin, shared, false);
    }

    /// Plans the comparison of the children that have been listed. `shared` is the trail before them.
    fn plan_children(
        &mut self,
        nodes: [Node; 2],
        origin: Origin,
        shared: TrailId,
        is_operator: bool,
    ) {
        let first = self.lists.pending.steps.len();
        let planned = self.plan_each_child(nodes, origin, shared, is_operator);
        self.lists.pending.steps.extend(planned.err().map(Step::Stop));
        self.lists.pending.steps[first..].reverse();
    }

    fn plan_each_child(
        &mut self,
        nodes: [Node; 2],
        Origin { start, depth }: Origin,
        shared: TrailId,
        is_operator: bool,
    ) -> Result<(), Verdict> {
        let mut position = if shared == EMPTY { start } else { self.trails.get(shared).end };
        for index in 0.. {
            let is_first = index == 0 && shared == EMPTY;
            let listed =
                [0, 1].map(|side| self.lists.children[side].iter().nth_back(index).copied());
            if let [Some(one), Some(other)] = listed
                && is_same(one, other)
                && !is_first
            {
                // The ranks of the next threads tell how each node has taken this child.
                position = one.end;
                continue;
            }
            let children = [self.child_at(0, index)?, self.child_at(1, index)?];
            if let Some(operand) = children[0].filter(|_| is_first && is_operator) {
                position = operand.end;
            }
            let is_waiting = |side: &usize| children[*side].is_none() && nodes[*side].end.is_none();
            if let Some(side) = (0..2).find(is_waiting) {
                let is_one_rule = nodes[0].thread.rule == nodes[1].thread.rule;
                let origin = Origin { start: position, depth: depth + 1 };
                self.lists.pending.steps.extend(match children[1 - side] {
                    None if is_waiting(&(1 - side)) => None,
                    Some(other) if is_one_rule => Some(Step::Unfinished(side, other, origin)),
                    _ => return Err(Verdict::Later),
                });
                break;
            }
            let [one, other] = [self.choice(0, nodes[0], index)?, self.choice(1, nodes[1], index)?];
            let by_first = is_first || one.thread.rule != other.thread.rule;
            let ranks = [one, other].map(|Choice { thread, rank }| match by_first {
                true => (thread.first_rank, 0),
                false => (thread.rank, rank),
            });
            if ranks[0] != ranks[1] {
                let step = match [one, other].iter().find(|it| it.thread.is_leftmost == 0) {
                    None => {
                        let depth = Some(if start < position { 0 } else { depth });
                        Step::Win(usize::from(ranks[1] < ranks[0]), Point { position, depth })
                    }
                    Some(unranked) => {
                        // Threads that differ have parted at some earlier child.
                        let is_here = is_first || ranks[0].0 == ranks[1].0;
                        let opens = is_first && nodes.iter().all(|it| it.end != Some(position));
                        let point = Point {
                            position: if is_here { position } else { start },
                            depth: (opens && !is_operator).then_some(depth),
                        };
                        let symbols = children.map(|it| it.map_or(NONE, |it| it.symbol));
                        Step::Tie(unranked.thread.rule, symbols, point)
                    }
                };
                self.lists.pending.steps.push(step);
                break;
            }
            let [Some(one), Some(other)] = children else { break };
            if !(is_first && is_operator) {
                self.open([one, other], Origin { start: position, depth: depth + 1 });
            }
            if one.end != other.end {
                break;
            }
            position = one.end;
        }
        Ok(())
    }

    /// Plans a look inside two children, unless they are the same. If one is a node that the driver
    /// had made, the other has that at the bottom of its spine.
    fn open(&mut self, children: [Child; 2], origin: Origin) {
        let step = match children.map(|child| self.node(child)) {
            _ if is_same(children[0], children[1]) => return,
            [None, None] => return,
            [Some(one), Some(other)] => Step::Spines([one, other], origin),
            [Some(node), None] => Step::Outgrows(0, node, children[1].end),
            [None, Some(node)] => Step::Outgrows(1, node, children[0].end),
        };
        self.lists.pending.steps.push(step);
    }

    /// The next step for the `node` on one `side`, whose spine goes on above the other side's child,
    /// which ends at `position`. The lowest node of that spine has chosen to go on.
    fn outgrow(&mut self, side: usize, node: Node, position: u32) -> Step {
        match self.first_node_in(side, node) {
            Ok(Some(operand)) => Step::Outgrows(side, operand, position),
            Ok(None) => goes_on(side, node, position),
            Err(verdict) => Step::Stop(verdict),
        }
    }

    /// The first child of a `node` on one `side`, if that can be opened.
    fn first_node_in(&mut self, side: usize, node: Node) -> Result<Option<Node>, Verdict> {
        let mut nodes = [Inside { trail: EMPTY, wrapped: None, ..node.inside }; 2];
        nodes[side] = node.inside;
        self.list_inside(nodes, 0);
        self.child_at(side, 0).map(|first| self.node(first?))
    }

    /// The choice by which `node` has taken the listed child with this index, or has ended. For a
    /// child that names no threads it is the next choice, whose thread knows the node's first.
    ///
    /// Mostly one thread alone can take a child. If several can, the children after it tell which
    /// has: it is the best that leads to the next one's thread.
    fn choice(&mut self, side: usize, node: Node, index: usize) -> Result<Choice, Verdict> {
        let (tables, mut last) = (self.tables, index);
        let choices = |child: Child| {
            let threads = child.takers.into_iter().flat_map(|it| tables.list_at(it));
            let threads = threads.map(|it| tables.threads.get(it.into()));
            threads.filter(move |it| it.rule == node.thread.rule).flat_map(move |thread| {
                let arcs = (thread.first as usize..).take(thread.count.into());
                let arcs = arcs.map(|it| tables.thread_arcs.get(it));
                let own = arcs.filter(move |arc| arc.symbol == child.symbol);
                own.map(move |arc| (Choice { thread, rank: arc.rank }, arc.target))
            })
        };
        let mut found = loop {
            *self.work += 1;
            let Some(child) = self.child_at(side, last)? else {
                break Choice { thread: node.thread, rank: node.thread.end_rank };
            };
            let mut all = choices(child);
            match (all.next(), all.next()) {
                (Some((only, _)), None) => break only,
                _ => last += 1,
            }
        };
        for index in (index..last).rev() {
            let mut all = self.child_at(side, index)?.into_iter().flat_map(choices);
            found = all.find(|it| it.1 == found.thread.dot).map_or(found, |it| it.0);
        }
        Ok(found)
    }

    /// The listed child with this index, unless it has been forgotten, or the entry after it, which
    /// gives it its role.
    fn child_at(&self, side: usize, index: usize) -> Result<Option<Child>, Verdict> {
        let mut from_it = self.lists.children[side].iter().rev().skip(index).take(2);
        match from_it.clone().any(|child| child.symbol == FORGOTTEN) {
            true => Err(Verdict::Forgotten),
            false => Ok(from_it.next().copied()),
        }
    }

    fn open_node(&self, order: u16, trail: TrailId, role: Option<u16>) -> Node {
        let inside = Inside { kind: NONE, order, trail, role, wrapped: None };
        Node { inside, thread: self.tables.threads.get(order.into()), end: None }
    }

    fn node(&self, child: Child) -> Option<Node> {
        let inside = self.inside(child)?;
        Some(Node {
            inside,
            thread: self.tables.threads.get(inside.order.into()),
            end: Some(child.end),
        })
    }
}

/// The verdict where one `side` goes on with `operator` at `position`, and the other does not.
fn goes_on(side: usize, operator: Node, position: u32) -> Step {
    match operator.thread.is_leftmost {
        1 => Step::Win(side, Point { position, depth: Some(0) }),
        _ => Step::Tie(operator.thread.rule, [NONE; 2], Point { position, depth: None }),
    }
}

fn is_same(one: Child, other: Child) -> bool {
    (one.entry, one.symbol) == (other.entry, other.symbol)
}
