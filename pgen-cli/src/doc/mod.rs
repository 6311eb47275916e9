//! `pgen doc`: the grammar as it is written, on one page that loads nothing else.

mod diagram;
pub mod first;
mod html;
mod page;

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use crate::failure::Outcome;
use crate::grammar::Location;
use crate::output::save;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
    /// Where to write the page [default: standard output]
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// Replace that file even if it is no page of this command
    #[arg(long)]
    force: bool,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let mut loaded = options.grammar.load()?;
    let analysis = loaded.analyse()?;
    let first = first::of_all_rules(&mut loaded.syntax, &analysis);
    let title = match &loaded.syntax.module {
        Some(module) => module.text.as_str().into(),
        None => options.grammar.path.file_stem().unwrap_or_default().to_string_lossy(),
    };
    let page = page::Page::new(&title, &loaded, &analysis.grammar, &first).to_string();

    let Some(path) = options.output.as_ref().filter(|path| path.as_os_str() != "-") else {
        return Ok(out.write_all(page.as_bytes())?);
    };
    save(path, page.as_bytes(), options.force || is_own_page(path), &loaded.sources)
}

/// Whether this command has written the file at `path`, whatever line ends it has got since.
fn is_own_page(path: &Path) -> bool {
    // Opening a pipe would wait for a writer.
    let Some(Ok(file)) = path.is_file().then(|| File::open(path)) else { return false };
    let start = BufReader::new(file.take(2 * page::HEAD.len() as u64));
    start.lines().map_while(Result::ok).take(page::HEAD.lines().count()).eq(page::HEAD.lines())
}
