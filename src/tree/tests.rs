//! What the public API cannot show of a tree.

extern crate std;

use alloc::format;
use alloc::string::String;

use pgen_engine::lexer::span_of;
use pgen_engine::store::{Handle, NO_NODE, Record, Store, print};

crate::grammar! {
    mod lines;
    include "docs/lines.pgen";
}

/// A record's kind, and the node that its role stands for, if that is not stored.
fn kind_and_role(store: &Store<'_>, record: Record) -> (&'static str, &'static str) {
    let outermost = Handle::outermost(store, record, NO_NODE);
    let role = if outermost.unit_node().is_some() { print::name(outermost) } else { "itself" };
    (print::name(outermost.innermost()), role)
}

fn listing(store: &Store<'_>) -> String {
    let mut out = String::from("token  kind  text  end  asked for as\n");
    for (index, token) in store.tokens.iter().enumerate() {
        let (kind, role) = kind_and_role(store, Record::Token(index as u32));
        let text = store.text.input().part(span_of(&store.tokens, index)).text.unwrap();
        out += &format!("{index:<5}  {kind:4}  {text:4}  {:<3}  {role}\n", token.end);
    }
    out += "\nnode   kind  tokens  parent  asked for as\n";
    for (index, node) in store.nodes.iter().enumerate() {
        let (kind, role) = kind_and_role(store, Record::Node(index as u32));
        let tokens = format!("{}..{}", node.first_token, node.end_token);
        let parent =
            if node.parent == NO_NODE { "none".into() } else { format!("{}", node.parent) };
        out += &format!("{index:<5}  {kind:4}  {tokens:6}  {parent:6}  {role}\n");
    }
    out
}

#[test]
fn the_manual_shows_what_is_stored() {
    const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/architecture.md");
    let page = std::fs::read_to_string(PATH).unwrap().replace("\r\n", "\n");
    let (before, block) = page.split_once("```stored\n").unwrap();
    let (shown, after) = block.split_once("```").unwrap();
    let real = listing(&lines::parse("f(x)=y").unwrap().store);
    if std::env::var_os("BLESS").is_some() {
        return std::fs::write(PATH, format!("{before}```stored\n{real}```{after}")).unwrap();
    }
    assert_eq!(shown, real, "set BLESS=1 to rewrite {PATH}");
}
