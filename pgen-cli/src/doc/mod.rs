//! `pgen doc`: the grammar as it is written, on one page that loads nothing else.

mod diagram;
mod first;
mod html;
mod page;

use std::io::Write;
use std::path::PathBuf;

use crate::failure::{Failure, Outcome};
use crate::grammar::Location;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
    /// Where to write the page [default: standard output]
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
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
    if let Ok(real) = path.canonicalize()
        && loaded.sources.iter().any(|source| source.path.canonicalize().is_ok_and(|it| it == real))
    {
        let message = format!("the page would overwrite the grammar in `{}`", path.display());
        return Err(Failure::Misuse(message));
    }
    std::fs::write(path, page).map_err(|error| Failure::cannot_write(path, &error))
}
