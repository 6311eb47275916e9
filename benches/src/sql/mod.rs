//! The SQL contestants and their input. They must agree on what each statement does.

mod with_pgen;
#[cfg(feature = "heavy-peers")]
mod with_sqlparser;

use std::fs;

use crate::Result;
use crate::contestant::Contestant;
use crate::input::fill_templates;
use crate::options::Options;

pub use with_pgen::sql as grammar;

#[derive(Debug, PartialEq)]
pub enum Verb {
    Select,
    Insert,
    Update,
    Delete,
    Other,
}

pub const PARSERS: &[Contestant<Vec<Verb>>] = &[
    with_pgen::PARSER,
    #[cfg(feature = "heavy-peers")]
    with_sqlparser::PARSER,
];

const TEMPLATES: &[&str] = &[
    "SELECT @, count(*) FROM @ WHERE @ > # AND @ LIKE '@%' GROUP BY @ ORDER BY 2 DESC LIMIT #;",
    "SELECT a.@, b.@ FROM @ AS a LEFT JOIN @ AS b ON a.id = b.id WHERE a.@ IN (#, #, #);",
    "INSERT INTO @ (@, @) VALUES (#, '@'), (#, NULL);",
    "UPDATE @ SET @ = @ * # + 1 WHERE @ BETWEEN # AND #;",
    "DELETE FROM @ WHERE @ IS NULL OR id IN (SELECT id FROM @);",
    "CREATE TABLE @ (id INTEGER PRIMARY KEY, @ TEXT NOT NULL, @ REAL DEFAULT #);",
];

pub fn statements(options: &Options) -> Result<Vec<String>> {
    let Some(path) = &options.sql else {
        return Ok(fill_templates(TEMPLATES, 2000));
    };
    let lines = fs::read_to_string(path)
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let statement = |(number, line)| {
        text_of(line).ok_or_else(|| {
            format!("{}:{number}: not a JSON object with a string `text`", path.display()).into()
        })
    };
    (1..).zip(lines.lines()).map(statement).collect()
}

fn text_of(line: &str) -> Option<String> {
    let object: serde_json::Value = serde_json::from_str(line).ok()?;
    Some(object.get("text")?.as_str()?.to_owned())
}

#[cfg(test)]
mod tests {
    use super::Verb::*;
    use super::*;

    #[test]
    fn all_parsers_know_the_generated_statements() {
        let script = fill_templates(TEMPLATES, TEMPLATES.len()).concat();
        for parser in PARSERS {
            let verbs = vec![Select, Select, Insert, Update, Delete, Other];
            assert_eq!((parser.summarize)(&script), Some(verbs), "{}", parser.name);
        }
    }
}
