//! Small crates that use one parser each, as a user's would, for the `build` section.

mod cargo;

use std::fs;
use std::path::Path;

use crate::Result;
use crate::options::Options;

pub use cargo::Crate;

pub struct Recipe {
    pub name: &'static str,
    pub builds: &'static str,
    dependencies: String,
    /// Paths under `src`, and their text. The first is the one that a rebuild edits.
    files: Vec<(&'static str, String)>,
    /// Rust that says whether `text` is valid.
    accepts: &'static str,
    /// A valid text, to check that the program works.
    sample: &'static str,
}

const JSON_SAMPLE: &str = crate::json::generate::SMALL;

const PEST_GRAMMAR: &str = r#"
#[derive(pest_derive::Parser)]
#[grammar = "json.pest"]
pub struct Json;
"#;

pub fn empty_crate() -> Result<Crate> {
    Crate::new(Recipe {
        name: "empty",
        builds: "nothing",
        dependencies: String::new(),
        files: vec![("grammar.rs", String::new())],
        accepts: "!text.is_empty()",
        sample: JSON_SAMPLE,
    })
}

/// They hold the very grammars that the other sections time.
pub fn json_crates(options: &Options) -> Result<Vec<Crate>> {
    let recipes = vec![
        pgen_json(),
        Recipe {
            name: "logos",
            builds: "lexer only",
            dependencies: "logos = \"0.16\"".into(),
            files: vec![("grammar.rs", include_str!("../json/logos_tokens.rs").into())],
            accepts: "logos::Lexer::<grammar::Token>::new(&text).all(|it| black_box(it).is_ok())",
            sample: JSON_SAMPLE,
        },
        Recipe {
            name: "pest",
            builds: "parser",
            dependencies: "pest = \"2\"\npest_derive = \"2\"".into(),
            files: vec![
                ("grammar.rs", PEST_GRAMMAR.into()),
                ("json.pest", include_str!("../json/json.pest").into()),
            ],
            accepts: "black_box(<grammar::Json as pest::Parser<_>>::parse(grammar::Rule::document, &text)).is_ok()",
            sample: JSON_SAMPLE,
        },
    ];
    create(recipes, options)
}

/// It compiles as the one with hints does, so only its size is of interest.
pub fn json_crates_without_hints(options: &Options) -> Result<Vec<Crate>> {
    let recipe = Recipe {
        name: "pgen-no-hints",
        accepts: "black_box(grammar::json::Parser::new().hints(false).parse(&text)).is_ok()",
        ..pgen_json()
    };
    create(vec![recipe], options)
}

fn pgen_json() -> Recipe {
    Recipe {
        name: "pgen",
        builds: "lexer and parser",
        dependencies: pgen_dependency(),
        files: vec![("grammar.rs", include_str!("../json/pgen_grammar.rs").into())],
        accepts: "black_box(grammar::json::parse(&text)).is_ok()",
        sample: JSON_SAMPLE,
    }
}

pub fn python_crates(options: &Options) -> Result<Vec<Crate>> {
    let recipe = |name, builds, files| Recipe {
        name,
        builds,
        dependencies: pgen_dependency(),
        files,
        accepts: "black_box(grammar::python::parse(&text)).is_ok()",
        sample: "def double(x):\n    return x * 2\n",
    };
    let mut recipes = Vec::new();
    if let Some(path) = option_env!("CPYTHON_GRAMMAR_COPY") {
        let module = include_str!("../python/cpython_grammar.rs.in")
            .replace("$NAME", "python")
            .replace("$OPTIONS", "#![collapse]")
            .replace("$PATH", "\"src/Grammar\"");
        let files = vec![("Grammar", fs::read_to_string(path)?), ("grammar.rs", module)];
        recipes.push(recipe("pgen-collapsed", "CPython's grammar", files));
    }
    let module = fs::read_to_string(project_root().join("examples/python/grammar.rs"))?;
    recipes.push(recipe("pgen-example", "the example's grammar", vec![("grammar.rs", module)]));
    create(recipes, options)
}

fn create(recipes: Vec<Recipe>, options: &Options) -> Result<Vec<Crate>> {
    recipes
        .into_iter()
        .filter(|recipe| options.runs_contestant(recipe.name))
        .map(Crate::new)
        .collect()
}

fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("benches lies in the project")
}

fn pgen_dependency() -> String {
    format!("pgen-parser = {{ path = {:?} }}", project_root())
}
