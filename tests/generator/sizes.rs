//! How large the tables are, and that making them smaller changes nothing in them.

use pgen_core::pipeline::{Analysis, Packing};
use pgen_core::syntax::Reader;
use pgen_core::table::{Cell, Tables};

const SQL: &str = include_str!("../../examples/sql/sql.pgen");

fn sql_tables(packing: Packing) -> Vec<u8> {
    let Reader { grammar, mut diagnostics, .. } = Reader::from_text(SQL);
    let analysis = Analysis { packing, ..Analysis::new(&grammar, &mut diagnostics).unwrap() };
    analysis.compile(&mut diagnostics).unwrap().tables
}

#[test]
fn sql_with_soft_keywords_takes_at_most_500_kb() {
    let size = sql_tables(Packing::default()).len();
    assert!(size <= 500_000, "{size} bytes");
}

#[test]
fn bundles_keep_every_cell() {
    let [plain, bundled] = [usize::MAX, 0]
        .map(|size| Tables::decode(sql_tables(Packing { size, ..Packing::default() }).leak()));
    assert!(2 * bundled.cells.count() < plain.cells.count());
    for kind in 0..plain.header().significant {
        for row in 0..plain.header().rows.into() {
            let cell = plain.column(kind).get(row);
            assert_ne!(cell.step, Cell::BUNDLE);
            assert_eq!(bundled.cell(row, kind), cell, "token {kind} in row {row}");
        }
    }
}
