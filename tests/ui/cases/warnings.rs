#![deny(warnings)]

pgen::grammar! {
    pub mod g;

    token SPARE = "s";

    file: "a";
    spare: "b";
    _excused: "c";
}

fn main() {}
