//! All the grammars that the server knows of, and which of them a file belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::discover;
use super::grammar::Grammar;
use crate::grammar::Location;
use crate::lsp::documents::Documents;

#[derive(Default)]
pub struct Workspace {
    /// The folders that the client has named.
    pub folders: Vec<PathBuf>,
    /// Each file is here as a grammar of its own, even if another includes it.
    pub grammars: BTreeMap<Location, Grammar>,
    /// The documents that were open at the last refresh.
    open: BTreeSet<PathBuf>,
}

impl Workspace {
    /// Brings the grammars of the open documents up to date.
    pub fn refresh(&mut self, documents: &Documents) {
        if !self.open.iter().eq(documents.open.keys()) {
            // The whole workspace is searched only for the first document, since that takes time.
            return self.search(documents, self.open.is_empty());
        }
        self.grammars.retain(|location, grammar| {
            !grammar.files.iter().any(|it| self.open.contains(it))
                || grammar.refresh(location, documents)
        });
    }

    /// Brings all grammars up to date. It looks for new ones in and above the open documents' folders,
    /// and in all of the workspace if the search `is_deep`.
    pub fn search(&mut self, documents: &Documents, is_deep: bool) {
        self.open = documents.open.keys().cloned().collect();
        self.grammars.retain(|location, grammar| grammar.refresh(location, documents));
        let near: BTreeSet<_> =
            self.open.iter().flat_map(|it| it.ancestors().skip(1).take(2)).collect();
        let near = near.into_iter().flat_map(|folder| discover::grammars(folder, false));
        let far =
            self.folders.iter().filter(|_| is_deep).flat_map(|it| discover::grammars(it, true));
        let open = self.open.iter().map(|path| Location { path: path.clone(), module: None });
        for location in open.chain(near).chain(far) {
            if !self.grammars.contains_key(&location)
                && let Some(grammar) = Grammar::read(&location, documents)
            {
                self.grammars.insert(location, grammar);
            }
        }
    }

    /// The grammars that have the file at `path` and are no part of a larger one, with its number.
    pub fn roots_of(&self, path: &Path) -> Vec<(&Location, &Grammar, usize)> {
        let all = self.grammars.iter();
        let all: Vec<_> = all.filter_map(|(at, it)| Some((at, it, it.source(path)?))).collect();
        // Files that include each other are all roots, and all get the error.
        let includes = |outer: &Grammar, inner: &Grammar| outer.source(&inner.files[0]).is_some();
        let is_root = |it: &Grammar| {
            all.iter().all(|(_, other, _)| !includes(other, it) || includes(it, other))
        };
        all.iter().copied().filter(|(_, grammar, _)| is_root(grammar)).collect()
    }

    /// The roots of the open documents. Only these are checked.
    pub fn active(&self) -> BTreeSet<Location> {
        self.open.iter().flat_map(|path| self.roots_of(path)).map(|root| root.0.clone()).collect()
    }
}
