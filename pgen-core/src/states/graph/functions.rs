//! What a yes from a `#[when]` function does to a state.
//!
//! The node that waits at the token must then go on with the function's alternative. The nodes that
//! are merged with it keep their moves, as they would in a state of their own.
//!
//! ```text
//! p: "k" • (a | b);   q: "k" • "x";   a: #[when(f)] "x";      a yes shuts out b, but not q
//! ```

use super::{Graph, Item, Kernel, StateId};
use crate::states::machines::{MachineId, MachineKind};
use crate::states::prediction::Goal;
use crate::util::Map;

impl Graph<'_> {
    /// The state that `kernel` turns into when the function of `machine` says yes to `askers`.
    pub(super) fn after_yes(
        &mut self,
        kernel: &Kernel,
        machine: MachineId,
        askers: &[Item],
    ) -> StateId {
        let is_shut_out = |item: &Item| {
            let is_rival = |it: &Item| !it.is_loose && self.node_of(it) == self.node_of(item);
            !askers.contains(item) && askers.iter().any(is_rival)
        };
        let items = kernel.items.iter().filter(|item| !is_shut_out(item)).copied().collect();
        let mut yes = Kernel { items, failed: Vec::new(), results: None, ..kernel.clone() };
        yes.opened.push(machine);
        self.states.intern(yes)
    }

    /// The items of `kernel` in groups, each with only the yeses that its items have asked for.
    pub(super) fn split_by_yeses(&mut self, kernel: &Kernel) -> Vec<Kernel> {
        if kernel.opened.is_empty() {
            return vec![kernel.clone()];
        }
        let mut parts: Map<Vec<MachineId>, Vec<Item>> = Map::default();
        for &item in &kernel.items {
            parts.get_or_default(self.yeses_for(kernel, item)).push(item);
        }
        let part = |(opened, items)| Kernel { items, opened, ..kernel.clone() };
        parts.into_sorted().into_iter().map(part).collect()
    }

    /// The opened machines that `item` leads to, each inside the one before it.
    fn yeses_for(&mut self, kernel: &Kernel, item: Item) -> Vec<MachineId> {
        let (mut own, mut opened) = (Vec::new(), kernel.opened.iter().copied());
        if self.is_guarded_operator(item) {
            let machine = self.machines.dots[item.dot].machine;
            let Some(machine) = opened.find(|&it| it == machine) else { return own };
            own.push(machine);
        }
        let mut level = self.prediction_at(item.dot, &kernel.failed);
        while let Some(machine) = opened.find(|it| level.guarded.contains(it)) {
            own.push(machine);
            level = self.prediction(Goal::Opened(machine), &kernel.failed);
        }
        own
    }

    /// Whether `item` is an operator that has its left operand, and needs a yes to go on.
    pub(super) fn is_guarded_operator(&self, item: Item) -> bool {
        let machine = self.machines.at(item.dot);
        item.is_unary && machine.guard.is_some() && machine.kind != MachineKind::Primary
    }
}
