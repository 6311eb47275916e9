//! Which parts of the engine a grammar uses.
//!
//! A program links all that its code can reach, whatever its tables say. So the large parts that
//! few grammars use are reached only through pointers, and this decides at compile time which of
//! those are set.

use pgen_tables::Tables;

/// Which parts of the engine a grammar uses.
#[derive(Clone, Copy)]
pub struct Needs {
    /// Prediction and the explorer, for forks, and to probe past any other decision.
    pub(crate) explorer: bool,
    /// NEWLINE, INDENT and DEDENT.
    pub(crate) layout: bool,
    /// A second parse, to find an error that the driver was not sure of.
    pub(crate) second_parse: bool,
    /// The labeller, for labels that are known only when their node ends.
    pub(crate) labeller: bool,
}

impl Needs {
    /// For a grammar that has no tables at compile time.
    pub const ALL: Needs =
        Needs { explorer: true, layout: true, second_parse: true, labeller: true };

    /// For a grammar with these tables.
    pub const fn of(tables: &Tables) -> Needs {
        Needs {
            explorer: tables.decides(),
            layout: tables.header().indent == 1,
            second_parse: !tables.is_plain(),
            labeller: tables.label_arcs.count() > 0,
        }
    }
}
