//! The parser's table, as a `match` on the row for each kind of token.

use crate::limits;
use crate::table::{Cell, Op, Sections, Step, kind};
use crate::util::Map;

/// One arm of a `match`.
pub struct Move {
    /// The rows that have it.
    pub rows: Vec<usize>,
    /// What it does.
    pub step: Step,
    /// The step's operand.
    pub next: u16,
}

/// The common moves of each kind of token, unless they are too many.
pub(super) fn of_kinds(sections: &Sections) -> Option<Vec<Vec<Move>>> {
    let mut count = 0;
    let of_kind = |kind| {
        let moves = column(sections, kind);
        count += moves.len();
        (count <= limits::MOVES_AS_CODE).then_some(moves)
    };
    (0..sections.columns.len()).map(of_kind).collect()
}

fn column(sections: &Sections, kind: usize) -> Vec<Move> {
    let cells = &sections.cells[sections.columns[kind] as usize..][..sections.header.rows.into()];
    let mut rows_of: Map<Cell, Vec<usize>> = Map::default();
    cells.iter().enumerate().for_each(|(row, &cell)| rows_of.get_or_default(cell).push(row));
    let common_move = |(cell, rows): (&Cell, &Vec<usize>)| {
        let step = sections.steps.get(usize::from(cell.step)).copied();
        let step = step.unwrap_or(Step::plain_shift(!cell.step));
        // The driver has to take note when the end of input is taken.
        let is_common = step.op == Op::FINISH || (step.shifts() && kind != kind::END.into());
        is_common.then(|| Move { rows: rows.clone(), step, next: cell.next })
    };
    rows_of.iter().filter_map(common_move).collect()
}
