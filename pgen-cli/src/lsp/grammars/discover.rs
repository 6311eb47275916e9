//! Looks for grammars on the disk. An included file makes sense only as a part of the grammar that
//! includes it, which need not be open.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use pgen_core::source::Source;

use crate::disk::Disk;
use crate::grammar::{Location, rust};
use crate::lsp::documents::real_path;

/// A search looks at no more names than this, since the folder may be a whole home.
const NAMES: usize = 20_000;
/// These hold what has been built or fetched.
const PASSED_OVER: [&str; 2] = ["target", "node_modules"];

/// The grammars in `folder`, and in the folders under it if the search `is_deep`.
pub fn grammars(folder: &Path, is_deep: bool) -> Vec<Location> {
    let (mut found, mut folders, mut left) =
        (Vec::new(), VecDeque::from([folder.to_owned()]), NAMES);
    while let Some(folder) = folders.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            let Some(rest) = left.checked_sub(1) else { return found };
            left = rest;
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with('.') || PASSED_OVER.contains(&&*name) {
                continue;
            }
            if entry.file_type().is_ok_and(|it| it.is_dir()) {
                folders.extend(is_deep.then(|| entry.path()));
            } else if name.ends_with(".pgen") {
                found.push(Location { path: real_path(&entry.path()), module: None });
            } else if name.ends_with(".rs") {
                found.extend(macros(entry.path()));
            }
        }
    }
    found
}

/// The `grammar!` calls of a Rust file, if any of them could include a `.pgen` file.
fn macros(path: PathBuf) -> Vec<Location> {
    let could_include = |it: &Source| it.text.contains("grammar!") && it.text.contains(".pgen\"");
    let source = Source::read(&Disk, &path, "").ok().filter(could_include);
    let modules = source.iter().flat_map(rust::modules);
    modules.map(|module| Location { path: real_path(&path), module: Some(module) }).collect()
}
