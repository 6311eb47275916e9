//! The tables that give a tree its meaning: names, productions, roles and unit nodes.

use super::comb::Comb;
use super::threads::ThreadTables;
use super::{check_size, narrow, optional};
use crate::check::{Checked, KindId, OrderId, RuleId, Symbol, Token};
use crate::decisions::Action;
use crate::pushdown::Pushdown;
use crate::states::{DotId, Graph, Item, MachineId, Machines};
use crate::syntax::Associativity;
use crate::table::{LabelArc, NONE, Production, Role, Sections, TokenInfo, UnitNode, purpose};
use crate::util::{BitSet, Interner, Map, TooLarge, in_order, reached};

/// The brackets that error messages know without being told.
const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

/// A kind of node, and an alternative if that is ordered.
type Ending = (Option<KindId>, OrderId);

pub struct TreeTables<'g> {
    graph: &'g Graph<'g>,
    grammar: &'g Checked,
    machines: &'g Machines,
    /// The threads, if the run time may compare readings by `#[leftmost]`.
    pub threads: Option<ThreadTables>,
    productions: Interner<Production>,
    label_arcs: Vec<LabelArc>,
    /// Where each machine starts in `label_arcs`, for the nodes that end in one way.
    label_starts: Map<(MachineId, Ending), u16>,
    has_forks: bool,
}

impl<'g> TreeTables<'g> {
    pub fn new(pushdown: &'g Pushdown<'g>) -> Self {
        let (graph, actions) = (&pushdown.graph, &pushdown.decided.actions);
        let (productions, label_arcs, label_starts) = Default::default();
        let has_forks = actions.iter().any(|action| matches!(action, Action::Fork { .. }));
        TreeTables {
            graph,
            threads: (has_forks && graph.compares_threads()).then(|| ThreadTables::new(graph)),
            grammar: graph.grammar,
            machines: graph.machines,
            productions,
            label_arcs,
            label_starts,
            has_forks,
        }
    }

    /// The production of the node that `end` makes.
    pub fn production(&mut self, end: Item) -> Result<u16, TooLarge> {
        let (rule, dot) = (self.machines.rule_at(end.dot), &self.machines.dots[end.dot]);
        let order = match &mut self.threads {
            Some(threads) => threads.ending(self.graph, end.dot, end.rank)?,
            None if self.has_forks => narrow(dot.order)?,
            None => 0,
        };
        let labels = if end.late {
            self.label_automaton(dot.machine, (dot.accept, dot.order))?
        } else {
            NONE
        };
        let hidden = self.grammar.hides(rule, end.is_unary).into();
        narrow(self.productions.intern(Production {
            kind: optional(dot.accept),
            symbol: self.grammar.number_of(Symbol::Rule(rule)) as u16,
            labels,
            order,
            hidden,
        }))
    }

    /// The number of the name that is the text of a rule's `#[label]`.
    pub fn label_name(&self, label: usize) -> u16 {
        (self.grammar.kinds.len() + label) as u16
    }

    pub fn encode(mut self, sections: &mut Sections) -> Result<(), TooLarge> {
        self.unit_nodes(sections)?;
        self.names(sections);
        self.threads.unwrap_or_default().encode(sections);
        sections.productions = self.productions.into_vec();
        sections.label_arcs = self.label_arcs;
        Ok(())
    }

    fn label_automaton(&mut self, machine: MachineId, ending: Ending) -> Result<u16, TooLarge> {
        if let Some(&start) = self.label_starts.get(&(machine, ending)) {
            return Ok(start);
        }
        // Of two labellings, the run time takes the one with the earlier arc. So there is one arc
        // for each child with its label, whatever else tells a machine's arcs apart. A leftmost
        // rule keeps its arcs as they are, since they are in order.
        let (machines, order) = (self.machines, &self.machines.orders[ending.1]);
        let is_leftmost = self.grammar.rules[order.rule].policy.is_leftmost();
        let useful = dots_before(machines, machine, ending);
        let (mut states, mut starts) = (Interner::default(), Vec::new());
        states.intern(vec![machines.all[machine].start]);
        while let Some(dots) = states.get(starts.len()).cloned() {
            starts.push(narrow(self.label_arcs.len())?);
            let mut targets: Map<_, Vec<_>> = Map::default();
            let arcs = dots.iter().flat_map(|&dot| &machines.dots[dot].arcs);
            for (index, arc) in arcs.filter(|arc| useful.contains(arc.target)).enumerate() {
                let rank = if is_leftmost { Some(index) } else { order.rank_of_label(arc.atom) };
                targets.get_or_default((rank, arc.atom.symbol, arc.role)).push(arc.target);
            }
            for ((_, symbol, role), targets) in targets.into_sorted() {
                self.label_arcs.push(LabelArc {
                    symbol: self.grammar.number_of(symbol) as u16,
                    role: narrow(role)?,
                    next: narrow(states.intern(in_order(targets)))?,
                });
            }
            let kind = ending.0.filter(|_| dots.iter().any(|&dot| can_end(machines, dot, ending)));
            self.label_arcs.push(LabelArc { symbol: NONE, role: 0, next: optional(kind) });
        }
        for arc in self.label_arcs[starts[0].into()..].iter_mut().filter(|it| it.symbol != NONE) {
            arc.next = starts[usize::from(arc.next)];
        }
        Ok(*self.label_starts.get_or_insert((machine, ending), starts[0]))
    }

    fn unit_nodes(&mut self, sections: &mut Sections) -> Result<(), TooLarge> {
        let (machines, rules) = (self.machines, self.grammar.rules.len());
        let symbols = self.grammar.significant + rules;
        let with_units = (0..rules).filter(|&rule| machines.unit_arcs(rule).next().is_some());
        check_size(symbols * with_units.clone().count())?;
        let (mut rows, mut comb) = (vec![0; rules], Comb::new(symbols, 1));
        for rule in with_units {
            let mut row = Vec::new();
            for (arc, inside) in machines.unit_chains(rule) {
                let end = machines.endings(arc.target, &[])[0];
                let production = self.production(Item { dot: end, ..Item::started(arc) })?;
                let unit_node = UnitNode { production, role: narrow(arc.role)? };
                row.extend(inside.into_iter().map(|it| (self.grammar.number_of(it), unit_node)));
            }
            rows[rule] = comb.add(&row) as u32;
        }
        sections.unit_nodes = comb.into_vec(UnitNode { production: NONE, role: 0 });
        let roles = [(None, None, None)].iter().chain(&self.machines.roles.all);
        let role = |&(_, original, rule): &(Option<usize>, Option<RuleId>, Option<RuleId>)| Role {
            rule: optional(original),
            symbol: optional(rule.map(|rule| self.grammar.number_of(Symbol::Rule(rule)))),
            unit_nodes: rule.map_or(0, |rule| rows[rule]),
        };
        sections.roles = roles.map(role).collect();
        Ok(())
    }

    fn names(&self, sections: &mut Sections) {
        let grammar = self.grammar;
        let mut add = |name: &str| {
            sections.text.extend(name.as_bytes());
            sections.name_ends.push(sections.text.len() as u32);
            (sections.name_ends.len() - 1) as u16
        };
        let kinds = grammar.kinds.iter().map(|kind| &kind.text);
        kinds.chain(&grammar.labels).for_each(|name| _ = add(name));
        let fields: Vec<_> = grammar.fields.iter().map(|field| add(field)).collect();
        let labels =
            self.machines.roles.all.iter().map(|role| role.0.map_or(NONE, |it| fields[it]));
        sections.role_labels = [NONE].into_iter().chain(labels).collect();
        for (id, token) in grammar.tokens.iter().enumerate() {
            let name = add(&grammar.token_name(id));
            let label = plain_name(token).map_or(name, |label| add(&label));
            let text = token.text.as_deref().map_or(NONE, &mut add);
            sections.tokens.push(TokenInfo {
                name,
                label,
                text,
                closer: NONE,
                ends_with: NONE,
                joins_lines: 0,
                is_nonassoc: 0,
                purpose: purpose::OTHER,
            });
        }
        for alternative in grammar.alternatives() {
            if let Some((Associativity::None, _)) = alternative.associativity {
                let tokens =
                    alternative.body.atoms().into_iter().filter_map(|it| it.symbol.token());
                tokens.for_each(|token| sections.tokens[token].is_nonassoc = 1);
            }
        }
        let significant = &grammar.tokens[..grammar.significant];
        let find = |text| significant.iter().position(|token| token.text.as_deref() == Some(text));
        for [open, close] in BRACKETS.map(|pair| pair.map(find)) {
            open.into_iter().for_each(|open| sections.tokens[open].closer = optional(close));
        }
        // A token that enters a mode pairs up with the one that leaves it, unless either has a partner.
        let definitions = || grammar.definitions.iter().filter(|it| it.token < grammar.significant);
        for opener in definitions().filter(|it| it.push.len() == 1 && it.pop == 0) {
            let mut closers = definitions()
                .filter(|it| it.mode == opener.push[0] && it.pop == 1 && it.push.is_empty());
            if let (Some(closer), None) = (closers.next(), closers.next())
                && closer.token != opener.token
                && sections.tokens[opener.token].closer == NONE
                && sections.tokens.iter().all(|it| usize::from(it.closer) != closer.token)
            {
                sections.tokens[opener.token].closer = closer.token as u16;
            }
        }
        for &[open, close] in grammar.indent.iter().flatten() {
            sections.tokens[open].closer = close as u16;
            sections.tokens[open].joins_lines = 1;
            sections.tokens[close].joins_lines = -1;
        }
    }
}

fn can_end(machines: &Machines, dot: DotId, ending: Ending) -> bool {
    let mut ends = machines.endings(dot, &[]).into_iter().map(|end| &machines.dots[end]);
    ends.any(|end| (end.accept, end.order) == ending)
}

/// The dots of `machine` from which a node can come to `ending`. The run time need not follow the
/// rule's other alternatives.
fn dots_before(machines: &Machines, machine: MachineId, ending: Ending) -> BitSet {
    let mut sources: Map<DotId, Vec<DotId>> = Map::default();
    let dots = reached([machines.all[machine].start], &mut |dot| {
        let targets = Vec::from_iter(machines.dots[dot].arcs.iter().map(|arc| arc.target));
        targets.iter().for_each(|&target| sources.get_or_default(target).push(dot));
        targets
    });
    let ends = dots.iter().filter(|&dot| can_end(machines, dot, ending));
    reached(ends, &mut |dot| sources.get(&dot).cloned().unwrap_or_default())
}

/// What a language's users are told that a token is, unless that is its name.
fn plain_name(token: &Token) -> Option<String> {
    let printable = |character: char| match character.is_control() {
        true => character.escape_debug().to_string(),
        false => character.to_string(),
    };
    let built_in = match token.name.as_deref().filter(|_| token.built_in) {
        Some("NEWLINE") => Some("the end of the line"),
        Some("INDENT") => Some("an indented block"),
        Some("DEDENT") => Some("the end of the block"),
        _ => None,
    };
    let text = token.text.as_ref().map(|text| text.chars().map(printable).collect::<String>());
    token.label.clone().or(built_in.map(str::to_owned)).or(text.map(|text| format!("`{text}`")))
}
