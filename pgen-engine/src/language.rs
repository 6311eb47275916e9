//! A grammar as the engine sees it: its tables and its functions.

use core::ops::Range;

use pgen_tables::Tables;

/// A grammar's tables and functions.
pub struct Language {
    /// Its tables.
    pub tables: Tables,
    /// Its `#[scan]` functions.
    pub scans: &'static [Scan],
    /// Its `#[when]` functions.
    pub guards: &'static [Guard],
}

/// A `#[scan]` function.
pub type Scan = fn(&str) -> Option<usize>;
/// A `#[when]` function.
pub type Guard = fn(Coming<'_>) -> bool;

/// The tokens to come, whatever the grammar.
pub struct Coming<'a> {
    pub text: &'a str,
    pub next: &'a mut dyn FnMut() -> Option<(u16, Range<usize>)>,
}
