//! The measurements. Each prints its tables and adds to the targets.

mod build;
mod editing;
mod everyday;
mod examples;
mod heap;
mod java;
mod json_speed;
mod measure;
mod python_speed;
mod recovery;
mod refusal;
mod scaling;
mod small;
mod streams;
mod table_size;
mod unclosed;

use crate::Result;
use crate::options::Options;
use crate::targets::Targets;

type Section = fn(&Options, &mut Targets) -> Result<()>;

pub const ALL: [(&str, Section); 18] = [
    ("everyday", everyday::run),
    ("json", json_speed::parse),
    ("lex", json_speed::lex),
    ("walk", json_speed::walk),
    ("small", small::run),
    ("refusal", refusal::run),
    ("streams", streams::run),
    ("python", python_speed::run),
    ("java", java::run),
    ("sql", examples::sql),
    ("javascript", examples::javascript),
    ("unclosed", unclosed::run),
    ("heap", heap::run),
    ("recovery", recovery::run),
    ("editing", editing::run),
    ("scaling", scaling::run),
    ("tables", table_size::run),
    ("build", build::run),
];
