//! Finds what the grammar lets through because it reads a target as an expression: `f() = 1`,
//! `a?.b++`, and `({ a = 1 })` where nothing is assigned to the object.

use std::collections::HashSet;

use crate::javascript::{Element, Node, Rule, Token};

/// The first thing that is assigned to and cannot be, or that has a default and is not assigned to.
pub fn first_wrong(root: Node<'_>) -> Option<Element<'_>> {
    // An assignment comes before the properties in its target, and notes here where they start.
    let mut assigned = HashSet::new();
    root.descendants().find_map(|node| {
        let is_step = |at| matches!(text_of(node, at), "++" | "--");
        let (target, unpacks) = match node.kind() {
            Rule::Assignment => (node.children().next()?, text_of(node, 1) == "="),
            Rule::Postfix => (node.children().next()?, false),
            Rule::Prefix if is_step(0) => (node.children().nth(1)?, false),
            Rule::ForInStatement | Rule::ForOfStatement => {
                (node.children().skip_while(|child| child.text() != "(").nth(1)?, true)
            }
            Rule::Shorthand
                if text_of(node, 1) == "=" && !assigned.contains(&node.span().start) =>
            {
                return Some(Element::Node(node));
            }
            _ => return None,
        };
        check(target, unpacks, &mut assigned)
    })
}

/// What is wrong in one target. With `unpacks`, it may be an array or an object of further targets.
fn check<'t>(
    target: Element<'t>,
    unpacks: bool,
    assigned: &mut HashSet<usize>,
) -> Option<Element<'t>> {
    let mut todo = vec![(target, unpacks)];
    while let Some((target, unpacks)) = todo.pop() {
        let node = match target {
            Element::Node(node) => node,
            // With `#[collapse]`, a variable or a literal is a bare token.
            Element::Token(token) => match token.kind() {
                Token::Name | Token::Yield | Token::Await => continue,
                _ => return Some(target),
            },
        };
        let last = node.children().last()?;
        let is_last_item = || node.next_sibling().is_some_and(|next| next.text() != ",");
        match node.kind() {
            Rule::ForVariable => {}
            Rule::Member | Rule::Index if !is_optional(node) => {}
            Rule::Group => todo.push((node.children().nth(1)?, false)),
            Rule::Array | Rule::Object if unpacks => {
                let is_item =
                    |child: &Element<'_>| !matches!(child.text(), "[" | "]" | "{" | "}" | ",");
                todo.extend(node.children().filter(is_item).map(|item| (item, true)));
            }
            Rule::Pair => todo.push((last, true)),
            Rule::Shorthand => _ = assigned.insert(node.span().start),
            // A rest ends its list, and has no default.
            Rule::Element if is_last_item() && !has_default(last) => todo.push((last, true)),
            Rule::Spread if is_last_item() => todo.push((last, false)),
            // The target before a default is checked as that of an assignment.
            _ if unpacks && has_default(target) => {}
            _ => return Some(target),
        }
    }
    None
}

fn has_default(target: Element<'_>) -> bool {
    target.as_node().is_some_and(|node| node.kind() == Rule::Assignment && text_of(node, 1) == "=")
}

/// Whether a chain of members and calls has a `?.` in it.
fn is_optional(chain: Node<'_>) -> bool {
    let is_link = |node: &Node<'_>| matches!(node.kind(), Rule::Member | Rule::Index | Rule::Call);
    std::iter::successors(Some(chain), |link| link.children().next()?.as_node().filter(is_link))
        .any(|link| text_of(link, 1) == "?.")
}

fn text_of(node: Node<'_>, child: usize) -> &str {
    node.children().nth(child).map_or("", |child| child.text())
}
