//! The sqlparser crate, in its dialect for SQLite: handwritten recursive descent.

use sqlparser::ast::{SetExpr, Statement};
use sqlparser::dialect::SQLiteDialect;
use sqlparser::parser::Parser;

use super::Verb;
use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<Vec<Verb>> = Contestant {
    name: "sqlparser",
    builds: "AST with owned strings",
    parse: |text| accepted(Parser::parse_sql(&SQLiteDialect {}, text)),
    summarize: |text| {
        Some(Parser::parse_sql(&SQLiteDialect {}, text).ok()?.iter().map(verb).collect())
    },
    recover: None,
};

fn verb(statement: &Statement) -> Verb {
    match statement {
        // Whatever starts with `WITH` is a query here.
        Statement::Query(query) => match &*query.body {
            SetExpr::Insert(inner) | SetExpr::Update(inner) | SetExpr::Delete(inner) => verb(inner),
            _ => Verb::Select,
        },
        Statement::Insert(_) => Verb::Insert,
        Statement::Update(_) => Verb::Update,
        Statement::Delete(_) => Verb::Delete,
        _ => Verb::Other,
    }
}
