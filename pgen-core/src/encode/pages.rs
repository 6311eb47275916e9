//! A small lexer's DFA once more, cut into pages that vector instructions can look things up in.

use crate::table::{NONE, PAGE, PageIndex, Sections};
use crate::util::Interner;

/// Each step reads every page. Past this many, stepping in eight lanes is as fast.
const MAX_PAGES: usize = 32;

/// Fills in the pages of tokens, given the one that may end in each state, unless there are too
/// many.
pub fn encode_accepts(accepts: &[u16], sections: &mut Sections) {
    let fits_a_byte = |&kind: &u16| kind == NONE || kind <= u8::MAX.into();
    if accepts.len() <= MAX_PAGES * PAGE && accepts.iter().all(fits_a_byte) {
        sections.accept_pages = vec![[0; PAGE]; accepts.len().div_ceil(PAGE)];
        for (state, &kind) in accepts.iter().enumerate() {
            sections.accept_pages[state / PAGE][state % PAGE] = kind as u8;
        }
    }
}

/// Fills in the pages of transitions, unless the DFA is too large for them. `entries` says where
/// each byte is in a state's row.
pub fn encode_transitions(rows: &[Vec<usize>], entries: &[usize], sections: &mut Sections) {
    if sections.accept_pages.len() != 1 {
        return;
    }
    let mut index = PageIndex { classes: [0; PAGE], pages: [0; PAGE], rows: [0; PAGE] };

    // Bytes that all states treat alike are one class. Those outside ASCII come first.
    let mut columns: Interner<Vec<usize>> = Interner::default();
    let classes: Vec<_> = (0..rows[0].len())
        .map(|entry| columns.intern(rows.iter().map(|row| row[entry]).collect()))
        .collect();
    for byte in 0..PAGE {
        index.classes[byte] = classes[entries[byte]] as u8;
    }

    // States share rows: all those in which a token has to end go on like the start state.
    let (width, rows_in_a_page) = (columns.len(), PAGE / columns.len());
    let mut distinct: Interner<Vec<usize>> = Interner::default();
    let numbers: Vec<_> = (0..rows.len())
        .map(|state| distinct.intern(columns.iter().map(|column| column[state]).collect()))
        .collect();
    if distinct.len() > MAX_PAGES * rows_in_a_page {
        return;
    }
    for (state, &number) in numbers.iter().enumerate() {
        let (page, start) = (number / rows_in_a_page, number % rows_in_a_page * width);
        sections.pages.resize(sections.pages.len().max(page + 1), [0; PAGE]);
        for (class, &next) in distinct[number].iter().enumerate() {
            sections.pages[page][start + class] = next as u8;
        }
        (index.pages[state], index.rows[state]) = (page as u8, start as u8);
    }
    sections.page_index.push(index);
}
