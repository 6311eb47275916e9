//! Arithmetic with variables and functions.

pgen::grammar! {
    /// The calculator's language.
    pub mod calc;

    #[label = "a name"]
    token NAME = r"[a-zA-Z_][a-zA-Z0-9_]*";
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    skip SPACE = r"\s+";

    program: [list<stmts=stmt, ";">];

    stmt: name=NAME "=" value=expr                 => assign
        | value=expr                               => print;

    #[label = "an expression"]
    expr: #[right] lhs=expr op="^" rhs=expr        => binary
        | "-" operand=expr                         => negate
        | lhs=expr op=("*" | "/") rhs=expr         => binary
        | lhs=expr op=("+" | "-") rhs=expr         => binary
        | name=NAME "(" [list<args=expr, ",">] ")" => call
        | "(" inner=expr ")"                       => group
        | NAME                                     => variable
        | NUMBER                                   => number;

    list<Item, Separator>: Item (Separator Item)* [Separator];
}
