//! Lists the tables that SQL scripts read. The grammar, `sql.pgen`, is SQLite's and needs no Rust.
//!
//! ```text
//! cargo run --example sql -- examples/sql/library.sql
//! ```

use std::process::ExitCode;

use sql::Visitor;

#[cfg(test)]
mod tests;

pgen::grammar! {
    mod sql;
    include "examples/sql/sql.pgen";
}

fn main() -> ExitCode {
    let mut code = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        let text = match std::fs::read_to_string(&path) {
            Ok(text) => text,
            Err(error) => {
                eprintln!("{path}: {error}");
                return ExitCode::FAILURE;
            }
        };
        let (tree, errors) = sql::recover(&text);
        tables_read(&tree).iter().for_each(|table| println!("{table}"));
        for error in errors {
            eprint!("{}", error.render(&path, &text));
            code = ExitCode::FAILURE;
        }
    }
    code
}

struct Tables<'t>(Vec<&'t str>);

impl<'t> Visitor<'t> for Tables<'t> {
    fn leave_named_table(&mut self, table: sql::ast::NamedTable<'t>) {
        self.0.push(table.qualified_name().text());
    }
}

fn tables_read<'t>(tree: &'t sql::Tree<'_>) -> Vec<&'t str> {
    let mut tables = Tables(Vec::new());
    tables.walk(tree.ast());
    tables.0
}
