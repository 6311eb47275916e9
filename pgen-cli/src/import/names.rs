//! Keeps ANTLR's names, except where two would be the same in Rust, as `type` and `type_` would.

use std::collections::{HashMap, HashSet};

use pgen_core::views::camel_case;

use super::findings::Findings;
use super::project::Project;
use super::syntax::{Atom, DEFAULT_MODE, is_lexical};

/// What a name is for. Tokens share an enum in Rust, and so do rules and kinds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Token,
    Fragment,
    Rule,
    Kind,
    Mode,
}

#[derive(Default)]
pub struct Names {
    /// The names of declarations.
    declared: HashSet<String>,
    in_rust: HashSet<(Role, String)>,
    renamed: HashMap<(Role, String), String>,
}

impl Names {
    pub fn new(project: &Project, findings: &mut Findings) -> Names {
        let mut names = Names::default();
        names.declared.insert("ENDMARKER".to_owned());
        names.take(Role::Mode, "main");
        let mut seen = HashSet::new();
        let mut written = written(project);
        written.retain(|&name| seen.insert(name));
        // An underscore at the end mostly says that the plain name was taken.
        written.sort_by_key(|&(role, name)| (role == Role::Kind, name.ends_with('_')));
        // All that can keep their names take them first.
        written.retain(|&(role, name)| !names.take(role, name));
        let mut changes = Vec::new();
        for (role, name) in written {
            let new = names.fresh(role, name);
            changes.push(format!("`{name}` is now `{new}`"));
            names.renamed.insert((role, name.to_owned()), new);
        }
        if !changes.is_empty() {
            findings.note(format!("names that would clash have changed\n{}", changes.join("\n")));
        }
        names.renamed.insert((Role::Mode, DEFAULT_MODE.to_owned()), "main".to_owned());
        names
    }

    /// What the output calls ANTLR's `name`.
    pub fn of(&self, role: Role, name: &str) -> String {
        self.renamed.get(&(role, name.to_owned())).map_or(name, String::as_str).to_owned()
    }

    /// A name that nothing else has: `wanted`, or that with a number.
    pub fn fresh(&mut self, role: Role, wanted: &str) -> String {
        let stem = wanted.trim_end_matches('_');
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let mut candidates = [wanted.to_owned()].into_iter().chain(numbered);
        candidates.find(|name| self.take(role, name)).unwrap_or_default()
    }

    /// The name for a rule that stands in for the token `name`.
    pub fn token_as_rule(&mut self, name: &str) -> String {
        match self.in_rust.insert((Role::Rule, camel_case(name))) {
            true => name.to_owned(),
            false => self.fresh(Role::Rule, &format!("{name}_TOKEN")),
        }
    }

    fn take(&mut self, role: Role, name: &str) -> bool {
        let is_declaration = !matches!(role, Role::Kind | Role::Mode);
        let in_rust = match role {
            Role::Rule | Role::Kind => (Role::Rule, camel_case(name)),
            Role::Token => (role, camel_case(name)),
            Role::Fragment | Role::Mode => (role, name.to_owned()),
        };
        let is_free =
            !(is_declaration && self.declared.contains(name)) && self.in_rust.insert(in_rust);
        if is_free && is_declaration {
            self.declared.insert(name.to_owned());
        }
        is_free
    }
}

/// Every name in the grammar, as often as it is written.
fn written(project: &Project) -> Vec<(Role, &str)> {
    let mut names = Vec::new();
    for rule in project.rules() {
        let role = match is_lexical(&rule.name.text) {
            true if rule.is_fragment => Role::Fragment,
            true => Role::Token,
            false => Role::Rule,
        };
        names.push((role, &*rule.name.text));
    }
    for file in &project.files {
        names.extend(file.tokens.iter().map(|name| (Role::Token, &*name.text)));
        names.extend(file.modes.iter().map(|mode| (Role::Mode, &*mode.name.text)));
    }
    for rule in project.parser_rules() {
        let kinds = rule.alternatives.iter().filter_map(|alternative| alternative.kind.as_ref());
        names.extend(kinds.map(|kind| (Role::Kind, &*kind.text)));
        rule.for_each_element(&mut |element| match &element.atom {
            Atom::Name(name) if is_lexical(name) && name != "EOF" => {
                names.push((Role::Token, name))
            }
            _ => {}
        });
    }
    names
}
