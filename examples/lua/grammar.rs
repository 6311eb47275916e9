//! Lua 5.4. What needs to know the surrounding blocks, such as a `goto`'s target, is not checked.

use crate::ast::{Attribute, Block, Expr, Field, Function, Name, Spanned, Statement, Suffix};
use crate::literals::{self, comment, long_string};

pgen::grammar! {
    /// The syntax of Lua.
    pub mod lua;

    #[label = "a name"]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    // As in Lua's own lexer, all that looks like a number is taken, and then checked.
    #[label = "a number"]
    token NUMBER = r"\.?[0-9]([eE][+-]|[0-9A-WYZa-wyz_.])*[xX]?|0[xX]([pP][+-]|[0-9A-Za-z_.])*";
    fragment ESCAPE = r"\\(z[ \t\r\n\x0b\x0c]*|\r\n|\n\r|(?s:.))";
    #[label = "a string"]
    token STRING = r#""([^"\\\r\n]|(?&ESCAPE))*"|'([^'\\\r\n]|(?&ESCAPE))*'"#;
    #[label = "a long string"]
    #[scan(long_string)]
    token LONG_STRING = r"\[=*\[";
    skip SPACE = r"[ \t\r\n\x0b\x0c]+";
    #[scan(comment)]
    skip COMMENT = "--";

    block -> Block: (statements=spanned<statement> | ";")* [statements=spanned<last>] => { statements };
    last -> Statement: "return" [list<values=expr>] [";"] => { Statement::Return(values) }
        | @error => { Statement::Error };

    #[label = "a statement"]
    statement -> Statement:
        | list<targets=target> "=" list<values=expr> => { Statement::Assign(targets, values) }
        | call=suffixed => {
            if !call.is_call() {
                return Err("only a call or an assignment can stand as a statement".into());
            }
            Statement::Call(call)
        }
        | "::" name=name "::"                      => { Statement::Label(name) }
        | "break"                                  => { Statement::Break }
        | "goto" name=name                         => { Statement::Goto(name) }
        | "do" body=block "end"                    => { Statement::Do(body) }
        | "while" test=expr "do" body=block "end"  => { Statement::While(test, body) }
        | "repeat" body=block "until" test=expr    => { Statement::Repeat(body, test) }
        | "if" branches=branch ("elseif" branches=branch)* ["else" otherwise=block] "end"
            => { Statement::If { branches, otherwise } }
        | "for" name=name "=" from=expr "," to=expr ["," step=expr] "do" body=block "end"
            => { Statement::For { name, from, to, step, body } }
        | "for" list<names=name> "in" list<values=expr> "do" body=block "end"
            => { Statement::ForIn { names, values, body } }
        | "function" path=name ("." path=name)* [":" method=name] function=function
            => { Statement::Function { path, method, function } }
        | "local" "function" name=name function=function
            => { Statement::LocalFunction(name, function) }
        | "local" list<names=local> ["=" list<values=expr>] => { Statement::Local(names, values) }
        | @error => { Statement::Error };

    branch -> (Expr, Block): test=expr "then" body=block => { (test, body) };
    target -> Expr: place=suffixed => {
        Some(place).filter(Expr::is_variable).ok_or("this cannot be assigned to")?
    };
    local -> (Name, Option<Attribute>):
        name=name ["<" attribute=attribute ">"] => { (name, attribute) };
    attribute -> Attribute: word=NAME => {
        match word {
            "const" => Attribute::Const,
            "close" => Attribute::Close,
            _ => return Err(format!("unknown attribute `{word}`").into()),
        }
    };
    function -> Function:
        "(" [list<parameters=name> ["," dots="..."] | dots="..."] ")" body=block "end"
        => { Function { parameters, is_variadic: dots.is_some(), body } };

    #[label = "an expression"]
    expr -> Expr:
        | #[right] l=expr op="^" r=expr                            => { Expr::operation(l, op, r) }
        | op=("not" | "#" | "-" | "~") r=expr                      => { Expr::operation(None, op, r) }
        | l=expr op=("*" | "/" | "//" | "%") r=expr                => { Expr::operation(l, op, r) }
        | l=expr op=("+" | "-") r=expr                             => { Expr::operation(l, op, r) }
        | #[right] l=expr op=".." r=expr                           => { Expr::operation(l, op, r) }
        | l=expr op=("<<" | ">>") r=expr                           => { Expr::operation(l, op, r) }
        | l=expr op="&" r=expr                                     => { Expr::operation(l, op, r) }
        | l=expr op="~" r=expr                                     => { Expr::operation(l, op, r) }
        | l=expr op="|" r=expr                                     => { Expr::operation(l, op, r) }
        | l=expr op=("<" | ">" | "<=" | ">=" | "~=" | "==") r=expr => { Expr::operation(l, op, r) }
        | l=expr op="and" r=expr                                   => { Expr::operation(l, op, r) }
        | l=expr op="or" r=expr                                    => { Expr::operation(l, op, r) }
        | "nil"                        => { Expr::Nil }
        | truth=("true" | "false")     => { Expr::Bool(truth == "true") }
        | "..."                        => { Expr::Dots }
        | text=NUMBER                  => { literals::number(text).ok_or("malformed number")? }
        | "function" function=function => { Expr::Function(Box::new(function)) }
        | string
        | table
        | suffixed
        | @error => { Expr::Error(span) };

    // In `a = f (g)()` the bracket goes on with `f`, and starts no new statement.
    suffixed -> Expr: first=primary suffixes=suffix* !"(" => {
        if suffixes.is_empty() { first } else { Expr::Suffixed(Box::new(first), suffixes) }
    };
    primary -> Expr:
        | name=name          => { Expr::Name(name) }
        | "(" inner=expr ")" => { Expr::Group(Box::new(inner)) };
    suffix -> Suffix:
        | "." key=key                       => { Suffix::Index(key) }
        | "[" key=expr "]"                  => { Suffix::Index(key) }
        | ":" name=name arguments=arguments => { Suffix::Method(name, arguments) }
        | arguments=arguments               => { Suffix::Call(arguments) };
    arguments -> Vec<Expr>: ("(" [list<all=expr>] ")" | all=table | all=string) => { all };

    table -> Expr: "{" [fields=field (("," | ";") fields=field)* ["," | ";"]] "}"
        => { Expr::Table(fields) };
    field -> Field: [("[" key=expr "]" | key=key) "="] value=expr => { Field { key, value } };

    string -> Expr:
        | text=STRING      => { Expr::String(literals::quoted(text)?) }
        | text=LONG_STRING => { Expr::String(literals::bracketed(text)) };
    key -> Expr: text=NAME => { Expr::String(text.into()) };
    name -> Name: text=NAME => { Spanned(text.to_owned(), span) };

    list<X>: X ("," X)*;
    spanned<X> -> Spanned<X>: value=X => { Spanned(value, span) };
}
