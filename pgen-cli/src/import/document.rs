//! Puts the output together, in the order of ANTLR's files.

use std::collections::HashSet;

use super::layout::{INDENT, WIDTH};
use super::lexer::Declarations;
use super::names::{Names, Role};
use super::project::Project;
use super::rules::Rules;
use super::syntax::{Alternative, Atom, DEFAULT_MODE, Element, File, Rule};

pub struct Document<'a> {
    pub project: &'a Project,
    pub names: &'a Names,
    pub rules: &'a Rules,
    pub declarations: &'a Declarations,
}

impl Document<'_> {
    /// The file's text. `allow_unused` silences the warning of what no rule uses.
    pub fn text(&self, allow_unused: bool) -> String {
        let mut text = Text::default();
        let files = &self.project.files;
        let mut headers = HashSet::new();
        for (index, file) in files.iter().enumerate() {
            // The files of one grammar often have the same licence.
            text.paragraph(file.header.iter().filter(|_| !headers.contains(&file.header)));
            headers.insert(&file.header);
            if files.len() > 1 {
                text.paragraph([&format!("// Grammar {}.", file.name.text)]);
            }
            if index == 0 {
                text.paragraph(&self.settings(allow_unused));
            }
            text.paragraph(&file.prequel);
            text.blank();
            self.rules_in(DEFAULT_MODE, file, "", &mut text);
            text.extend(file.footer.iter().filter(|_| !has_modes(file)), "");
        }
        self.modes(&mut text);
        files.iter().filter(|file| has_modes(file)).for_each(|file| text.paragraph(&file.footer));
        self.declarations.appendix.iter().for_each(|lines| text.paragraph(lines));
        text.0.trim_end().to_owned() + "\n"
    }

    fn settings(&self, allow_unused: bool) -> Vec<String> {
        let mut lines = vec!["#![leftmost]".to_owned()];
        lines.extend(self.project.ignore_case.then(|| "#![ignore_case]".to_owned()));
        lines.extend(allow_unused.then(|| "#![allow(unused)]".to_owned()));
        lines.push(String::new());
        let starts = &self.rules.starts;
        lines.push(match starts.join(", ") {
            _ if starts.is_empty() => "// A grammar needs a rule.\nall_tokens: .*;".to_owned(),
            list if list.len() < WIDTH - "start ".len() => format!("start {list};"),
            _ => format!("start\n{INDENT}{};", starts.join(&format!(",\n{INDENT}"))),
        });
        lines
    }

    /// One block for each mode, which ANTLR lets come in parts.
    fn modes(&self, text: &mut Text) {
        let files = &self.project.files;
        let all: Vec<_> = files.iter().flat_map(|file| &file.modes).collect();
        let mut seen = HashSet::new();
        for name in all.iter().map(|mode| &*mode.name.text).filter(|&name| seen.insert(name)) {
            text.blank();
            for mode in all.iter().filter(|mode| mode.name.text == name) {
                text.extend(mode.comments.before.iter().chain(&mode.comments.after), "");
            }
            if name == DEFAULT_MODE {
                continue;
            }
            if self.declarations.fused_modes.contains(name) {
                files.iter().for_each(|file| self.rules_in(name, file, "", text));
            } else {
                text.extend([&format!("mode {} {{", self.names.of(Role::Mode, name))], "");
                files.iter().for_each(|file| self.rules_in(name, file, INDENT, text));
                text.extend([&"}".to_owned()], "");
            }
        }
    }

    fn rules_in(&self, mode: &str, file: &File, margin: &str, text: &mut Text) {
        for rule in file.rules.iter().filter(|rule| rule.mode == mode) {
            text.extend(&rule.comments.before, margin);
            match self.rules.of_rule.get(&rule.name.text) {
                Some(lines) => text.extend(lines, margin),
                None => text.extend(&self.lexer_rule(rule), margin),
            }
        }
    }

    /// A pattern has no room for comments, so all but one at its end go before it.
    fn lexer_rule(&self, rule: &Rule) -> Vec<String> {
        let (mut lines, mut own) = (Vec::new(), self.declarations.of_rule[&rule.name.text].clone());
        rule.alternatives.iter().for_each(|alternative| comments_in(alternative, &mut lines));
        lines.retain(|line| !line.is_empty());
        let mut after = rule.comments.after.clone();
        if let ([only], []) = (&rule.alternatives[..], &after[..]) {
            after = lines.split_off(
                lines.len() - only.comments.after.iter().filter(|it| !it.is_empty()).count(),
            );
        }
        match (own.last_mut(), &after[..]) {
            (Some(last), [comment]) if last.ends_with(';') => *last += &format!(" {comment}"),
            _ => lines.extend(after),
        }
        [lines, own].concat()
    }
}

fn has_modes(file: &File) -> bool {
    !file.modes.is_empty()
}

fn comments_in(alternative: &Alternative, lines: &mut Vec<String>) {
    fn in_element(element: &Element, lines: &mut Vec<String>) {
        match &element.atom {
            Atom::Comment(comment) => lines.extend(comment.lines.iter().cloned()),
            Atom::Group(alternatives) => alternatives.iter().for_each(|it| comments_in(it, lines)),
            Atom::Not(inner) => in_element(inner, lines),
            _ => {}
        }
    }
    lines.extend(alternative.comments.before.iter().cloned());
    alternative.elements.iter().for_each(|element| in_element(element, lines));
    lines.extend(alternative.comments.after.iter().cloned());
}

/// Lines, with no blank one at the start of the file or of a block, and no two in a row.
#[derive(Default)]
struct Text(String);

impl Text {
    fn paragraph<'a>(&mut self, lines: impl IntoIterator<Item = &'a String>) {
        self.blank();
        self.extend(lines, "");
    }

    fn extend<'a>(&mut self, lines: impl IntoIterator<Item = &'a String>, margin: &str) {
        for line in lines.into_iter().flat_map(|line| line.split('\n')) {
            match line {
                "" => self.blank(),
                _ => self.0.extend([margin, line, "\n"]),
            }
        }
    }

    fn blank(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") && !self.0.ends_with("{\n") {
            self.0.push('\n');
        }
    }
}
