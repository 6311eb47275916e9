//! Labels a node's children once all of them are known, as in `(a=X)* "p" | (b=X)* "q"`.
//!
//! The children are run through the rule's automaton, on all its paths at once. The generator has
//! made sure that exactly one of those accepts.

use alloc::vec::Vec;

use pgen_core::table::{NONE, Tables};

use super::children::{ANY_SLOT, Cursor};
use super::handle::Record;
use super::store::StoredNode;
use crate::lexer::Stored;

/// Its memory is kept from one node to the next.
#[derive(Default)]
pub(super) struct Relabeller {
    paths: Vec<PathStep>,
}

#[derive(Clone, Copy)]
struct PathStep {
    /// The step before.
    from: usize,
    child: Record,
    slot: u16,
    state: u16,
}

impl Relabeller {
    /// Relabels the children of the last node.
    #[inline(never)]
    pub fn relabel(&mut self, tables: &Tables, tokens: &mut [Stored], nodes: &mut [StoredNode]) {
        let node = nodes[nodes.len() - 1];
        let form = tables.forms.get(node.form.into());
        let arcs_of = |state: u16| (usize::from(state)..).map(|arc| tables.label_arcs.get(arc));
        let paths = &mut self.paths;
        paths.clear();
        paths.push(PathStep { from: 0, child: Record::Token(0), slot: 0, state: form.labels });
        let (mut cursor, mut latest) = (Cursor::first_in(nodes, nodes.len() as u32 - 1), 0..1);
        while let Some((child, slot)) = cursor.advance(tokens, nodes, node.end_token, ANY_SLOT) {
            let symbol = match (child, tables.slots.get(slot.into()).symbol) {
                (Record::Token(index), NONE) => tokens[index as usize].kind & !Stored::MISSING,
                (_, symbol) => symbol,
            };
            for from in latest.clone() {
                for arc in arcs_of(paths[from].state).take_while(|arc| arc.symbol != NONE) {
                    if arc.symbol == symbol
                        && paths[latest.end..].iter().all(|it| it.state != arc.next)
                    {
                        paths.push(PathStep { from, child, slot: arc.slot, state: arc.next });
                    }
                }
            }
            latest = latest.end..paths.len();
        }
        let accepts = |&step: &usize| {
            arcs_of(paths[step].state)
                .find(|arc| arc.symbol == NONE)
                .is_some_and(|end| end.next == form.kind)
        };
        let mut step = latest.find(accepts).unwrap_or(0);
        while step != 0 {
            let PathStep { from, child, slot, .. } = paths[step];
            match child {
                Record::Token(index) => tokens[index as usize].slot = slot,
                Record::Node(index) => nodes[index as usize].slot = slot,
            }
            step = from;
        }
    }
}
