//! The records that give a tree its meaning.

use super::record::records;

/// What a token seems to be for.
pub mod purpose {
    /// Nothing in particular.
    pub const OTHER: u8 = 0;
    /// It closes a bracket, or what a keyword has opened.
    pub const CLOSER: u8 = 1;
    /// `,`, `;` or `:`, or a keyword that has to come after something, such as `then`.
    pub const SEPARATOR: u8 = 2;
    /// It stands after an operand.
    pub const OPERATOR: u8 = 3;
    /// So does this, but it can also start one.
    pub const PREFIX_TOO: u8 = 4;
    /// `(`, `[` or `.`, which are operators where they come among others.
    pub const SUFFIX: u8 = 5;
}

records! {
    /// A token kind.
    struct TokenInfo {
        /// Its name as the grammar writes it: `NAME`, `"if"`.
        name: u16,
        /// Its name in messages.
        label: u16,
        /// The name that is its text, if that is always the same; else `NONE`.
        text: u16,
        /// If it is an opening bracket, the closing one; else `NONE`.
        closer: u16,
        /// If it is a keyword such as `if`, the one that ends what it starts; else `NONE`.
        ends_with: u16,
        /// For a bracket listed by `indent`: 1 if it opens, -1 if it closes.
        joins_lines: i8,
        /// 1 if it is the operator of a `#[nonassoc]` alternative.
        is_nonassoc: u8,
        /// One of [`purpose`].
        purpose: u8,
    }

    /// A kind of node, as the parser tells them apart.
    struct Production {
        /// The kind that users see.
        kind: u16,
        /// The rule that made it, as a symbol: counted from the number of significant tokens.
        symbol: u16,
        /// Where its automaton starts in `label_arcs`, if its labels can be known late.
        labels: u16,
        /// An index into `orders` or `threads`, if the grammar has forks.
        order: u16,
        /// 1 if the untyped tree shows its children in its place.
        hidden: u8,
    }

    /// A place that a child can have in its parent: a label, and what the grammar asks for there.
    /// Roles with the same label have consecutive numbers.
    struct Role {
        /// The rule asked for, as a symbol, or `NONE` for a token.
        symbol: u16,
        /// The same as a rule of the grammar as it is written, which has no copies for flags.
        rule: u16,
        /// Where that rule's row starts in `unit_nodes`.
        unit_nodes: u32,
    }

    /// A node with one child.
    struct UnitNode {
        /// The node's production.
        production: u16,
        /// Its child's role.
        role: u16,
    }

    /// An arc of a rule's automaton. A state is the index of its first arc.
    struct LabelArc {
        /// The token kind, or the rule counted from the number of significant tokens.
        /// `NONE` ends the state's arcs.
        symbol: u16,
        /// The role that it gives the child.
        role: u16,
        /// The next state. At the end of the arcs: the kind of node that may end here, or `NONE`.
        next: u16,
    }
}
