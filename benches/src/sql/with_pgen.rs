//! pgen with the grammar of the SQL example.

use super::Verb;
use crate::contestant::{Contestant, accepted};

pgen::grammar! {
    pub mod sql;
    include "../examples/sql/sql.pgen";
}

pub const PARSER: Contestant<Vec<Verb>> = Contestant {
    name: "pgen",
    builds: "lossless tree",
    parse: |text| accepted(sql::parse(text)),
    summarize: |text| {
        let tree = sql::parse(text).ok()?;
        Some(tree.root().children().filter(|child| child.text() != ";").map(verb).collect())
    },
    recover: None,
};

fn verb(statement: sql::Element<'_>) -> Verb {
    // A statement of one word, such as `commit`, has collapsed to that token.
    let Some(statement) = statement.as_node() else { return Verb::Other };
    match statement.kind() {
        sql::Rule::Select | sql::Rule::SimpleSelect | sql::Rule::Values => Verb::Select,
        sql::Rule::Insert => Verb::Insert,
        sql::Rule::Update => Verb::Update,
        sql::Rule::Delete => Verb::Delete,
        _ => Verb::Other,
    }
}
