//! An open node, and what it hands on when it ends.

use std::hash::{Hash, Hasher};

use crate::states::machines::{Arc, DotId, MachineId};

/// An open node: an LR item, with an origin as in Earley's parser. The fields from `must_go_on` to
/// `needs` are for precedence, which [`super::operators`] explains.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub dot: DotId,
    /// How many frames lie above the one that holds the node's start.
    pub origin: u8,
    /// The role that the node gives its last child.
    pub role: usize,
    /// Whether the node has exactly one child so far.
    pub is_unary: bool,
    /// Whether an earlier child got its role from another item of a merged state. The node's
    /// children are then labelled again when it ends.
    pub late: bool,
    /// Whether the node's latest operand has exceeded its bound, and so must not be its last child.
    pub must_go_on: bool,
    /// Whether the node is an operator that is about to make an operand exceed its bound.
    pub exceeds: bool,
    /// Whether the node is an operator beyond the bound of its operand, while another item of the
    /// same node is within that bound. Penalties and `#[when]` then go by the other item.
    pub is_loose: bool,
    /// How many levels of operators an operand at the node's right end could have taken. Those
    /// operators cannot follow the node, which is why `a * -b + c` has only one tree.
    pub taken: u16,
    /// The bound that the node's left operand needs, if some waiter has room for the node's
    /// operator but not for that operand. Otherwise 0.
    pub needs: u16,
    /// Whether the node is left-recursive, and so no nearer to what its frame waits for than its
    /// only child is. A plan that finished it could go round in a circle.
    pub is_detour: bool,
    /// How `#[leftmost]` ranks the choices that the node has made.
    pub rank: Rank,
}

/// Where an item stands among the others of its node. [`super::threads`] explains it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rank {
    /// The rank of the arc that the node has started with.
    pub first: u32,
    /// The rank of all its choices so far, the lowest being preferred.
    pub whole: u32,
    /// The rank of the arc that it has just taken, until that has gone into `whole`.
    pub(super) last: u32,
}

impl Rank {
    /// The rank of a node that has made one choice.
    pub fn starting(first: u32) -> Rank {
        Rank { first, whole: first, last: 0 }
    }
}

/// The left-hand side of a reduction: a complete node, as far as it matters to its goto.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lhs {
    pub machine: MachineId,
    /// See [`Item::taken`] and [`Item::needs`].
    pub taken: u16,
    pub needs: u16,
}

impl Lhs {
    /// A node that does not end with an operand.
    pub fn plain(machine: MachineId) -> Lhs {
        Lhs { machine, taken: 0, needs: 0 }
    }
}

impl Item {
    pub fn at(dot: DotId) -> Item {
        Item { dot, ..Item::default() }
    }

    /// A node that starts in the top frame, after its first child.
    pub fn started(arc: &Arc) -> Item {
        Item {
            role: arc.role,
            is_unary: true,
            rank: Rank::starting(arc.rank),
            ..Item::at(arc.target)
        }
    }

    /// This item after one more child, with `pushed` more frames above its own.
    pub(super) fn advanced(self, arc: &Arc, pushed: u8) -> Item {
        let Item { origin, late, needs, is_loose, .. } = self;
        Item {
            origin: origin + pushed,
            role: arc.role,
            late,
            needs,
            is_loose,
            rank: Rank { last: arc.rank, ..self.rank },
            ..Item::at(arc.target)
        }
    }
}

/// The hash is one word, of the fields that usually differ, since the macro runs unoptimised.
impl Hash for Item {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let small = (self.taken as usize) << 4 | self.origin as usize;
        state.write_usize(self.dot << 12 ^ self.role << 20 ^ small);
    }
}
