//! Lays the lexer and the parser out as the bytes that [`crate::table`] reads.
//!
//! Each module fills in some [`Sections`], which are lists of records. The largest is a *cell* for
//! each *row* and token. A row is a state, but a state that could only finish a node with one child
//! gets none. So five rows are left of `list: "[" item* "]"; item: NUMBER | list;`:
//!
//! ```text
//! row                     end      NUMBER     "["       "]"
//! 0   • list                                  open, 1
//! 1   "[" • item* "]"              shift, 2   open, 1   shift, 3
//! 2   "[" item* • "]"              shift, 2   open, 1   shift, 3
//! 3   "[" item* "]" •     finish   finish     finish    finish
//! 4   list •              accept
//! ```
//!
//! | Module | Fills in |
//! |---|---|
//! | `lexer`, `pages` | the lexer's DFA, by bytes |
//! | `parser` | steps, gotos, forks and plans, and makes the rows |
//! | `columns` | the cells, from those rows |
//! | `orders` | what the run time compares readings by |
//! | `tree`, `purposes` | what the numbers in a tree mean, and what recovery knows of tokens |

mod columns;
mod comb;
mod lexer;
mod orders;
mod pages;
mod parser;
mod purposes;
mod threads;
mod tree;

use crate::check::{Checked, Tested};
use crate::compiled::Program;
use crate::lexer::Lexer;
use crate::limits;
use crate::pushdown::Pushdown;
use crate::table::{NONE, Sections, Test};
use crate::util::TooLarge;
pub use parser::Shortcuts;

/// How the parser's table trades size against speed. No choice changes the result of a parse.
#[derive(Clone, Copy)]
pub struct Packing {
    /// The choices to try, until one gives few enough rows.
    pub shortcuts: &'static [Shortcuts],
    /// Keywords give up their own columns until all the tables have at most this many bytes.
    pub size: usize,
}

impl Default for Packing {
    fn default() -> Packing {
        Packing { shortcuts: &[Shortcuts::All, Shortcuts::Shared, Shortcuts::None], size: 500_000 }
    }
}

/// The tables, or what is too large for them.
pub fn tables(
    grammar: &Checked,
    lexer: &Lexer,
    pushdown: &Pushdown,
    packing: Packing,
    mut program: Option<&mut Program>,
) -> Result<Sections, &'static str> {
    let mut sections = Sections::default();
    lexer::encode(grammar, lexer, &mut sections).map_err(|_| "lexer")?;
    // Shortcuts take more rows, which a very large grammar has to do without.
    let mut encode = |shortcuts| {
        let mut tree = tree::TreeTables::new(pushdown);
        let rows =
            parser::encode(pushdown, &mut tree, shortcuts, program.as_deref_mut(), &mut sections)?;
        tree.encode(&mut sections).map(|()| rows)
    };
    let rows = packing.shortcuts.iter().find_map(|&it| encode(it).ok()).ok_or("parser")?;
    purposes::assign(grammar, pushdown.graph.sets, &mut sections.tokens);
    tests(grammar, &mut sections);
    let header = &mut sections.header;
    header.significant = grammar.significant as u16;
    header.indent = grammar.indent.is_some().into();
    // If the rest takes most of the size by itself, a slower parser would gain little.
    let room = packing.size.saturating_sub(sections.size()).max(packing.size / 2);
    columns::encode(grammar, &rows, room, &mut sections);
    Ok(sections)
}

fn tests(grammar: &Checked, sections: &mut Sections) {
    for test in &grammar.tests {
        let first = sections.test_tokens.len() as u32;
        if let Tested::Tokens(sequences) = &test.what {
            let all =
                sequences.iter().flat_map(|it| [it.len()].into_iter().chain(it.iter().copied()));
            sections.test_tokens.extend(all.map(|number| number as u16));
        }
        sections.tests.push(Test { first, end: sections.test_tokens.len() as u32 });
    }
}

/// A number for a field in which [`NONE`] has a meaning of its own.
fn narrow(number: usize) -> Result<u16, TooLarge> {
    u16::try_from(number).ok().filter(|&number| number != NONE).ok_or(TooLarge)
}

/// For numbers that [`limits::NAMES`] keeps small.
fn optional(number: Option<usize>) -> u16 {
    number.map_or(NONE, |number| number as u16)
}

fn check_size(entries: usize) -> Result<(), TooLarge> {
    if entries <= limits::TABLE_ENTRIES { Ok(()) } else { Err(TooLarge) }
}
