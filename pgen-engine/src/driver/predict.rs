//! Settles a fork by looking ahead on the real stack, if all its rivals but one fail soon.
//!
//! ```text
//! x • a b      rival 0 takes `a`, and refuses `b`
//!              rival 1 takes both, and so is the only one left
//! ```
//!
//! Most forks end like this. The readings are never joined or compared, so the search costs a
//! fraction of the explorer's. It leaves all other cases to the explorer, and so changes no tree.

use pgen_tables::{Cell, Fork, Op, Tables, kind};

use super::Site;
use super::outlook::{Configuration, Outlook, Verdict};
use crate::lexer::Terminal;
use crate::pile::Pile;

/// The limits of one search. Without them, each fork of a long chain would follow all of the chain.
const MOST_MOVES: usize = 96;
const MOST_READINGS: usize = 5;

#[derive(Clone, Copy, Default)]
struct Reading {
    /// The rival that it has taken at the first fork.
    rival: u16,
    configuration: Configuration,
    /// If it has come to a fork with the terminal at hand: its cell there, and the terminal's kind.
    held: Option<(Cell, u16)>,
}

/// The number of the one rival of `fork` that takes more of `terminals` than any other, if that is
/// quick to tell. The driver takes the first terminal for `kind`.
pub(super) fn predict(
    site: Site<'_>,
    fork: Fork,
    kind: u16,
    terminals: &[Terminal],
) -> Option<u16> {
    let (tables, mut outlook) = (site.tables, Outlook::new(site, MOST_MOVES));
    let mut rooms = [[Reading::default(); MOST_READINGS]; 2];
    let [mut todo, mut done] = rooms.each_mut().map(|room| Pile::new(room));
    for rival in 0..fork.count {
        let held = Some((tables.rival(fork, rival).cell, kind));
        todo.push(Reading { rival, configuration: outlook.configuration, held });
    }
    for (at, terminal) in terminals.iter().enumerate() {
        while let Some(Reading { rival, configuration, held }) = todo.pop() {
            let first = || (tables.cell(configuration.row.into(), terminal.kind), terminal.kind);
            let (cell, kind) = held.unwrap_or_else(first);
            outlook.configuration = configuration;
            let verdict = outlook.along(cell, kind, &terminals[at..]);
            let reading = Reading { rival, configuration: outlook.configuration, held: None };
            match verdict {
                Verdict::Refuses => {}
                // Two rivals that have come to one row mostly go on together for long.
                Verdict::Takes(_) if done.items().iter().any(|it| it.meets(reading)) => {
                    return None;
                }
                Verdict::Takes(_) => done.push(reading),
                Verdict::Unknown if todo.len() + done.len() + 1 >= MOST_READINGS => return None,
                Verdict::Unknown => {
                    let (cell, kind) = outlook.held;
                    let inner = fork_at(tables, cell).filter(|_| outlook.work < MOST_MOVES)?;
                    for index in 0..inner.count {
                        let held = Some((tables.rival(inner, index).cell, kind));
                        todo.push(Reading { held, ..reading });
                    }
                }
            }
        }
        let (first, others) = done.items().split_first()?;
        if others.iter().all(|other| other.rival == first.rival) {
            return Some(first.rival);
        } else if terminal.kind == kind::END {
            break;
        }
        core::mem::swap(&mut todo, &mut done);
    }
    None
}

impl Reading {
    fn meets(self, other: Reading) -> bool {
        self.rival != other.rival && self.configuration.row == other.configuration.row
    }
}

/// The fork that `cell` is, or that it spares by looking ahead.
fn fork_at(tables: &Tables, mut cell: Cell) -> Option<Fork> {
    if tables.step(cell).op == Op::PEEK {
        cell = tables.cell(cell.next.into(), kind::INVALID);
    }
    (tables.step(cell).op == Op::FORK).then(|| tables.forks.get(cell.next.into()))
}
