//! The JavaScript contestants and their input. They must agree on the number of `return`
//! statements.

#[cfg(feature = "heavy-peers")]
mod with_oxc;

use crate::Result;
use crate::contestant::Contestant;
use crate::input::{fill_templates, read_folder};
use crate::options::Options;
use crate::with_pgen::counting;

pgen::grammar! {
    pub mod grammar;
    include "../examples/javascript/javascript.pgen";
}

pub const PARSERS: &[Contestant<usize>] = &[
    counting!(grammar, ReturnStatement, "pgen", "lossless tree"),
    #[cfg(feature = "heavy-peers")]
    with_oxc::PARSER,
];

const TEMPLATES: &[&str] = &[
    "const { @, @ } = require('./@.js')\n",
    "// Gives the @ of each @.\nfunction @(@, @ = #) {\n  return @.map((it) => it.@ / #)\n}\n",
    "class @ extends @ {\n  async @(...rest) {\n    await this.@(`@ ${rest[#]}`)\n  }\n}\n",
    "for (let i = 0; i < @.length; i++) {\n  if (!/^@+$/.test(@[i])) throw new Error('@');\n}\n",
    "module.exports.@ = { @: [#, #], @: @?.@ ?? null };\n",
];

pub fn files(options: &Options) -> Result<Vec<String>> {
    const STATEMENTS_IN_A_FILE: usize = 100;
    Ok(match &options.javascript {
        Some(folder) => read_folder(folder, "js")?.into_iter().map(|file| file.text).collect(),
        None => {
            let statements = fill_templates(TEMPLATES, 100 * STATEMENTS_IN_A_FILE);
            statements.chunks(STATEMENTS_IN_A_FILE).map(<[_]>::concat).collect()
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_parsers_know_the_generated_statements() {
        let program = fill_templates(TEMPLATES, 2 * TEMPLATES.len()).concat();
        for parser in PARSERS {
            assert_eq!((parser.summarize)(&program), Some(2), "{}", parser.name);
        }
    }
}
