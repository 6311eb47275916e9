//! Takes a grammar from its file through the macro's pipeline.

mod foreign;
pub mod rust;
mod start;

use std::path::{Path, PathBuf};

use pgen_core::diagnostic::Diagnostics;
use pgen_core::pipeline::{Analysis, Compiled};
use pgen_core::source::{Host, Source, Sources};
use pgen_core::syntax::{Grammar, Reader, Root};

use crate::disk::Disk;
use crate::failure::{Failure, Outcome};
use crate::report;

pub use start::{plain_rule, reference};

/// The arguments that every command has.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, clap::Args)]
pub struct Location {
    /// A .rs file with a `grammar!`, a .pgen file, or a file in CPython's classic format
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,
    /// The grammar's module, if a .rs file has several
    #[arg(long = "mod", value_name = "NAME")]
    pub module: Option<String>,
}

/// A grammar that has been read. Its errors are printed by the first step that they stop.
pub struct Loaded {
    pub syntax: Grammar,
    pub sources: Sources,
    /// The lines of the doc comment on its `mod`.
    pub docs: Vec<String>,
    /// Whether run-time decisions get their examples, which takes time.
    pub wants_examples: bool,
    /// Whether the diagnostics stay here for an editor, and are not printed.
    pub is_quiet: bool,
    pub diagnostics: Diagnostics,
}

impl Location {
    pub fn load(&self) -> Outcome<Loaded> {
        self.load_from(&Disk)
    }

    pub fn load_from(&self, host: &dyn Host) -> Outcome<Loaded> {
        let name = self.path.to_string_lossy();
        let is_rust = self.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("rs"));
        if self.module.is_some() && !is_rust {
            return Err(Failure::Misuse(format!("`--mod` is for .rs files, and `{name}` is none")));
        }
        foreign::refuse(&self.path)?;
        let source = Source::read(host, &self.path, &name).map_err(Failure::Wrong)?;
        let (root, docs) = if is_rust {
            let call = rust::find(&source, self.module.as_deref())?;
            (Root::from_rust(source, call.input, crate_folder(&self.path)), call.docs)
        } else {
            (Root::from_file(source), Vec::new())
        };
        let Reader { grammar: syntax, sources, diagnostics, .. } = root.read(host);
        Ok(Loaded { syntax, sources, docs, wants_examples: false, is_quiet: false, diagnostics })
    }
}

impl Loaded {
    /// The automata of the tokens and rules, which a grammar with conflicts has too.
    pub fn analyse(&mut self) -> Outcome<Analysis> {
        let analysis = Analysis::new(&self.syntax, &mut self.diagnostics);
        analysis.filter(|_| !self.diagnostics.has_errors()).ok_or_else(|| self.fail())
    }

    /// The whole pipeline. As in the macro, conflicts are reported along with earlier errors.
    pub fn compile(&mut self) -> Outcome<(Analysis, Compiled)> {
        let mut analysis = Analysis::new(&self.syntax, &mut self.diagnostics);
        analysis.iter_mut().for_each(|it| it.effort.examples = self.wants_examples);
        let compiled = analysis.as_ref().and_then(|it| it.compile(&mut self.diagnostics));
        analysis.zip(compiled).ok_or_else(|| self.fail())
    }

    /// The parser's table as text.
    pub fn list_table(&mut self) -> Outcome<String> {
        let analysis = Analysis::new(&self.syntax, &mut self.diagnostics);
        analysis.and_then(|it| it.list_table(&mut self.diagnostics)).ok_or_else(|| self.fail())
    }

    /// Prints the errors so far or, if there are none, the warnings.
    pub fn report(&mut self) {
        if self.is_quiet {
            return;
        }
        for diagnostic in std::mem::take(&mut self.diagnostics).into_sorted() {
            report::diagnostic(&diagnostic, &self.sources);
        }
    }

    fn fail(&mut self) -> Failure {
        self.report();
        Failure::Reported
    }
}

/// Where the macro would look for an `include`: beside the nearest Cargo.toml above `file`.
fn crate_folder(file: &Path) -> PathBuf {
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let Some(folder) = real.ancestors().find(|folder| folder.join("Cargo.toml").is_file()) else {
        return file.parent().unwrap_or(file).to_owned();
    };
    // Messages name included files by this path, so it is kept short.
    let here = std::env::current_dir().and_then(|here| here.canonicalize()).ok();
    here.and_then(|here| folder.strip_prefix(here).ok()).unwrap_or(folder).to_owned()
}
