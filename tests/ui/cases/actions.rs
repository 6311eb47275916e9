//! rustc points at the action, or at the rule whose value is passed on.

pgen::grammar! {
    mod wrong_types;

    sum -> i32: left=text "+" => { left }
        | "(" text ")"
        | "!" => {};
    text -> String: "a" => { String::new() };
}

fn main() {}
