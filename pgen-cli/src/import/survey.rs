//! What takes all the parser rules to tell: where parsing starts, and which rules never end.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::findings::Findings;
use super::project::Project;
use super::syntax::{Alternative, Atom, Element, Repeat, Rule, is_lexical};

/// ANTLR can start anywhere. These are the rules that have `EOF` and that no other uses, after the
/// main rule if that covers more of the grammar than any of them. The main rule is the first one,
/// unless that is used and an unused one covers more.
pub fn starts<'a>(project: &'a Project, findings: &mut Findings) -> Vec<&'a str> {
    let mut named: HashMap<&str, Vec<&str>> = HashMap::new();
    for rule in project.parser_rules() {
        let names = named.entry(&rule.name.text).or_default();
        rule.for_each_element(&mut |element| match &element.atom {
            Atom::Name(name) if *name == rule.name.text => {}
            Atom::Name(name) if name == "EOF" || !is_lexical(name) => names.push(name),
            _ => {}
        });
    }
    let reach = |name: &'a str| {
        let (mut reached, mut todo) = (HashSet::new(), vec![name]);
        while let Some(next) = todo.pop() {
            todo.extend(named.get(next).filter(|_| !reached.contains(next)).into_iter().flatten());
            reached.insert(next);
        }
        reached
    };
    let used: HashSet<_> = named.values().flatten().copied().collect();
    let all = project.parser_rules().map(|rule| &*rule.name.text);
    let mut starts: Vec<_> =
        all.filter(|it| !used.contains(it) && named[it].contains(&"EOF")).collect();
    let mut all = project.parser_rules().map(|rule| &*rule.name.text);
    let Some(mut main) = all.next() else { return starts };
    if used.contains(main) {
        let rivals = [main].into_iter().chain(all.filter(|name| !used.contains(name)));
        main = rivals.min_by_key(|name| Reverse(reach(name).len())).unwrap_or(main);
    }
    let covered = reach(main);
    if starts.iter().all(|start| reach(start).len() < covered.len()) {
        starts.insert(0, main);
        let rule = project.parser_rules().find(|rule| rule.name.text == main);
        if let Some(rule) = rule.filter(|_| !covered.contains("EOF")) {
            let message = format!(
                "`{main}` has no `EOF`, so ANTLR may stop early, but pgen needs the whole input\n\
                 to pass over the tokens after it, start with a rule `{main} .*`"
            );
            findings.note_at(rule.name.span, message);
        }
    }
    starts
}

/// Rules that have no way out, which ANTLR takes and pgen does not. If each of these got one, so
/// would all the others.
pub fn endless(project: &Project) -> HashSet<&str> {
    let mut open: Vec<_> = project.parser_rules().collect();
    let mut stuck: HashMap<_, _> = open.iter().map(|&rule| (&*rule.name.text, rule)).collect();
    let mut endless = HashSet::new();
    while let Some(&first) = open.first() {
        let before = open.len();
        // Backwards, since most rules use those that come after them.
        for rule in open.iter().rev() {
            if obstacle(&rule.alternatives, &stuck).is_none() {
                stuck.remove(&*rule.name.text);
            }
        }
        if stuck.len() == before {
            let mut seen = HashSet::new();
            let mut chain =
                std::iter::successors(Some(first), |it| obstacle(&it.alternatives, &stuck));
            let name =
                &*chain.find(|rule| !seen.insert(&rule.name.text)).unwrap_or(first).name.text;
            stuck.remove(name);
            endless.insert(name);
        }
        open.retain(|rule| stuck.contains_key(&*rule.name.text));
    }
    endless
}

/// A stuck rule that the first alternative needs, if every alternative needs one.
fn obstacle<'a>(alternatives: &[Alternative], stuck: &HashMap<&str, &'a Rule>) -> Option<&'a Rule> {
    let in_element = |element: &Element| match (&element.atom, element.repeat) {
        (_, Some(Repeat::Optional | Repeat::Any)) => None,
        (Atom::Name(name), _) => stuck.get(&**name).copied(),
        (Atom::Group(inner), _) => obstacle(inner, stuck),
        _ => None,
    };
    let obstacles = alternatives.iter().map(|it| it.elements.iter().find_map(in_element));
    obstacles.collect::<Option<Vec<_>>>()?.first().copied()
}
