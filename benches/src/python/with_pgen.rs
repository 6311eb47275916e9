//! pgen with CPython's grammar file, unchanged. build.rs writes the two modules.

use crate::contestant::Contestant;
use crate::with_pgen::counting;

include!(concat!(env!("OUT_DIR"), "/cpython_grammars.rs"));

pub const COLLAPSED: Contestant<usize> =
    counting!(collapsed, Funcdef, "pgen-collapsed", "lossless tree: CPython's, collapsed");

pub const FULL: Contestant<usize> =
    counting!(full, Funcdef, "pgen-full", "lossless tree: CPython's, every node");
