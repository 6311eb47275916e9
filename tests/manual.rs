//! Holds what the manual quotes against the real thing. Its Rust runs as doctests: `src/manual.rs`.

mod support;

use std::path::{Path, PathBuf};

use pgen_core::diagnostic::Diagnostic;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap().replace("\r\n", "\n")
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let files = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
}

/// The language and the text of each code block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// What the compiler says, without the places.
fn spell(error: &Diagnostic) -> String {
    let helps = error.help.iter().flat_map(|help| help.lines());
    helps.fold(format!("error: {}\n", error.message), |text, help| text + "help: " + help + "\n")
}

/// A `pgen` block gives the errors in the `text` block after it, or else compiles.
/// After a change of wording, `BLESS=1 cargo test --test manual` rewrites those blocks.
#[test]
fn quoted_errors_are_the_real_ones() {
    const PATH: &str = "docs/conflicts.md";
    let page = read(PATH);
    let mut parts: Vec<_> = page.split("```").map(str::to_owned).collect();
    assert!(page.contains("```pgen\n"));
    for index in (1..parts.len()).step_by(2) {
        let Some(grammar) = parts[index].strip_prefix("pgen\n") else { continue };
        let is_refused = parts.get(index + 2).is_some_and(|next| next.starts_with("text\n"));
        let errors = support::compile(grammar).err();
        assert_eq!(errors.is_some(), is_refused, "{grammar}{errors:#?}");
        if let Some(errors) = errors {
            parts[index + 2] = "text\n".to_owned() + &errors.iter().map(spell).collect::<String>();
        }
    }
    let real = parts.join("```");
    if std::env::var_os("BLESS").is_some() {
        return std::fs::write(root().join(PATH), real).unwrap();
    }
    let difference = page.lines().zip(real.lines()).find(|(quoted, real)| quoted != real);
    assert!(page == real, "{PATH} is out of date; set BLESS=1 to rewrite it: {difference:#?}");
}

#[test]
fn every_page_is_a_module() {
    let listed = read("src/manual.rs");
    for page in pages() {
        let name = page.file_name().unwrap().display();
        assert!(listed.contains(&format!("/docs/{name}\"")), "add {name} to src/manual.rs");
    }
}

#[test]
fn quoted_files_are_the_real_ones() {
    assert!(blocks(&read("docs/grammar.md")).contains(&("ebnf", &read("docs/sums.gram"))));
    let lines = read("docs/lines.pgen");
    assert!(blocks(&read("docs/architecture.md")).contains(&("text lines.pgen", &lines)));
    let tutorial = read("docs/tutorial.md");
    assert!(tutorial.contains(concat!("[dependencies]\n", env!("CARGO_PKG_NAME"), " = ")));
    let code = read("examples/calculator/grammar.rs");
    assert!(tutorial.contains(&code[code.find("use ").unwrap()..]), "the tutorial's calculator");
}

/// The anchors that GitHub and rustdoc give a page's headings.
fn anchors(page: &str) -> Vec<String> {
    let prose = page.split("```").step_by(2).flat_map(str::lines);
    let headings = prose.filter_map(|line| line.strip_prefix('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_somewhere() {
    for path in pages().chain(["README.md", "examples/README.md"].map(|it| root().join(it))) {
        let prose: String = read(&path).split('`').step_by(2).collect();
        let links = prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor = || anchors(&read(&target)).iter().any(|it| it == anchor);
            assert!(target.exists() && (anchor.is_empty() || has_anchor()), "{link} in {path:?}");
        }
    }
}

#[test]
fn the_map_of_the_code_has_only_real_places() {
    let page = read("docs/architecture.md") + &read("docs/glossary.md");
    let code = page.split('`').skip(1).step_by(2);
    let places: Vec<_> = code.filter(|it| it.contains('/') && !it.contains([' ', '\n'])).collect();
    assert!(places.len() > 20);
    for place in places {
        assert!(root().join(place).exists(), "there is no {place}");
    }
}

/// A row of the table names its constant in a comment after the number.
#[test]
fn the_table_has_the_generators_limits_right() {
    let (page, source) = (read("docs/limits.md"), read("pgen-core/src/limits.rs"));
    let constants = source.lines().filter_map(|it| it.strip_prefix("pub const "));
    let cells = constants.map(|constant| {
        let (name, rest) = constant.split_once(':').unwrap();
        let value = rest.split_once("= ").unwrap().1.trim_end_matches(';').replace('_', ",");
        format!("| {value} <!-- {name} -->")
    });
    assert_eq!(cells.filter(|cell| page.contains(cell)).count(), page.matches("<!--").count());
}
