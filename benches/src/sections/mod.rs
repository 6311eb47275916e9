//! The measurements. Each prints its tables and adds to the targets.

mod build;
mod heap;
mod java;
mod json_speed;
mod python_speed;
mod recovery;
mod scaling;

use crate::Result;
use crate::options::Options;
use crate::targets::Targets;

type Section = fn(&Options, &mut Targets) -> Result<()>;

pub const ALL: [(&str, Section); 10] = [
    ("json", json_speed::parse),
    ("lex", json_speed::lex),
    ("walk", json_speed::walk),
    ("small", json_speed::small),
    ("python", python_speed::run),
    ("java", java::run),
    ("heap", heap::run),
    ("recovery", recovery::run),
    ("scaling", scaling::run),
    ("build", build::run),
];
