//! pgen with any grammar.

/// A contestant that builds the tree of the grammar in the module `$grammar`, and summarizes it as
/// the number of its nodes of the kind `$counted`. It is a macro because each grammar has types of
/// its own.
macro_rules! counting {
    ($grammar:ident, $counted:ident, $name:literal, $builds:literal) => {
        $crate::contestant::Contestant {
            name: $name,
            builds: $builds,
            parse: |text| $crate::contestant::accepted($grammar::parse(text)),
            summarize: |text| {
                let tree = $grammar::parse(text).ok()?;
                let nodes = tree.root().descendants();
                Some(nodes.filter(|node| node.kind() == $grammar::Rule::$counted).count())
            },
            recover: Some(|text| std::hint::black_box($grammar::recover(text)).1.len()),
        }
    };
}

pub(crate) use counting;

/// The size of a grammar's tables.
pub fn table_bytes<Grammar: pgen::Start>() -> usize {
    Grammar::language().tables.size
}
