//! One grammar of the workspace: its syntax, which is always up to date, and its last check.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pgen_core::pipeline::Analysis;

use crate::disk::Disk;
use crate::doc::first::{self, First};
use crate::editor::index::Index;
use crate::editor::problem::{self, Problem};
use crate::grammar::{Loaded, Location};
use crate::lsp::convert::Places;
use crate::lsp::documents::{Documents, real_path};
use crate::lsp::job::{self, Job, Jobs};
use crate::lsp::snapshot::Snapshot;

pub struct Grammar {
    /// The grammar as it is written. Its diagnostics are the syntax errors.
    pub loaded: Loaded,
    pub index: Index,
    /// The real path of each source.
    pub files: Vec<PathBuf>,
    /// What the check of this very text has found, once that has ended.
    pub problems: Option<Vec<Problem>>,
    /// The FIRST sets of the last text that had any, by the rules' names.
    pub first: BTreeMap<String, First>,
    snapshot: Snapshot,
    check: Option<Job<Check>>,
    /// Whether the running check has this text, and not an earlier one.
    is_check_current: bool,
}

#[derive(Default)]
struct Check {
    problems: Vec<Problem>,
    first: Option<BTreeMap<String, First>>,
}

impl Grammar {
    pub fn read(location: &Location, documents: &Documents) -> Option<Grammar> {
        let snapshot = Snapshot::default();
        let loaded = snapshot.load(location, documents).ok()?;
        Some(Grammar {
            index: Index::new(&loaded.syntax, &loaded.sources),
            files: loaded.sources.iter().map(|source| real_path(&source.path)).collect(),
            loaded,
            problems: None,
            first: BTreeMap::new(),
            snapshot,
            check: None,
            is_check_current: false,
        })
    }

    /// Reads the grammar again if one of its files has changed. Says whether it still exists.
    pub fn refresh(&mut self, location: &Location, documents: &Documents) -> bool {
        if self.snapshot.is_stale(documents) {
            let Some(new) = Grammar::read(location, documents) else { return false };
            // A check cannot be stopped, and the next waits for it so that they do not pile up.
            *self =
                Grammar { first: std::mem::take(&mut self.first), check: self.check.take(), ..new };
        }
        true
    }

    /// Starts or ends a check, as is due. Says whether there are new problems.
    pub fn advance_check(&mut self, location: &Location, jobs: &Jobs) -> bool {
        let check = job::finish(&mut self.check).unwrap_or_default();
        if let Some(first) = check.first {
            self.first = first;
        }
        if self.check.is_some() || self.problems.is_some() {
            return false;
        }
        if self.is_check_current {
            self.problems = Some(check.problems);
            return true;
        }
        let (location, snapshot) = (location.clone(), self.snapshot.clone());
        self.check =
            Some(jobs.start(move || {
                snapshot.load(&location, &Disk).map(Check::new).unwrap_or_default()
            }));
        self.is_check_current = true;
        false
    }

    /// The number of the source at `path`, if that is one of the grammar's.
    pub fn source(&self, path: &Path) -> Option<usize> {
        self.files.iter().position(|file| file == path)
    }

    pub fn places(&self, documents: &Documents) -> Places<'_> {
        let sources = self.files.iter().zip(&self.loaded.sources);
        Places(
            sources
                .map(|(path, it)| (documents.uri(path), documents.positions(path, &it.text)))
                .collect(),
        )
    }
}

impl Check {
    /// Runs the whole generator, but makes no `Runtime`, whose tables would never be freed.
    fn new(mut loaded: Loaded) -> Check {
        let mut first = None;
        if let Some(analysis) = Analysis::new(&loaded.syntax, &mut loaded.diagnostics) {
            if !loaded.diagnostics.has_errors() {
                first = Some(first::of_all_rules(&mut loaded.syntax, &analysis));
            }
            analysis.compile(&mut loaded.diagnostics);
        }
        Check { problems: problem::of_grammar(&mut loaded), first }
    }
}
