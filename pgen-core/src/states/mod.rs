//! Joins the rules' automata into the parser's states, and finds every move that each could make.
//!
//! An *item* is an open node: a dot in a rule's DFA, and the stack frame that holds the node's
//! start. A *state* is the set of items that the input so far allows. In an LL(1) grammar that is
//! one item; where rules begin alike it is several, and they part as tokens rule them out.
//! All the nodes that start at one token share one frame, and an outer one comes into play only
//! when its first child is complete. That one mechanism gives push chains, merged rules and left
//! recursion.
//!
//! A frame holds a *resume*: the items that wait for the nodes which start there. The `Graph` gives
//! each state its *moves*, and each resume its *gotos*, which say where a complete node leads. For
//! `list: "[" item* "]"; item: NUMBER | list;`, with a • at each item's dot:
//!
//! ```text
//! state 1   list: "[" • item* "]"   NUMBER: push resume 1, shift, go to 3
//!                                   "[":    push resume 1, shift, go to 1
//!                                   "]":    shift, go to 4
//! state 3   item: NUMBER •          finish item
//! state 4   list: "[" item* "]" •   finish list
//! state 5   item: list •            finish item
//! state 6   list: "[" item* • "]"   as state 1, but the last child is an item
//! resume 1  list: "[" • item* "]"   after a list: go to 5, where the same frame serves the item
//!                                   after an item: pop, go to 6
//! ```
//!
//! Nothing is chosen here. Each tree of an input is one way through the moves, and precedence is
//! already in them.
//!
//! | Module | Makes |
//! |---|---|
//! | `machines` | the DFAs to run: one for each rule, and one for each operator or `#[when]` |
//! | `prediction` | what can start at a dot |
//! | `graph` | the states and their moves |
//! | `frames` | the graph read backwards |
//! | `shortest`, `example` | the shortest inputs that finish a node, and that reach a state |

mod example;
pub(crate) mod first_conflicts;
mod frames;
mod graph;
mod machines;
mod prediction;
mod roles;
mod shortest;

pub(crate) use example::Examples;
pub(crate) use frames::{Frames, Node};
pub(crate) use graph::*;
pub(crate) use machines::*;
pub(crate) use roles::Roles;
pub(crate) use shortest::Shortest;
