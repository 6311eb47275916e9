//! Turns the parser's rows into a column of cells for each token, in as little room as is wanted.
//!
//! Tokens whose columns are equal share one, which costs no time. If the tables are still too
//! large, the rarest keywords go in *bundles*. A bundle has one column.
//! Where its keywords differ, the cell there is an [`Op::BUNDLE`](crate::table::Op::BUNDLE), and
//! gives a place in the *short column* of each:
//!
//! ```text
//! row   "by"   "do"         row   bundle        place   "by"   "do"
//! 0     fail   fail         0     fail          0       shift  fail
//! 1     shift  fail    =>   1     place 0       1       fail   open
//! 2     fail   open         2     place 1
//! 3     shift  fail         3     place 0
//! ```

use crate::check::Checked;
use crate::table::{Cell, Op, Record, Sections, Step};
use crate::util::{Interner, sort_by_key};

/// More keywords would share the one long column, but make the short ones longer.
const KEYWORDS_IN_A_BUNDLE: usize = 16;

type Column = Vec<Cell>;

/// Fills in the cells, which have `room` bytes if bundles can bring that about.
pub fn encode(grammar: &Checked, rows: &[Vec<Cell>], room: usize, sections: &mut Sections) {
    let mut columns: Interner<Column> = Interner::default();
    let of_token: Vec<_> = (0..grammar.significant)
        .map(|token| columns.intern(rows.iter().map(|row| row[token]).collect()))
        .collect();

    // For each column, where it starts in the cells, and where its short column does.
    let mut starts = vec![None; columns.len()];
    let keywords = rarest_keywords(grammar, &of_token, &columns, &sections.steps);
    let (cells, mut bundled) = (&mut sections.cells, 0);
    // Where each token's columns start takes room too.
    let room = room.saturating_sub(2 * of_token.len() * u32::SIZE) / Cell::SIZE;
    while bundled + 1 < keywords.len() {
        let excess = (cells.len() + (columns.len() - bundled) * rows.len()).saturating_sub(room);
        if excess == 0 {
            break;
        }
        // The last has the most usual keywords, so it gets only enough to pay for its own columns.
        let count = (excess.div_ceil(rows.len()) + 2).min(KEYWORDS_IN_A_BUNDLE);
        let members = &keywords[bundled..keywords.len().min(bundled + count)];
        let (long, places) = bundle(&columns, members);
        let long = append(cells, &long);
        for (index, &member) in members.iter().enumerate() {
            let short: Column = places.iter().map(|place| place[index]).collect();
            starts[member] = Some((long, append(cells, &short)));
        }
        bundled += members.len();
    }
    for column in of_token {
        let (long, short) =
            *starts[column].get_or_insert_with(|| (append(cells, &columns[column]), 0));
        sections.columns.push(long);
        sections.short_columns.push(short);
    }
    sections.header.is_varied |= u16::from(bundled > 0);
}

fn append(cells: &mut Vec<Cell>, column: &[Cell]) -> u32 {
    cells.extend_from_slice(column);
    (cells.len() - column.len()) as u32
}

/// The columns that only keywords have, those likely to be rarest first: soft keywords
/// before hard ones, and then by the number of rows that take them as keywords.
fn rarest_keywords(
    grammar: &Checked,
    of_token: &[usize],
    columns: &[Column],
    steps: &[Step],
) -> Vec<usize> {
    let (mut is_keyword, mut is_hard) = (vec![true; columns.len()], vec![false; columns.len()]);
    for (token, &column) in grammar.tokens.iter().zip(of_token) {
        let text = token.text.as_deref().unwrap_or("");
        is_keyword[column] &= text.starts_with(char::is_alphabetic);
        is_hard[column] |= token.soft.is_none();
    }
    let takes = |cell: &&Cell| {
        steps.get(usize::from(cell.step)).is_none_or(|it| !matches!(it.op, Op::FAIL | Op::RETAG))
    };
    let uses: Vec<_> = columns.iter().map(|column| column.iter().filter(takes).count()).collect();
    let mut keywords: Vec<_> = (0..columns.len()).filter(|&column| is_keyword[column]).collect();
    sort_by_key(&mut keywords, |&column| (is_hard[column], uses[column]));
    keywords
}

/// The column that `members` share, and for each place the cell of each member.
fn bundle(columns: &[Column], members: &[usize]) -> (Column, Interner<Vec<Cell>>) {
    let mut places = Interner::default();
    let cell = |row: usize| {
        let cells: Vec<_> = members.iter().map(|&member| columns[member][row]).collect();
        match cells.iter().all(|&cell| cell == cells[0]) {
            true => cells[0],
            // There are no more places than rows.
            false => Cell { step: Cell::BUNDLE, next: places.intern(cells) as u16 },
        }
    };
    ((0..columns[0].len()).map(cell).collect(), places)
}
