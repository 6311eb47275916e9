//! What an editor shows of a grammar and of an input, in bytes and in no protocol's terms.

mod cures;
pub mod highlight;
pub mod index;
pub mod problem;
