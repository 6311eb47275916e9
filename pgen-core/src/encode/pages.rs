//! A small lexer's DFA once more, cut into pages that vector instructions can look things up in.

use crate::table::{ACCEPTS, NONE, PAGE, PageIndex, Sections};
use crate::util::Interner;

/// Each step reads every page. Past this many, stepping in eight lanes is as fast.
const MAX_PAGES: usize = 32;

/// Fills in the pages from the byte transitions, unless the DFA is too large for them.
pub fn encode(sections: &mut Sections) {
    let rows = sections.byte_transitions.as_chunks::<256>().0;
    let kinds = rows.iter().map(|row| row[usize::from(ACCEPTS)]);
    if rows.len() > PAGE || kinds.clone().any(|kind| kind != NONE && kind > u8::MAX.into()) {
        return;
    }
    let mut index =
        PageIndex { classes: [0; PAGE], pages: [0; PAGE], rows: [0; PAGE], accepts: [0; PAGE] };
    index.accepts.iter_mut().zip(kinds).for_each(|(own, kind)| *own = kind as u8);

    // Bytes that all states treat alike are one class. Those outside ASCII come first.
    let shift = sections.header.state_shift;
    let column = |byte: usize| rows.iter().map(|row| usize::from(row[byte] >> shift)).collect();
    let mut columns: Interner<Vec<usize>> = Interner::default();
    columns.intern(column(0x80));
    for (byte, class) in index.classes.iter_mut().enumerate() {
        *class = columns.intern(column(byte)) as u8;
    }

    // States share rows: all those in which a token has to end go on like the start state.
    let (width, rows_in_a_page) = (columns.len(), PAGE / columns.len());
    if rows_in_a_page == 0 {
        return;
    }
    let mut distinct: Interner<Vec<usize>> = Interner::default();
    for state in 0..rows.len() {
        let row = distinct.intern(columns.iter().map(|column| column[state]).collect());
        index.pages[state] = (row / rows_in_a_page) as u8;
        index.rows[state] = (row % rows_in_a_page * width) as u8;
    }
    if distinct.len() > MAX_PAGES * rows_in_a_page {
        return;
    }
    for rows in distinct.into_vec().chunks(rows_in_a_page) {
        let page = sections.pages.push_mut([0; PAGE]);
        page.iter_mut().zip(rows.concat()).for_each(|(entry, state)| *entry = state as u8);
    }
    sections.page_index.push(index);
}
