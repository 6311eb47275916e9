//! Splits the rules into the DFAs that the parser runs.
//!
//! A *machine* is one such DFA, and a *dot* is a state of one. Dots are numbered through all
//! machines, and "state" is kept for the parser's.
//!
//! Most rules are one machine. An alternative with `#[when]` is one of its own, so that it can be
//! switched off, and so is a prefix on a `#[nonassoc]` level, which limits what may follow it. So
//! is each left-recursive alternative, an *operator*: it starts once its left operand is complete.
//! Where a rule with operators is used, a *bound* says how many levels of them, from the tightest
//! on, may take part; a last operand has its alternative's level as its bound.

mod chains;
mod conditions;
mod parts;
mod positions;
mod ranks;
mod split;
mod tested_labels;

use super::Roles;
use crate::check::{Atom, Checked, KindId, Order, OrderId, RuleId, Symbol, TokenId};
use crate::diagnostic::Diagnostics;
use crate::rules::{Automata, Rules, Sets, propagate};
use crate::source::Span;
use crate::util::{BitSet, Interner};

pub use conditions::{ALWAYS, ConditionId};

pub type MachineId = usize;
pub type DotId = usize;

#[derive(Default)]
pub struct Machines {
    pub all: Vec<Machine>,
    /// The states of all machines.
    pub dots: Vec<Dot>,
    pub of_rule: Vec<RuleMachines>,
    /// For each start rule, the machine that waits for it and then for the end of input.
    pub roots: Vec<MachineId>,
    pub roles: Roles,
    pub orders: Vec<Order>,
    /// Whether any order chooses by a node's children.
    pub compares_children: bool,
    /// Whether the grammar has `#[leftmost]`, so that the machines are position automata.
    pub has_ranks: bool,
    /// Sets of tests, the empty one first.
    pub conditions: Interner<Vec<usize>>,
}

#[derive(Default)]
pub struct RuleMachines {
    /// The machines that a node of the rule can start with.
    pub primaries: Vec<MachineId>,
    /// The machines of the left-recursive alternatives, the tightest first.
    pub operators: Vec<MachineId>,
    /// The exit for each bound, if the rule has operators.
    pub exits: Vec<MachineId>,
    /// The [`Machine::last_bounds`] of all its primaries.
    pub prefix_bounds: Vec<usize>,
    /// Whether its nodes are stored even if they have one child, which does not tell what they are.
    pub is_always_stored: bool,
    /// Whether the bound of any operand decides more than which trees there are: what is held
    /// against them, or where a function is asked. That of an operand which
    /// [may exceed](Arc::may_exceed) it always does.
    pub is_judged_by_bound: bool,
    /// The choices at the starts of its machines, until they have been ranked.
    first_choices: Vec<ranks::Written>,
}

#[derive(Default)]
pub struct Machine {
    pub rule: RuleId,
    pub kind: MachineKind,
    pub guard: Option<usize>,
    /// The index of its alternative, unless it stands for all that need no machine of their own.
    pub alternative: Option<usize>,
    /// Its level, if that is `#[nonassoc]`. No operator of that level may follow its nodes.
    pub nonassoc_level: Option<usize>,
    pub start: DotId,
    /// [`Machine::taken_by`] for each operand that it can end with.
    pub last_bounds: Vec<usize>,
    /// For a position automaton: whether two of its dots can follow the same children, and whether
    /// any has an arc on ENDMARKER.
    pub has_twins: bool,
    pub takes_end: bool,
    /// The automata that the dots were made from, for their spans. An exit or a root has none.
    automata: Option<Automata>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum MachineKind {
    /// A node of its rule can start with it.
    #[default]
    Primary,
    /// It starts with a complete node of its own rule. Level 0 binds tightest.
    Operator { level: usize },
    /// Stands beside the operators for "no more of them". It has one dot and makes no node.
    Exit { bound: usize },
    /// Waits for a start rule, and then for the end of input.
    Root,
}

/// A state of a machine: where the • of an item stands.
#[derive(Default)]
pub struct Dot {
    pub machine: MachineId,
    pub arcs: Vec<Arc>,
    pub accept: Option<KindId>,
    /// How a node that ends here compares with others of its rule.
    pub order: OrderId,
    /// The accepting dots that tests lead to from here, this one included. Without tests it is
    /// empty.
    pub endings: Vec<(ConditionId, DotId)>,
    /// The dot that has this one among its `endings`, in a position automaton.
    pub tested_at: Option<DotId>,
    /// Where ending here stands among the [ranks](Arc::rank) of the arcs.
    pub end_rank: u32,
    /// The tokens that its node can go on with.
    pub first: BitSet,
}

impl RuleMachines {
    /// How many levels of operators the rule has, which is also the bound that lets all take part.
    pub fn levels(&self) -> usize {
        self.exits.len().saturating_sub(1)
    }
}

impl Machine {
    pub fn is_operator(&self) -> bool {
        matches!(self.kind, MachineKind::Operator { .. })
    }

    pub fn is_exit(&self) -> bool {
        matches!(self.kind, MachineKind::Exit { .. })
    }

    /// How many levels of operators cannot follow a node that ends with an operand of this bound:
    /// those that the operand would have taken, and the node's own if that does not chain.
    pub fn taken_by(&self, bound: usize) -> usize {
        bound + usize::from(self.nonassoc_level.is_some())
    }
}

impl Dot {
    fn new(machine: MachineId, arcs: Vec<Arc>, accept: Option<KindId>) -> Dot {
        Dot { machine, arcs, accept, ..Dot::default() }
    }

    /// The conditions of its arcs, each with the symbol, and those of its endings.
    pub fn conditions(&self) -> impl Iterator<Item = (ConditionId, Option<Symbol>)> {
        let of_arcs = self.arcs.iter().map(|arc| (arc.condition, Some(arc.atom.symbol)));
        of_arcs.chain(self.endings.iter().map(|ending| (ending.0, None)))
    }

    /// The symbol and the target of each arc.
    pub fn ways_on(&self) -> Vec<(Symbol, DotId)> {
        self.arcs.iter().map(|arc| (arc.atom.symbol, arc.target)).collect()
    }

    /// Whether it accepts however tests turn out, and as one kind.
    pub fn always_ends(&self) -> bool {
        self.accept.is_some() && self.endings.is_empty()
    }
}

#[derive(Clone, Copy)]
pub struct Arc {
    pub atom: Atom,
    /// For an arc on a rule: the operators below this level may take part in the child.
    pub bound: usize,
    /// Whether it is for an operand that has a bound, since its node can end with it.
    pub is_last_operand: bool,
    /// Whether the bound holds only if the node ends after this operand, as it need not.
    pub may_exceed: bool,
    pub role: usize,
    pub target: DotId,
    pub condition: ConditionId,
    /// Of two arcs from one dot that can lead to the same token, `#[leftmost]` takes the lower.
    pub rank: u32,
    /// The arc's symbol in the machine's automata.
    written: usize,
}

impl Arc {
    /// An arc with no bound and no condition.
    fn new(atom: Atom, roles: &Roles, target: DotId) -> Arc {
        let role = roles.of_atom(atom);
        let (bound, condition) = (ALL, ALWAYS);
        let (is_last_operand, may_exceed, rank, written) = Default::default();
        Arc { atom, bound, is_last_operand, may_exceed, role, target, condition, rank, written }
    }
}

/// The bound that lets all operators take part, until it is known how many there are.
const ALL: usize = usize::MAX;

impl Machines {
    /// Splits the rules, unless one has a mistake.
    pub fn new(
        grammar: &Checked,
        rules: &Rules,
        diagnostics: &mut Diagnostics,
    ) -> Option<Machines> {
        let has_ranks = grammar.rules.iter().any(|rule| rule.policy.is_leftmost());
        let mut machines =
            Machines { roles: Roles::new(grammar), has_ranks, ..Machines::default() };
        // The first order is for exits and roots, which make no nodes.
        machines.orders.push(Order::default());
        machines.conditions.intern(Vec::new());
        let mut sound = true;
        for rule in 0..grammar.rules.len() {
            machines.of_rule.push(RuleMachines::default());
            if let Err(error) = machines.add_rule(grammar, rules, rule) {
                diagnostics.push(error);
                sound = false;
            }
        }
        if !sound {
            return None;
        }
        machines.rank_first_choices(&rules.sets);
        for machine in 0..machines.all.len() {
            machines.tested_label(grammar, machine).into_iter().for_each(|it| diagnostics.push(it));
        }
        for &rule in &grammar.starts {
            let root = machines.add_machine(rule, MachineKind::Root, None);
            let atom = Atom::plain(Symbol::Rule(rule));
            let arcs = vec![Arc::new(atom, &machines.roles, machines.dots.len() + 1)];
            machines.dots.push(Dot::new(root, arcs, None));
            machines.dots.push(Dot::new(root, Vec::new(), Some(rule)));
        }
        for arc in machines.dots.iter_mut().flat_map(|dot| &mut dot.arcs) {
            if let Symbol::Rule(rule) = arc.atom.symbol {
                let levels = machines.of_rule[rule].levels();
                arc.may_exceed &= arc.bound < levels;
                arc.bound = arc.bound.min(levels);
            }
        }
        for rule in 0..grammar.rules.len() {
            machines.of_rule[rule].is_judged_by_bound =
                grammar.rules[rule].policy.penalises_ending()
                    || grammar.rules[rule].alternatives.iter().any(|it| it.guard.is_some())
                    || machines.may_share_exceeding_operand(rule);
        }
        machines.mark_ambiguous_chains();
        machines.find_first_sets(&rules.sets);
        machines.compares_children = machines.orders.iter().any(|it| !it.symbols.is_empty());
        Some(machines)
    }

    pub fn at(&self, dot: DotId) -> &Machine {
        &self.all[self.dots[dot].machine]
    }

    pub fn rule_at(&self, dot: DotId) -> RuleId {
        self.at(dot).rule
    }

    /// The dots of a machine, its start first.
    pub fn dots_of(&self, machine: MachineId) -> std::ops::Range<DotId> {
        let end = self.all.get(machine + 1).map_or(self.dots.len(), |next| next.start);
        self.all[machine].start..end
    }

    /// The orders that a node at `dot` can end with.
    pub fn orders_from(&self, dot: DotId) -> Vec<OrderId> {
        let (mut orders, mut todo, mut seen) = (Vec::new(), vec![dot], BitSet::default());
        while let Some(dot) = todo.pop() {
            let own = &self.dots[dot];
            let is_new = own.accept.is_some() && !orders.contains(&own.order);
            orders.extend(is_new.then_some(own.order));
            todo.extend(own.endings.iter().map(|it| it.1).filter(|&it| seen.insert(it)));
            todo.extend(own.arcs.iter().map(|arc| arc.target).filter(|&it| seen.insert(it)));
        }
        orders
    }

    /// The dot at which `machine` starts.
    pub fn start(&self, machine: MachineId) -> &Dot {
        &self.dots[self.all[machine].start]
    }

    /// Whether a node at `dot` can go on with `token`, whatever tests and functions say.
    pub fn can_take(&self, dot: DotId, token: TokenId) -> bool {
        self.dots[dot].first.contains(token)
    }

    fn find_first_sets(&mut self, sets: &Sets) {
        let (mut firsts, mut edges) = (Vec::new(), Vec::new());
        for dot in &self.dots {
            let mut first = BitSet::default();
            for arc in &dot.arcs {
                match arc.atom.symbol {
                    Symbol::Token(token) => first.insert(token),
                    Symbol::Rule(rule) => first.union(&sets.first[rule]),
                };
            }
            firsts.push(first);
            let passed = dot.arcs.iter().filter(|arc| sets.is_nullable(arc.atom.symbol));
            edges.push(passed.map(|arc| arc.target).collect());
        }
        propagate(&mut firsts, &edges, &|_| None);
        self.dots.iter_mut().zip(firsts).for_each(|(dot, first)| dot.first = first);
    }

    /// Whether the machine can get from `dot` to its end without a token.
    pub fn can_end_from(&self, dot: DotId, sets: &Sets) -> bool {
        let is_nullable = |arc: &&Arc| sets.is_nullable(arc.atom.symbol);
        let (mut seen, mut todo) = (BitSet::default(), vec![dot]);
        while let Some(dot) = todo.pop() {
            if self.dots[dot].accept.is_some() {
                return true;
            }
            let targets = self.dots[dot].arcs.iter().filter(is_nullable).map(|arc| arc.target);
            todo.extend(targets.filter(|&target| seen.insert(target)));
        }
        false
    }

    /// Where the arc with this index at `dot` is written.
    pub fn span_of_arc(&self, dot: DotId, arc: usize) -> Option<Span> {
        let machine = self.at(dot);
        let (automata, state) = (machine.automata.as_ref()?, dot - machine.start);
        let written = self.dots[dot].arcs[arc].written;
        automata.span_of_arc(state, written).or_else(|| automata.any_span(written))
    }

    /// Where one child is written, of a node that has children with these symbols and ends at
    /// `end`.
    pub fn span_of_child(&self, end: DotId, symbols: &[Symbol], child: usize) -> Option<Span> {
        let automata = self.at(end).automata.as_ref()?;
        let path = Vec::from_iter(self.path_to(end, symbols)?.iter().map(|arc| arc.written));
        automata.span_in(&path, child).or_else(|| automata.any_span(path[child]))
    }

    /// The arcs by which a node has children with these symbols and ends at `end`, whatever tests
    /// say. Of several ways, it is the one that comes first.
    pub fn path_to(&self, end: DotId, symbols: &[Symbol]) -> Option<Vec<&Arc>> {
        let mut ways = vec![(Vec::new(), self.at(end).start)];
        for &symbol in symbols {
            let mut longer: Vec<(Vec<&Arc>, DotId)> = Vec::new();
            for (path, dot) in &ways {
                for arc in &self.dots[*dot].arcs {
                    if arc.atom.symbol == symbol && longer.iter().all(|it| it.1 != arc.target) {
                        longer.push(([path, &[arc][..]].concat(), arc.target));
                    }
                }
            }
            ways = longer;
        }
        ways.into_iter().find(|way| self.can_end_at(way.1, end)).map(|way| way.0)
    }

    /// Whether a node that stands at `dot` can end at `end`, whatever tests say.
    fn can_end_at(&self, dot: DotId, end: DotId) -> bool {
        let own = &self.dots[dot];
        dot == end && own.always_ends() || own.endings.iter().any(|it| it.1 == end)
    }

    /// Where a symbol that leads to `dot` is written.
    pub fn span_before(&self, dot: DotId) -> Option<Span> {
        let machine = self.at(dot);
        let automata = machine.automata.as_ref()?;
        automata.span_after(&automata.dfa.path_to(dot - machine.start))
    }

    /// Whether an operand that may exceed its bound could also be that of another operator. Its own
    /// bound then depends on which of them the bound further out allows.
    fn may_share_exceeding_operand(&self, rule: RuleId) -> bool {
        let operators = &self.of_rule[rule].operators;
        let arcs = |machine| self.dots[self.dots_of(machine)].iter().flat_map(|it| &it.arcs);
        operators.iter().any(|&own| {
            let others = || operators.iter().filter(|&&it| it != own).flat_map(|&it| arcs(it));
            arcs(own)
                .filter(|before| self.dots[before.target].arcs.iter().any(|it| it.may_exceed))
                .any(|before| others().any(|it| it.atom.symbol == before.atom.symbol))
        })
    }

    /// Adds a machine whose dots come next.
    fn add_machine(&mut self, rule: RuleId, kind: MachineKind, guard: Option<usize>) -> MachineId {
        let (machine, start) = (self.all.len(), self.dots.len());
        self.all.push(Machine { rule, kind, guard, start, ..Machine::default() });
        match kind {
            MachineKind::Primary => self.of_rule[rule].primaries.push(machine),
            MachineKind::Operator { .. } => self.of_rule[rule].operators.push(machine),
            MachineKind::Exit { .. } => self.of_rule[rule].exits.push(machine),
            MachineKind::Root => self.roots.push(machine),
        }
        machine
    }
}
