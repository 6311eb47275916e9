//! The lower floor: everything that runs a grammar's tables. It knows only numbers.
//!
//! ```text
//! language, code -> lexer -> driver -> store -> run -> recovery -> settings
//! ```
//!
//! A module imports only from those before it, and none imports from the `front`.

pub(crate) mod actions;
pub(crate) mod code;
pub(crate) mod driver;
mod growth;
pub(crate) mod language;
pub(crate) mod lexer;
pub(crate) mod lines;
pub(crate) mod needs;
mod pile;
pub(crate) mod push;
mod recovery;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod settings;
pub(crate) mod store;
