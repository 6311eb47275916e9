//! Arithmetic with variables and functions, worked out while it is parsed.

use std::collections::HashMap;

pgen::grammar! {
    /// The calculator's language.
    pub mod calc;
    context variables: HashMap<String, f64>;

    #[label = "a name"]
    token NAME = r"[a-zA-Z_][a-zA-Z0-9_]*";
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    skip SPACE = r"\s+";

    program -> Vec<f64>: [list<results=stmt, ";">] => { results.into_iter().flatten().collect() };

    stmt -> Option<f64>:
        | name=NAME "=" value=expr => { variables.insert(name.to_owned(), value); None }
        | value=expr               => { Some(value) };

    #[label = "an expression"]
    expr -> f64:
        | #[right] l=expr "^" r=expr               => { l.powf(r) }
        | "-" operand=expr                         => { -operand }
        | l=expr op=("*" | "/") r=expr             => { if op == "*" { l * r } else { l / r } }
        | l=expr op=("+" | "-") r=expr             => { if op == "+" { l + r } else { l - r } }
        | name=NAME "(" [list<args=expr, ",">] ")" => { call(name, &args)? }
        | "(" expr ")"
        | name=NAME     => { *variables.get(name).ok_or_else(|| format!("`{name}` has no value"))? }
        | digits=NUMBER => { digits.parse()? };

    list<Item, Separator>: Item (Separator Item)* [Separator];
}

fn call(name: &str, args: &[f64]) -> Result<f64, String> {
    match (name, args) {
        ("sqrt", [x]) => Ok(x.sqrt()),
        ("abs", [x]) => Ok(x.abs()),
        ("min", [x, y]) => Ok(x.min(*y)),
        ("max", [x, y]) => Ok(x.max(*y)),
        _ => Err(format!("no function `{name}` takes {} values", args.len())),
    }
}
