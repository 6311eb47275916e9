//! Texts to measure on, and reading them from folders.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;

/// Fixed, so that generated input and mutants are the same in every run.
pub const SEED: u64 = 1;
pub const MEGABYTE: usize = 1_000_000;

/// One column of a table: texts that are parsed one after another and timed as a whole.
pub struct Input {
    pub name: String,
    pub texts: Vec<String>,
}

pub struct File {
    pub name: String,
    pub text: String,
}

impl Input {
    /// One parse of a small text is too short for the clock, so it is there many times.
    pub fn repeating(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), texts: vec![text.to_owned(); 1000] }
    }

    /// Named by how many `things` the texts are, and by their size.
    pub fn counting(things: &str, texts: Vec<String>) -> Self {
        let megabytes = texts.iter().map(String::len).sum::<usize>() as f64 / MEGABYTE as f64;
        Self { name: format!("{} {things}, {megabytes:.1} MB", texts.len()), texts }
    }

    pub fn bytes(&self) -> usize {
        self.texts.iter().map(String::len).sum()
    }
}

impl From<File> for Input {
    fn from(file: File) -> Self {
        Self { name: file.name, texts: vec![file.text] }
    }
}

/// The same as [`read_files`], but there must be some.
pub fn read_folder(folder: &Path, extension: &str) -> Result<Vec<File>> {
    let files = read_files(folder, extension)?;
    if files.is_empty() {
        return Err(format!("no UTF-8 .{extension} files under {}", folder.display()).into());
    }
    Ok(files)
}

/// The files under `folder` with this extension, in a fixed order.
pub fn read_files(folder: &Path, extension: &str) -> Result<Vec<File>> {
    let mut paths = Vec::new();
    find_files(folder, extension, &mut paths)
        .map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    paths.sort();

    let mut files = Vec::new();
    for path in &paths {
        let bytes =
            fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        if let Ok(text) = String::from_utf8(bytes) {
            files.push(File {
                name: path.strip_prefix(folder)?.display().to_string(),
                // Parsers differ on byte-order marks, which is not what is measured here.
                text: text.trim_start_matches('\u{feff}').to_owned(),
            });
        }
    }
    if files.len() < paths.len() {
        println!("Files left out as not UTF-8: {}.\n", paths.len() - files.len());
    }
    Ok(files)
}

fn find_files(folder: &Path, extension: &str, paths: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            // What is installed there differs from one machine to the next.
            if entry.file_name() != "site-packages" {
                find_files(&path, extension, paths)?;
            }
        } else if path.extension().is_some_and(|found| found == extension) {
            paths.push(path);
        }
    }
    Ok(())
}

/// `count` texts, from the templates in turn. Each `@` becomes a name, and each `#` a number.
pub fn fill_templates(templates: &[&str], count: usize) -> Vec<String> {
    const NAMES: &[&str] = &["station", "delay", "arrival_time", "track", "n", "passengers"];
    let mut random = fastrand::Rng::with_seed(SEED);
    let mut fill = |character| match character {
        '@' => pick(&mut random, NAMES).to_owned(),
        '#' => random.u16(..).to_string(),
        _ => String::from(character),
    };
    let templates = templates.iter().cycle().take(count);
    templates.map(|template| template.chars().map(&mut fill).collect()).collect()
}

pub fn pick<'a>(random: &mut fastrand::Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}
