//! Finds the function that parses what starts in a frame.
//!
//! After its first token, a frame's gotos lead from one complete node to the next that has it as its
//! first child. If all those ways lead through a node of one rule, and none has touched a node from
//! outside the frame by then, a function for that rule can do the work so far:
//!
//! ```text
//! stmt: target "=" expr | call;   target: path;   call: path args;   path: name ("." name)*;
//!
//!   name -> path -+-> target -+-> stmt        stmt, path and name are on all ways
//!                 +-> call ---+
//! ```
//!
//! So the function for `stmt` calls that for `path`, which calls that for `name`, and it parses
//! `target` and `call` itself. Frames share a function if their gotos agree up to that node. Those
//! of the rule's own operators may differ: they are the function's *context*.

use super::{Start, Statement};
use crate::check::RuleId;
use crate::states::{DotId, Goto, Graph, Lhs, MachineId, ResumeId, StateId};
use crate::util::{Interner, Map};

/// How a frame starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entry {
    /// With a token, which leads to this state.
    Shift(StateId),
    /// With an empty node of this machine, which ends at this dot.
    Empty(MachineId, DotId),
}

/// A frame's gotos: for each rule, an index into [`Calls::links`].
pub type Links = Map<RuleId, usize>;

/// Where the nodes of one rule lead in some frame.
pub struct Link {
    /// The gotos of its complete nodes.
    pub ends: Vec<(Lhs, Goto)>,
    /// The rules that start with such a node, unless it can also go to one from outside the frame.
    parents: Option<Vec<RuleId>>,
    /// An index into the rule's contexts.
    pub context: usize,
}

/// A function that is being written.
#[derive(Default)]
pub struct Draft {
    pub rule: RuleId,
    pub is_root: bool,
    /// The gotos of the rules that its node can start with.
    pub links: Links,
    /// By the kind of token.
    pub entries: Map<usize, Entry>,
    pub starts: Vec<(usize, Start)>,
    pub ends: Interner<usize>,
    /// The arms of its first block, and then the other blocks.
    pub arms: Vec<(Vec<usize>, Vec<Statement>)>,
    pub blocks: Vec<Vec<Statement>>,
}

pub struct Calls<'a> {
    graph: &'a Graph<'a>,
    pub links: Vec<Link>,
    /// By resume.
    pub frames: Vec<Links>,
    /// For each rule with operators: each way in which its operands lead to states.
    pub contexts: Vec<Interner<Vec<(Lhs, StateId)>>>,
    pub drafts: Vec<Draft>,
}

impl<'a> Calls<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let contexts = graph.grammar.rules.iter().map(|_| Interner::default()).collect();
        let (links, frames, drafts) = Default::default();
        let (mut calls, mut known) =
            (Calls { graph, links, frames, contexts, drafts }, Map::default());
        for gotos in &graph.gotos {
            let mut by_rule: Map<RuleId, Vec<(Lhs, Goto)>> = Map::default();
            for (&lhs, &goto) in gotos.iter() {
                by_rule.get_or_default(graph.machines.all[lhs.machine].rule).push((lhs, goto));
            }
            let link = |(rule, mut own): (RuleId, Vec<(Lhs, Goto)>)| {
                own.sort_unstable_by_key(|it| it.0);
                (rule, *known.get_or_insert_with(own, |own| calls.add_link(rule, own)))
            };
            let links = by_rule.into_sorted().into_iter().map(link).collect();
            calls.frames.push(links);
        }
        calls
    }

    fn add_link(&mut self, rule: RuleId, gotos: &[(Lhs, Goto)]) -> usize {
        let (operands, ends): (Vec<_>, Vec<_>) = gotos.iter().partition(|it| self.is_operand(it.0));
        let context = operands.iter().map(|&(lhs, goto): &(Lhs, Goto)| (lhs, goto.state)).collect();
        let mut parents = Some(Vec::new());
        for &(_, goto) in &ends {
            let own = self.rules_starting(goto.state).filter(|_| goto.discard == 0);
            parents = parents.zip(own).map(|(all, own)| [all, own].concat());
        }
        self.links.push(Link { ends, parents, context: self.contexts[rule].intern(context) });
        self.links.len() - 1
    }

    /// Whether operators may yet take a node that ends like this as their left operand.
    pub fn is_operand(&self, lhs: Lhs) -> bool {
        let machine = &self.graph.machines.all[lhs.machine];
        !machine.is_exit() && !self.graph.machines.of_rule[machine.rule].operators.is_empty()
    }

    /// The rules of the nodes in `state`, if all of them start in the top frame.
    fn rules_starting(&self, state: StateId) -> Option<Vec<RuleId>> {
        let items = self.graph.states[state].items.iter();
        items
            .map(|item| (item.origin == 0).then(|| self.graph.machines.rule_at(item.dot)))
            .collect()
    }

    /// The outermost rule that all ways from `entry` lead through, and the rules before it.
    pub fn callee(&self, links: &Links, entry: Entry) -> Option<(RuleId, Vec<RuleId>)> {
        let first = match entry {
            Entry::Shift(state) => self.rules_starting(state)?,
            Entry::Empty(machine, _) => vec![self.graph.machines.all[machine].rule],
        };
        let parents = |rule: RuleId| self.links[*links.get(&rule)?].parents.as_ref();
        let reached = |goal: Option<RuleId>| {
            let (mut reached, mut todo) = (Interner::default(), first.clone());
            while let Some(rule) = todo.pop() {
                if Some(rule) != goal && reached.insert(rule) {
                    todo.extend(parents(rule).into_iter().flatten());
                }
            }
            reached.into_vec()
        };
        let candidates = reached(None).into_iter().filter(|rule| links.contains_key(rule));
        let candidates = candidates.map(|rule| (rule, reached(Some(rule))));
        candidates
            .filter(|it| it.1.iter().all(|&it| parents(it).is_some()))
            .max_by_key(|it| it.1.len())
    }

    /// A function for `rule` that has the `links` of the rules `inside`, and that does as `entry`
    /// says for a token of this kind.
    pub fn function(
        &mut self,
        rule: RuleId,
        inside: &[(RuleId, usize)],
        kind: usize,
        entry: Entry,
    ) -> usize {
        let fits = |draft: &Draft| {
            (draft.rule, draft.is_root) == (rule, false)
                && draft.entries.get(&kind).is_none_or(|&own| own == entry)
                && inside
                    .iter()
                    .all(|(rule, link)| draft.links.get(rule).is_none_or(|it| it == link))
        };
        let id = self.drafts.iter().position(fits).unwrap_or_else(|| {
            self.drafts.push(Draft { rule, blocks: vec![Vec::new()], ..Draft::default() });
            self.drafts.len() - 1
        });
        inside.iter().for_each(|&(rule, link)| _ = self.drafts[id].links.insert(rule, link));
        id
    }

    /// The gotos of one of a function's frames, which has no resume if it is the function's own.
    pub fn links_of(&self, function: usize, resume: Option<ResumeId>) -> &Links {
        resume.map_or(&self.drafts[function].links, |resume| &self.frames[resume])
    }
}
