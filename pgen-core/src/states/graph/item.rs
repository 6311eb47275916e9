//! An open node, and what it hands on when it ends.

use std::hash::{Hash, Hasher};

use crate::states::machines::{Arc, MachineId, PointId};

/// An open node.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub point: PointId,
    /// How many frames lie above the one that holds its start.
    pub origin: u8,
    /// The role that it gives its last child.
    pub role: usize,
    /// Whether it has exactly one child.
    pub fresh: bool,
    /// Whether a child was given a role while it was not yet known that this item would be the one.
    pub late: bool,
    /// Whether its last operand has exceeded its bound, and so must not be its last child.
    pub must_go_on: bool,
    /// Whether it is an operator that is about to make an operand exceed its bound.
    pub exceeds: bool,
    /// Whether it is an operator beyond the bound of its place, while another item of its node is
    /// within that. Preferences and functions then go by the other.
    pub is_loose: bool,
    /// How many levels of operators an operand at its right end could have taken. They cannot
    /// follow the node, which is why `a * -b + c` has only one tree.
    pub taken: u16,
    /// The bound that its left operand needs, if some waiter has room for it but not for that.
    pub needs: u16,
    /// Whether it is left-recursive, and no nearer to what its frame waits for than its only child.
    pub is_detour: bool,
}

/// A complete node, as far as it matters to what comes next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Made {
    pub machine: MachineId,
    /// See [`Item::taken`] and [`Item::needs`].
    pub taken: u16,
    pub needs: u16,
}

impl Made {
    /// A node that does not end with an operand.
    pub fn plain(machine: MachineId) -> Made {
        Made { machine, taken: 0, needs: 0 }
    }
}

impl Item {
    pub(super) fn at(point: PointId) -> Item {
        Item { point, ..Item::default() }
    }

    /// A node that starts in the top frame, after its first child.
    pub(super) fn started(arc: &Arc) -> Item {
        Item { role: arc.role, fresh: true, ..Item::at(arc.target) }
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
            ..Item::at(arc.target)
        }
    }
}

/// One word for all that usually differs, since the macro runs unoptimised.
impl Hash for Item {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let small = (self.taken as usize) << 4 | self.origin as usize;
        state.write_usize(self.point << 12 ^ self.role << 20 ^ small);
    }
}
