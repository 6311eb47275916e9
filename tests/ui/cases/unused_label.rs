#![deny(unused_variables)]

pgen::grammar! {
    mod unused;

    sum -> i32: spare="a" => { 1 };
}

fn main() {}
