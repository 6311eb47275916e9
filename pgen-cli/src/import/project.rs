//! Finds the files of a grammar, and joins them as ANTLR does.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use pgen_core::diagnostic::Diagnostic;
use pgen_core::limits;
use pgen_core::source::{Source, Sources, Span};

use super::findings::{Findings, Imported};
use super::read;
use super::syntax::{File, Name, Part, Rule, is_lexical};

/// All of one grammar.
pub struct Project {
    /// The main file and its imports, then the lexer and its imports. A rule is only in the first
    /// file that defines it.
    pub files: Vec<File>,
    /// The lexer's `caseInsensitive`.
    pub ignore_case: bool,
    /// Whether text in a parser rule makes a token, as it does in a combined grammar.
    pub makes_tokens_of_text: bool,
}

impl Project {
    /// Reads `sources`, and adds those that they need, from beside them or from `library`.
    pub fn load(
        sources: &mut Sources,
        library: &[PathBuf],
        findings: &mut Findings,
    ) -> Imported<Project> {
        let mut files = Vec::new();
        for (number, source) in sources.iter().enumerate() {
            files.push(read::file(&source.text, number, findings)?);
        }
        let given = files.len();
        let mut loader = Loader { sources, library, findings, files };
        let (main, lexer) = loader.roots()?;
        let mut order = Vec::new();
        for root in [main].into_iter().chain(lexer) {
            loader.add_with_imports(root, &mut order)?;
        }
        let Loader { files, .. } = loader;
        if let Some(stray) = (0..given).find(|file| !order.contains(file)) {
            let (stray, main) = (&files[stray].name, &files[main].name.text);
            let message = format!("`{}` is no part of the grammar `{main}`", stray.text);
            return Err(Diagnostic::error(stray.span, message).help("import one grammar at a time"));
        }
        let ignore_case = files[lexer.unwrap_or(main)].ignore_case;
        let makes_tokens_of_text = files[main].part == Part::Combined;
        let mut files: Vec<_> = files.into_iter().map(Some).collect();
        let mut files: Vec<_> = order.into_iter().filter_map(|file| files[file].take()).collect();
        drop_overridden(&mut files)?;
        Ok(Project { files, ignore_case, makes_tokens_of_text })
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.files.iter().flat_map(|file| &file.rules)
    }

    pub fn parser_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules().filter(|rule| !is_lexical(&rule.name.text))
    }

    pub fn lexer_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules().filter(|rule| is_lexical(&rule.name.text))
    }

    pub fn ignores_case(&self, rule: &Rule) -> bool {
        rule.ignore_case.unwrap_or(self.ignore_case)
    }

    /// The place for what concerns the whole grammar.
    pub fn span(&self) -> Span {
        self.files[0].name.span
    }
}

struct Loader<'a> {
    sources: &'a mut Sources,
    library: &'a [PathBuf],
    findings: &'a mut Findings,
    /// One for each source.
    files: Vec<File>,
}

impl Loader<'_> {
    /// The main file, and its lexer if that is another.
    fn roots(&mut self) -> Imported<(usize, Option<usize>)> {
        let needed = self.files.iter().flat_map(|file| file.imports.iter().chain(&file.vocabulary));
        let needed: HashSet<_> = needed.filter_map(|name| self.known(&name.text)).collect();
        let (lexers, parsers): (Vec<_>, Vec<_>) = (0..self.files.len())
            .filter(|file| !needed.contains(file))
            .partition(|&file| self.files[file].part == Part::Lexer);
        let main = parsers.first().or(lexers.first()).copied().unwrap_or(0);
        let File { part, vocabulary, .. } = &self.files[main];
        let lexer = match (part, vocabulary.clone()) {
            (Part::Parser, Some(name)) => Some(self.find(&name)?),
            (Part::Parser, None) => lexers.first().copied(),
            (Part::Combined, Some(name)) if !self.has_lexer_rules(main) => Some(self.find(&name)?),
            // Beside rules that make tokens, a vocabulary only gives them their numbers.
            _ => None,
        };
        Ok((main, lexer))
    }

    fn has_lexer_rules(&self, file: usize) -> bool {
        self.files[file].rules.iter().any(|rule| is_lexical(&rule.name.text))
    }

    /// Depth first, which is the order in which ANTLR looks for a rule.
    fn add_with_imports(&mut self, root: usize, order: &mut Vec<usize>) -> Imported<()> {
        let mut todo = vec![root];
        while let Some(file) = todo.pop() {
            if !order.contains(&file) {
                order.push(file);
                let imports = self.files[file].imports.clone();
                let found: Imported<Vec<_>> = imports.iter().map(|name| self.find(name)).collect();
                todo.extend(found?.into_iter().rev());
            }
        }
        Ok(())
    }

    fn known(&self, name: &str) -> Option<usize> {
        let by_name = self.files.iter().position(|file| file.name.text == name);
        let has_stem = |source: &Source| source.path.file_stem() == Path::new(name).file_name();
        by_name.or_else(|| self.sources.iter().position(has_stem))
    }

    fn find(&mut self, name: &Name) -> Imported<usize> {
        if let Some(file) = self.known(&name.text) {
            return Ok(file);
        }
        let file_name = format!("{}.g4", name.text);
        let beside = self.sources[name.span.source].path.with_file_name(&file_name);
        let elsewhere = self.library.iter().map(|folder| folder.join(&file_name));
        let Some(path) = [beside].into_iter().chain(elsewhere).find(|path| path.exists()) else {
            let error = Diagnostic::error(name.span, format!("there is no file `{file_name}`"));
            return Err(error.help("name it on the command line, or its folder with `--lib`"));
        };
        let source = Source::read(&crate::disk::Disk, &path, &path.to_string_lossy());
        self.sources.push(source.map_err(|message| Diagnostic::error(name.span, message))?);
        let number = self.files.len();
        self.files.push(read::file(&self.sources[number].text, number, self.findings)?);
        Ok(number)
    }
}

fn drop_overridden(files: &mut [File]) -> Imported<()> {
    let mut defined = HashSet::new();
    for file in files {
        let mut own = HashMap::new();
        for Rule { name, .. } in &file.rules {
            if let Some(first) = own.insert(&name.text, name.span) {
                let error =
                    Diagnostic::error(name.span, format!("`{}` is defined twice", name.text));
                return Err(error.label(first, "it is first defined here"));
            }
        }
        file.rules.retain(|rule| defined.insert(rule.name.text.clone()));
        if defined.len() > 2 * limits::NAMES {
            let message = format!("there are more than {} rules", 2 * limits::NAMES);
            return Err(Diagnostic::error(file.name.span, message));
        }
    }
    Ok(())
}
