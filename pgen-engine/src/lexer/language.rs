//! A grammar as the engine sees it: its tables, its functions, and the parts of the cursor that it uses.

use pgen_tables::{Ending, Tables};

use super::cursor::Attempt;
use super::{Cursor, StoredToken};
use crate::functions::{Guard, Scan, Scanned};

/// A grammar's tables and functions.
pub struct Language {
    /// Its tables.
    pub tables: Tables,
    /// Its `#[scan]` functions.
    pub scans: &'static [Scan],
    /// Its `#[when]` functions.
    pub guards: &'static [Guard],
    /// The cursor's large methods of these names. Each is set only if the grammar has such tokens, so that no
    /// other program links it.
    pub(super) with_separate: Option<WithSeparate>,
    pub(super) contested_token: Option<ContestedToken>,
    pub(super) call_scan: Option<CallScan>,
}

type WithSeparate = fn(&mut Cursor<'_>, Attempt, bool) -> Option<Attempt>;
type ContestedToken = fn(&mut Cursor<'_>, bool, &mut dyn FnMut(u16) -> bool) -> Option<StoredToken>;
type CallScan = fn(&mut Cursor<'_>, Ending, usize, bool) -> Option<(Scanned<u16>, StoredToken)>;

impl Language {
    pub const fn new(tables: Tables, scans: &'static [Scan], guards: &'static [Guard]) -> Language {
        const WITH_SEPARATE: WithSeparate =
            |it, main, is_tentative| it.with_separate(main, is_tentative);
        const CONTESTED_TOKEN: ContestedToken =
            |it, is_first, can_take| it.contested_token(is_first, can_take);
        const CALL_SCAN: CallScan =
            |it, ending, found, is_tentative| it.call_scan(ending, found, is_tentative);
        Language {
            with_separate: if tables.separate.count() > 0 { Some(WITH_SEPARATE) } else { None },
            contested_token: if tables.contextual.count() > 0 {
                Some(CONTESTED_TOKEN)
            } else {
                None
            },
            call_scan: if scans.is_empty() { None } else { Some(CALL_SCAN) },
            tables,
            scans,
            guards,
        }
    }
}
