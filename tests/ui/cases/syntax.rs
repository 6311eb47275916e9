pgen::grammar! {
    pub mod g;

    token NAME = r"[a-z]+"
    tokn NUMBER = r"[0-9]+";

    #[colapse]
    file: item*
    item: NAME ("," NUMBER => pair) | r"x";
}

pgen::grammar! {
    #![greedy]
    mod late;
    s: "a";
}

use g::ast::{File, Item};
use g::{Token, Visitor};

struct Counter;

impl<'t> Visitor<'t> for Counter {
    fn leave_item(&mut self, _: Item<'t>) {}
}

fn main() -> Result<(), g::Error> {
    let tree: g::Tree<'_> = g::parse("a")?;
    let _: File<'_> = tree.ast();
    let _ = (Token::Name, g::ast::Item::Pair, late::parse("a"));
    Ok(())
}
