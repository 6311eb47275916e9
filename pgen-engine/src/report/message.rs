//! An error's message, which is worded only when it is first read.
//!
//! Many errors are never shown, and the words of a short input's error cost more than its parse.
#![cfg_attr(not(target_has_atomic = "ptr"), allow(dead_code, unused_variables))]

use alloc::string::String;

use pgen_tables::Tables;

use super::wording::Wording;
use crate::driver::Expected;
use crate::input::Input;
use crate::run::Text;

/// The most bytes that a token may have for its message to wait.
const KEPT_BYTES: usize = 38;

#[derive(Clone)]
pub enum Message {
    Worded(String),
    /// Without atomics, nothing that threads share can be filled in later.
    #[cfg(target_has_atomic = "ptr")]
    Waiting(Found, once_cell::race::OnceBox<String>),
}

/// The token that came instead of the expected ones.
#[derive(Clone, Copy)]
pub struct Found {
    tables: &'static Tables,
    kind: u16,
    text: [u8; KEPT_BYTES],
    length: usize,
}

impl Message {
    /// "expected …, found …" for a token of this kind and text.
    pub(super) fn instead(
        tables: &'static Tables,
        kind: u16,
        text: Input<'_>,
        expected: &[Expected],
    ) -> Message {
        #[cfg(target_has_atomic = "ptr")]
        if text.end() <= KEPT_BYTES {
            let mut found = Found { tables, kind, text: [0; KEPT_BYTES], length: text.end() };
            found.text[..text.end()].copy_from_slice(text.bytes);
            return Message::Waiting(found, Default::default());
        }
        Message::Worded(Wording::new(tables, Text::new(text)).instead(expected, kind))
    }

    /// Its words. `expected` is what it was made with.
    pub(super) fn get(&self, expected: &[Expected]) -> &str {
        match self {
            Message::Worded(words) => words,
            #[cfg(target_has_atomic = "ptr")]
            Message::Waiting(found, words) => words.get_or_init(|| {
                let text = Input::of_kept(found.tables, &found.text[..found.length]);
                Wording::new(found.tables, Text::new(text)).instead(expected, found.kind).into()
            }),
        }
    }
}
