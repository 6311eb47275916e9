//! The compiled parser: a small grammar's states once more, as functions that call each other.
//!
//! A look-up has to wait for the one before it, and its result has to be taken apart. In a function,
//! the state is the place in the code, the children are local variables, and the lexer looks only
//! for what can come. This stage makes a [`Program`], which the macro writes as Rust:
//!
//! ```text
//! fn list(kind)                          fn item(kind)
//!     shift                                  match kind
//!     loop match next token                      NUMBER => shift, finish item
//!         NUMBER "[" => call item                "["    => call list, finish item
//!         "]"        => shift, finish list
//! ```
//!
//! The functions are found by running the action table on a symbolic stack, so they make the very
//! moves that the tables do, with two liberties. A state that can end its node does so on any token
//! that it has no other use for, which only puts an error off until a later state. And a token is
//! not lexed until some state wants one that starts like it.
//!
//! At every place, the program knows the row and the frames that the table driver would have. So it
//! can ask that driver for a decision, or hand it a whole node.
//!
//! | Module | Job |
//! |---|---|
//! | `program` | What the macro is given. |
//! | `calls` | Which function parses what starts in a frame. |
//! | `ways` | What a state does with each token. |
//! | `bodies` | Runs the states, and writes down their moves as statements. |
//! | `variables` | Which variable a child goes to. |
//! | `lexer`, `keywords`, `dispatch` | The lexer's functions, and which of them a state calls. |

mod bodies;
mod calls;
mod dispatch;
mod keywords;
mod lexer;
mod program;
mod variables;
mod ways;

use crate::automaton::{Dfa, DfaState};
use crate::check::RuleId;
use crate::lexer::Lexer;
use crate::limits;
use crate::pushdown::Pushdown;
use crate::states::Move;
use crate::util::{Interner, Map};
use crate::views::values::Values;

use bodies::Compiler;
use calls::Draft;
pub use dispatch::{Contest, Dispatch, Lex, Rival};
pub use keywords::Keywords;
pub use lexer::{Bytes, Group, LexState, Next, Peeked};
pub use program::*;

/// Why a grammar, or some of a rule's nodes, are left to the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Obstacle {
    /// The code would be slow to build, and too large for a processor's cache.
    Size,
    /// The grammar has `indent`.
    Layout,
    /// A soft keyword, or its name, changes the mode.
    SoftMode,
    /// A `#[scan]` token starts like trivia, and like a contextual token.
    Scan,
    /// `#[ordered]` compares nodes at run time that end with empty ones.
    Order,
    /// Which node a child belongs to, or under which label, stays open for too many children.
    Children,
    /// Only a decision shows whether an empty node is the first child of another.
    EmptyNode,
}

impl Program {
    /// Compiles the parser, unless something keeps all of it on the tables.
    pub(crate) fn new(
        pushdown: &Pushdown,
        lexer: &Lexer,
        values: &Values,
    ) -> Result<Program, Obstacle> {
        check(pushdown)?;
        let mut lexing = dispatch::Lexing::new(pushdown.graph.grammar, lexer)?;
        // A round that finds entries which cannot be compiled is made again without them.
        let mut left_out = Map::default();
        loop {
            let known = left_out.keys().len();
            let mut compiler = Compiler::new(pushdown, values, &mut lexing, &mut left_out);
            compiler.run()?;
            let Compiler { calls, references, on_tables, .. } = compiler;
            let drafts = calls.drafts;
            if left_out.keys().len() == known {
                let mut functions: Vec<_> = drafts.into_iter().map(function).collect();
                mark_leaves(&mut functions);
                return Ok(Program {
                    functions,
                    lexer: lexing.into_functions(pushdown.graph.grammar),
                    has_forks: pushdown.decided.forks().next().is_some(),
                    on_tables: on_tables.into_vec(),
                    references,
                    numbers: Numbers::default(),
                });
            }
        }
    }

    /// The rules that have nodes which are left to the tables, each with why.
    pub fn rules_on_tables(&self) -> &[(RuleId, Obstacle)] {
        &self.on_tables
    }
}

fn check(Pushdown { graph, decided, .. }: &Pushdown) -> Result<(), Obstacle> {
    let follows_only_child = |state: usize| {
        graph.states[state].items.iter().any(|item| item.is_unary)
            && graph.moves[state].others.iter().any(|it| matches!(it, Move::Empty { .. }))
    };
    if graph.grammar.indent.is_some() {
        Err(Obstacle::Layout)
    } else if graph.reachable > limits::COMPILED_STATES {
        Err(Obstacle::Size)
    } else if graph.machines.compares_children
        && decided.forks().next().is_some()
        && (0..graph.reachable).any(follows_only_child)
    {
        // The explorer would have to be told of each such child, which only the driver does.
        Err(Obstacle::Order)
    } else {
        Ok(())
    }
}

/// Joins the blocks that do the same, as those after `a` and after `b` in `(a | b)*` do.
fn function(draft: Draft) -> Function {
    let (mut shapes, mut flow) = (Interner::default(), Dfa::default());
    for mut block in draft.blocks {
        let mut targets = Interner::default();
        Statement::visit_mut(&mut block, &mut |statement| {
            if let Statement::Jump(target) = statement {
                *target = targets.intern(*target);
            }
        });
        let arcs = targets.iter().copied().enumerate().collect();
        flow.states.push(DfaState { arcs, accept: Some(shapes.intern(block)) });
    }
    let flow = flow.simplify();
    let blocks =
        flow.states.iter().map(|state| shapes[state.accept.unwrap_or(0)].clone()).collect();
    let Draft { rule, is_root, starts, ends, .. } = draft;
    let ends = ends.into_vec();
    Function { rule, is_root, is_leaf: true, starts, ends, blocks, flow }
}

fn mark_leaves(functions: &mut [Function]) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for id in 0..functions.len() {
            let mut is_leaf = true;
            functions[id].visit(&mut |statement| {
                is_leaf &= match statement {
                    Statement::Call(call) => functions[call.function].is_leaf,
                    Statement::Match(Subject::Token { rows, .. }, _) => rows.is_empty(),
                    Statement::Match(Subject::Decision(_), _)
                    | Statement::Open(..)
                    | Statement::Skip(Some(_)) => false,
                    _ => true,
                };
            });
            has_changed |= std::mem::replace(&mut functions[id].is_leaf, is_leaf) != is_leaf;
        }
    }
}
