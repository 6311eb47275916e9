//! The records for decisions that are made at run time. A grammar with no fork has none of them.

use super::record::records;
use super::{Cell, NONE, Tables, UnitNode};

records! {
    /// The moves that one token allows, of which only later input can tell the right one.
    struct Fork {
        /// Where they start in `rivals`.
        first: u32,
        /// How many there are.
        count: u16,
        /// 1 if the first is preferred whenever it leads to a tree.
        has_favourite: u8,
        /// 1 if the first takes the token and the second passes it up, which gains nothing where
        /// that token is then taken at this same fork.
        dangles: u8,
    }

    /// One way to go on at a [`Fork`].
    struct Rival {
        /// The move.
        cell: Cell,
        /// What is held against it.
        penalty: Penalty,
    }

    /// What is held against a reading at one token: one of the constants.
    struct Penalty {
        /// One penalty outweighs any number of lighter ones.
        weight: u8,
    }

    /// What a row says of the children that its nodes have so far.
    struct RowInfo {
        /// Where the orders that those nodes can end with start in `order_lists`.
        orders: u32,
        /// The role of the last child, or 0 if there is none.
        role: u16,
        /// 1 if the top frame holds no other child.
        is_fresh: u8,
        /// 1 if all the nodes start in the top frame.
        is_innermost: u8,
    }

    /// How nodes compare: one for each alternative of an ordered rule, the preferred first.
    struct Order {
        /// Where the children that it chooses between start in `order_symbols`.
        first: u32,
        /// How many there are.
        count: u16,
        /// The rule.
        rule: u16,
        /// 1 if the rule is ordered. If not, only its ordered templates have symbols.
        is_ordered: u8,
    }

    /// A child that an [`Order`] chooses between.
    struct OrderSymbol {
        /// The token kind, or the rule counted from the number of significant tokens.
        symbol: u16,
        /// The ordered template that it stands in.
        group: u16,
    }

    /// One way through its rule that a node may have taken, for `#[leftmost]`. Of two ranks, the
    /// lower is preferred.
    struct Thread {
        /// Where its arcs start in `thread_arcs`.
        first: u32,
        /// Where it stands in the rule.
        dot: u32,
        /// How many arcs it has.
        count: u16,
        /// The rank of the node's first choice.
        first_rank: u16,
        /// The rank of all its choices, among the threads that have the same children.
        rank: u16,
        /// The rank of ending here, beside those of its arcs.
        end_rank: u16,
        /// The rule.
        rule: u16,
        /// The same number for all rules that can start with each other.
        cycle: u16,
        /// 1 if the rule is leftmost.
        is_leftmost: u8,
        /// 1 if in any frame only one chain of first children leads to that cycle.
        has_one_chain: u8,
    }

    /// A child that a [`Thread`] can go on with.
    struct ThreadArc {
        /// The thread's next dot.
        target: u32,
        /// The token kind, or the rule counted from the number of significant tokens.
        symbol: u16,
        /// The rank of this choice.
        rank: u16,
    }
}

impl Penalty {
    /// Nothing.
    pub const NONE: Penalty = Penalty { weight: 0 };
    /// A greedy rule makes an empty node before a token that it could start with.
    pub const STAYS_EMPTY: Penalty = Penalty { weight: 1 };
    /// A greedy rule or an operator ends before a token that it could go on with.
    pub const ENDS_EARLY: Penalty = Penalty { weight: 2 };
    /// An operand that could be the last takes an operator that binds too loosely for that.
    pub const EXCEEDS_BOUND: Penalty = Penalty { weight: 3 };
    /// A soft keyword is read as a name.
    pub const IS_NAME: Penalty = Penalty { weight: 4 };
}

impl Tables {
    /// One of the rivals of a fork.
    #[inline]
    pub fn rival(&self, fork: Fork, index: u16) -> Rival {
        self.rivals.get(fork.first as usize + usize::from(index))
    }

    /// The list that starts here in `order_lists`.
    pub fn list_at(&self, start: u32) -> impl Iterator<Item = u16> {
        (start as usize..).map(|index| self.order_lists.get(index)).take_while(|&it| it != NONE)
    }

    /// Where the orders are listed that the nodes under a frame with these gotos can end with.
    pub fn lists_under(&self, gotos: u32) -> u32 {
        self.resume_orders.get((gotos / u32::from(self.header.goto_stride)) as usize)
    }

    /// The columns of the gotos that those nodes can lead to, which are listed next. There are none
    /// unless all of the nodes start in the frame right below.
    pub fn columns_under(&self, gotos: u32) -> impl Iterator<Item = u16> {
        let start = self.lists_under(gotos);
        self.list_at(start + self.list_at(start).count() as u32 + 1)
    }

    /// Whether readings are compared by `#[leftmost]`, and the lists of orders have threads instead.
    #[inline]
    pub fn has_threads(&self) -> bool {
        self.threads.count() > 0
    }

    /// Whether any fork has a favourite.
    #[inline]
    pub fn has_favourites(&self) -> bool {
        self.forks.try_get(0).is_some_and(|first| first.has_favourite == 1)
    }

    /// The outermost node that is not stored between `role` and the token or rule `symbol` in it.
    #[inline(always)]
    pub fn unit_node(&self, role: u16, symbol: u16) -> Option<UnitNode> {
        let role = self.roles.get(role.into());
        let is_wrapped = role.symbol != NONE && role.symbol != symbol;
        is_wrapped.then(|| self.unit_nodes.get(role.unit_nodes as usize + usize::from(symbol)))
    }
}
