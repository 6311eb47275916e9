//! pgen with two grammars of Java, which have no Rust. build.rs writes their modules.

use crate::contestant::{Contestant, accepted};

include!(concat!(env!("OUT_DIR"), "/java_grammars.rs"));

// A macro, because each grammar has types of its own.
macro_rules! contestant {
    ($grammar:ident, $statement:ident, $name:literal, $builds:literal) => {
        Contestant {
            name: $name,
            builds: $builds,
            parse: |text| accepted($grammar::parse(text)),
            summarize: |text| {
                let tree = $grammar::parse(text).ok()?;
                let nodes = tree.root().descendants();
                Some(nodes.filter(|node| node.kind() == $grammar::Rule::$statement).count())
            },
            recover: None,
        }
    };
}

pub const PUBLISHED: Contestant<usize> =
    contestant!(published, ReturnStatement, "pgen-published", "lossless tree: the specification's");

pub const COMPACT: Contestant<usize> =
    contestant!(compact, Return, "pgen-compact", "lossless tree, with kinds and precedence");
