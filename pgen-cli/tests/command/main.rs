//! Runs the built command as a user would.

mod check;
mod doc;
mod dump;
mod generate;
mod import;
mod manual;
mod output;
mod parse;
mod streams;
mod support;
mod test;
mod walk;
