//! Works out which variable each child of a node goes to.
//!
//! That is known once the state has a single node, and all the ways in which that can go on agree.
//! Until then the children wait in slots:
//!
//! ```text
//! "for" name=name "=" … | "for" names=name ("," names=name)* "in" …
//!
//!   after "for" name       the name waits in a slot
//!   after "for" name "="   it goes to `name`
//! ```

use super::{Origin, Sort, Variable};
use crate::check::{Atom, Checked, KindId, RuleId, Symbol};
use crate::states::{DotId, Machines};
use crate::util::{Map, in_order, reached};
use crate::views::Count;
use crate::views::values::{self, Outcome, Values};

pub struct Variables<'a> {
    machines: &'a Machines,
    values: &'a Values,
    /// By kind: where the value comes from, and the variables for that, all in frame 0.
    of_kind: Vec<(Origin, Vec<Variable>)>,
    /// The kinds that a node at some dot can end as.
    kinds: Map<DotId, Vec<KindId>>,
}

impl<'a> Variables<'a> {
    pub fn new(grammar: &Checked, machines: &'a Machines, values: &'a Values) -> Self {
        let of_kind = vec![(Origin::Text, Vec::new()); grammar.kinds.len()];
        let mut all = Variables { machines, values, of_kind, kinds: Map::default() };
        let passed =
            |stack| Variable { frame: 0, field: None, count: Count::One, sort: values.sort(stack) };
        for (rule, stack) in grammar.rules.iter().zip(&values.of_rule) {
            let Some(stack) = *stack else { continue };
            for alternative in &rule.alternatives {
                all.of_kind[alternative.kind] = (Origin::Child, vec![passed(stack)]);
            }
        }
        for step in &values.steps {
            let labelled = |it: &values::Variable| Variable {
                frame: 0,
                field: Some(it.field),
                count: it.count,
                sort: values.sort_of(it),
            };
            all.of_kind[step.kind] = match step.result {
                Outcome::Nothing => continue,
                Outcome::Passed(stack, _) => (Origin::Step, vec![passed(stack)]),
                _ => (Origin::Step, step.variables.iter().map(labelled).collect()),
            };
        }
        all
    }

    /// Whether any rule has a type. If none has, no child is kept.
    pub fn exist(&self) -> bool {
        !self.values.stacks.is_empty()
    }

    pub fn has_value(&self, rule: RuleId) -> bool {
        self.exist() && self.values.of_rule[rule].is_some()
    }

    pub fn sort(&self, symbol: Symbol) -> Sort {
        self.values.sort(self.values.of_rule[symbol.rule()?]?)
    }

    /// Where the value of a node of this kind comes from, and its variables if it is in `frame`.
    pub fn of(&self, kind: KindId, frame: usize) -> (Origin, Vec<Variable>) {
        let (origin, variables) = &self.of_kind[kind];
        (*origin, variables.iter().map(|&it| Variable { frame, ..it }).collect())
    }

    /// The kinds that a node at one of `dots` can end as.
    pub fn kinds_from(&mut self, dots: &[DotId]) -> Vec<KindId> {
        let all = &self.machines.dots;
        let search = |&dot: &DotId| {
            let dots = reached([dot], &mut |dot| {
                let targets = all[dot].arcs.iter().map(|arc| arc.target);
                targets.chain(all[dot].endings.iter().map(|it| it.1)).collect()
            });
            dots.iter().filter_map(|dot| all[dot].accept).collect()
        };
        in_order(dots.iter().flat_map(|&dot| self.kinds.get_or_insert_with(dot, search).clone()))
    }

    /// The variables that all of `kinds` have.
    pub fn shared_by(&self, kinds: &[KindId], frame: usize) -> Vec<Variable> {
        let is_shared =
            |it: &&Variable| kinds.iter().all(|&kind| self.of_kind[kind].1.contains(it));
        let shared = self.of_kind[kinds[0]].1.iter().filter(is_shared);
        shared.map(|&it| Variable { frame, ..it }).collect()
    }

    /// The variable, if any, for each of the `children` that lead from one of the dots `from` to one
    /// of those `to`. There is no result unless all ways, and all of `kinds`, agree.
    pub fn for_children(
        &self,
        (from, to): (Vec<DotId>, &[DotId]),
        children: &[Symbol],
        kinds: &[KindId],
    ) -> Option<Vec<Option<Variable>>> {
        let dots = &self.machines.dots;
        let arcs =
            |dot: DotId, symbol| dots[dot].arcs.iter().filter(move |it| it.atom.symbol == symbol);
        let mut layers = vec![from];
        for &symbol in children {
            let targets = layers[layers.len() - 1].iter().flat_map(|&dot| arcs(dot, symbol));
            layers.push(in_order(targets.map(|arc| arc.target)));
        }
        let mut alive = layers.pop()?;
        alive.retain(|dot| {
            to.contains(dot) || dots[*dot].endings.iter().any(|it| to.contains(&it.1))
        });
        let mut variables = vec![None; children.len()];
        for (index, mut layer) in layers.into_iter().enumerate().rev() {
            let mut found = Vec::new();
            layer.retain(|&dot| {
                let before = found.len();
                for arc in arcs(dot, children[index]).filter(|arc| alive.contains(&arc.target)) {
                    found.extend(kinds.iter().map(|&kind| self.for_atom(arc.atom, kind)));
                }
                found.len() > before
            });
            debug_assert!(!found.is_empty(), "the children are those of the node");
            variables[index] = found.iter().all(|it| *it == found[0]).then(|| found[0])?;
            alive = layer;
        }
        Some(variables)
    }

    fn for_atom(&self, atom: Atom, kind: KindId) -> Option<Variable> {
        let has_value = atom.symbol.rule().is_some_and(|rule| self.has_value(rule));
        let takes =
            |it: &&Variable| if it.field.is_some() { it.field == atom.field } else { has_value };
        self.of_kind[kind].1.iter().find(takes).copied()
    }
}
