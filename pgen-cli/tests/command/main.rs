//! Runs the built command as a user would.

mod bytes;
mod check;
mod doc;
mod dump;
mod generate;
mod import;
mod lsp;
mod manual;
mod output;
mod parse;
mod playground;
mod streams;
mod support;
mod test;
mod walk;
