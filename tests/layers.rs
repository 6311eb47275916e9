//! Imports run one way: between the generator's stages, and between the modules of the other
//! crates. Every path that starts with `crate` or `super` counts, wherever it stands.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The modules of `pgen-core`. Each may use only those before it.
const STAGES: &str = "table util limits source diagnostic syntax check automaton rules lexer \
    states plans decisions ambiguities pushdown views mend compiled encode pipeline print";

/// The names on the way from the crate's root to a module or an item.
type ItemPath = Vec<String>;

/// Each module of a crate, with each place that it names.
type Uses = BTreeSet<(ItemPath, ItemPath)>;

#[test]
fn each_stage_of_the_generator_uses_only_earlier_ones() {
    let position = |name: &str| {
        let position = STAGES.split_whitespace().position(|stage| stage == name);
        position.unwrap_or_else(|| panic!("`{name}` is missing from the list of stages"))
    };
    for (user, used) in imports(&uses_in("pgen-core/src")) {
        for used in used {
            assert!(position(&used) < position(&user), "`{user}` uses `{used}`");
        }
    }
}

#[test]
fn the_generator_sees_the_world_only_through_its_host() {
    let ways_out =
        ["fs::", "env::", "process::", "std::{", ".exists(", ".is_file(", ".canonicalize()"];
    for (_, path) in files_in("pgen-core/src") {
        let text = std::fs::read_to_string(&path).unwrap();
        let found = ways_out.iter().find(|way| text.contains(**way));
        assert_eq!(found, None, "in {}", path.display());
    }
}

#[test]
fn no_imports_run_in_a_circle() {
    for folder in ["pgen-engine/src", "src"] {
        assert_eq!(circle(&imports(&uses_in(folder))), None, "in `{folder}`");
    }
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let mut uses = Uses::new();
    for (module, text) in [
        ("a", "use crate::{b::{self, One}, d::Two}; /* crate::e */ mod tests { use super::*; }"),
        ("b", "pub(crate) fn f() { super::c::g(\"crate::e\") }"),
        ("c", "mod inner { use super::super::a::Three; }"),
    ] {
        read(text.parse().unwrap(), &[module.to_owned()], &mut uses);
    }
    let imports = imports(&uses);
    assert_eq!(format!("{imports:?}"), r#"{"a": {"b", "d"}, "b": {"c"}, "c": {"a"}}"#);
    assert_eq!(circle(&imports).as_deref(), Some("a -> b -> c -> a"));
}

/// For each module right under the crate's root, the others there that it uses.
fn imports(uses: &Uses) -> BTreeMap<String, BTreeSet<String>> {
    let child = |place: &ItemPath| place.first().cloned();
    let mut imports: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (user, used) in uses.iter().filter_map(|(user, used)| child(user).zip(child(used))) {
        if user != used {
            imports.entry(user).or_default().insert(used);
        }
    }
    assert!(!imports.is_empty(), "no imports were found");
    imports
}

/// A shortest one.
fn circle(imports: &BTreeMap<String, BTreeSet<String>>) -> Option<String> {
    let mut ways: Vec<Vec<&str>> = imports.keys().map(|module| vec![&**module]).collect();
    while !ways.is_empty() {
        let mut longer = Vec::new();
        for way in ways {
            for next in imports.get(way[way.len() - 1]).into_iter().flatten() {
                let way = [&way[..], &[next]].concat();
                if way[0] == next {
                    return Some(way.join(" -> "));
                }
                longer.push(way);
            }
        }
        ways = longer;
    }
    None
}

fn uses_in(folder: &str) -> Uses {
    let mut uses = Uses::new();
    for (module, path) in files_in(folder) {
        read(std::fs::read_to_string(path).unwrap().parse().unwrap(), &module, &mut uses);
    }
    uses
}

/// Each source file under `folder`, with its module.
fn files_in(folder: &str) -> Vec<(ItemPath, PathBuf)> {
    let mut files = Vec::new();
    let mut todo = vec![(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), ItemPath::new())];
    while let Some((path, module)) = todo.pop() {
        if path.is_dir() {
            for path in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
                let name = path.file_stem().unwrap().to_string_lossy().into_owned();
                let own = (name != "mod" && name != "lib").then_some(name);
                todo.push((path, module.iter().cloned().chain(own).collect()));
            }
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push((module, path));
        }
    }
    files
}

/// Adds the paths in `code`, which stands in `module`.
fn read(code: TokenStream, module: &[String], uses: &mut Uses) {
    let tokens: Vec<_> = code.into_iter().collect();
    let mut rest = &tokens[..];
    while let [first, after @ ..] = rest {
        rest = match (first, after) {
            (
                TokenTree::Ident(word),
                [TokenTree::Ident(name), TokenTree::Group(body), after @ ..],
            ) if word == "mod" => {
                read(body.stream(), &[module, &[name.to_string()]].concat(), uses);
                after
            }
            (TokenTree::Ident(word), _) if word == "crate" || word == "super" => {
                follow(rest, module.to_vec(), &mut |used| _ = uses.insert((module.to_vec(), used)))
            }
            (TokenTree::Group(group), _) => {
                read(group.stream(), module, uses);
                after
            }
            _ => after,
        };
    }
}

/// Follows the path that starts `tokens` from `place` to each of its ends. Returns what is after it.
fn follow<'t>(
    tokens: &'t [TokenTree],
    mut place: ItemPath,
    found: &mut dyn FnMut(ItemPath),
) -> &'t [TokenTree] {
    let is = |token: &TokenTree, text: &str| token.to_string() == text;
    match tokens {
        [TokenTree::Group(group), after @ ..] if group.delimiter() == Delimiter::Brace => {
            for branch in Vec::from_iter(group.stream()).split(|token| is(token, ",")) {
                follow(branch, place.clone(), found);
            }
            after
        }
        [name, after @ ..] => {
            match &*name.to_string() {
                "crate" => place.clear(),
                "super" => _ = place.pop(),
                name => place.push(name.to_owned()),
            }
            match after {
                [one, two, after @ ..] if is(one, ":") && is(two, ":") => {
                    follow(after, place, found)
                }
                _ => {
                    found(place);
                    after
                }
            }
        }
        [] => tokens,
    }
}
