//! pgen with two grammars of Java, which have no Rust. build.rs writes their modules.

use crate::contestant::Contestant;
use crate::with_pgen::counting;

include!(concat!(env!("OUT_DIR"), "/java_grammars.rs"));

pub use {compact::Grammar as Compact, published::Grammar as Published};

pub const PUBLISHED: Contestant<usize> =
    counting!(published, ReturnStatement, "pgen-published", "lossless tree: the specification's");

pub const COMPACT: Contestant<usize> =
    counting!(compact, Return, "pgen-compact", "lossless tree, with kinds and precedence");
