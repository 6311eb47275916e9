//! Python 3.11.
//!
//! Any expression may stand where a value is assigned, because `(a, b)` cannot be known for a
//! target until the `=` after it. What is inside a string, an f-string too, is not examined.

use python::{Lookahead, Token};

pgen::grammar! {
    /// The syntax of Python 3.11.
    pub mod python;
    #![collapse]

    indent "(" ")", "[" "]", "{" "}";
    soft "match", "case", "_";

    #[label = "a name"]
    token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
    #[label = "a number"]
    token NUMBER = r"(?x)
          0[xX] (_?[0-9a-fA-F])+ | 0[oO] (_?[0-7])+ | 0[bB] (_?[01])+
        | [1-9](_?[0-9])* | 0(_?0)*
        | ([0-9](_?[0-9])* \. ([0-9](_?[0-9])*)? | \. [0-9](_?[0-9])*)
          ([eE][+-]? [0-9](_?[0-9])*)? [jJ]?
        | [0-9](_?[0-9])* ([eE][+-]? [0-9](_?[0-9])* [jJ]? | [jJ])";
    #[label = "a string"]
    token STRING = r#"(?xs) ([uU] | [rR][bBfF]? | [bBfF][rR]?)?
        ( '   ([^'\\\r\n] | \\. | \\\r\n)+ ' | '' (?!')
        | "   ([^"\\\r\n] | \\. | \\\r\n)+ " | "" (?!")
        | ''' ('{0,2} ([^'\\] | \\.))* '''
        | """ ("{0,2} ([^"\\] | \\.))* """ )"#;
    skip SPACE = r"[ \t\x0c]+";
    skip COMMENT = r"#[^\r\n]*";
    // The input may not end after it.
    skip CONTINUATION = r"\\\r?\n(?=[\s\S])|\\\r(?=[^\n])";

    /// A source file.
    module: body=statement*;

    // Templates

    list<X>: X ("," X)*;
    comma<X>: list<X> [","];
    tuple_of<X>: X "," [comma<X>];

    // Statements

    #[label = "a statement"]
    statement:
        | simple_statements
        | decorators=decorator* ["async"] "def" name=NAME "(" [parameters] ")"
          ["->" returns=expr] body=block                                => function_def
        | decorators=decorator* "class" name=NAME ["(" [arguments] ")"]
          body=block                                                    => class_def
        | "if" condition=named body=block elif_clause* [else_clause]    => if_stmt
        | "while" condition=named body=block [else_clause]              => while_stmt
        | ["async"] "for" target=targets "in" iterable=exprs body=block
          [else_clause]                                                 => for_stmt
        | ["async"] "with" with_items body=block                        => with_stmt
        // Two tokens tell `except` from `except*`, which may not be mixed.
        | "try" body=block
          ((except_clause+ | except_star_clause+) [else_clause] [finally_clause]
          | finally_clause)                                             => try_stmt
        | #[when(starts_match_stmt)] "match" subject=subject ":"
          NEWLINE INDENT cases=case_clause+ DEDENT                      => match_stmt;

    block: ":" (simple_statements | NEWLINE INDENT statement+ DEDENT);
    decorator: "@" value=named NEWLINE;
    elif_clause: "elif" condition=named body=block;
    else_clause: "else" body=block;
    except_clause: "except" [class=expr ["as" name=NAME]] body=block;
    except_star_clause: "except" "*" class=expr ["as" name=NAME] body=block;
    finally_clause: "finally" body=block;

    with_items: #[when(parenthesises_items)] "(" comma<items=with_item> ")"
        | list<items=with_item>;
    with_item: context=expr ["as" target=target];

    simple_statements: body=simple_statement (";" body=simple_statement)* [";"] NEWLINE;

    // The first four begin alike for any length. A node's kind is settled where it ends.
    #[label = "a statement"]
    simple_statement:
        | value=assigned                                                => expr_stmt
        | (targets=assigned "=")+ value=assigned                        => assign
        | target=assigned op=augmenting value=assigned                  => augmented_assign
        | target=assigned ":" annotation=expr ["=" value=assigned]      => annotated_assign
        | "return" [value=exprs]                                        => return_stmt
        | "raise" [exception=expr ["from" cause=expr]]                  => raise_stmt
        | "assert" condition=expr ["," message=expr]                    => assert_stmt
        | "del" comma<targets=primary>                                  => del_stmt
        | ("global" | "nonlocal") list<names=NAME>                      => scope_stmt
        | "import" list<modules=module_alias>                           => import_stmt
        | "from" (dots* module=dotted_name | dots+) "import"
          ("*" | list<names=alias> | "(" comma<names=alias> ")")        => import_from
        | "pass"                                                        => pass_stmt
        | "break"                                                       => break_stmt
        | "continue"                                                    => continue_stmt;

    #[inline]
    #[label = "an assignment operator"]
    augmenting: "+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**="
        | "&=" | "|=" | "^=" | "<<=" | ">>=";

    #[inline]
    dots: "." | "...";
    dotted_name: parts=NAME ("." parts=NAME)*;
    module_alias: module=dotted_name ["as" alias=NAME];
    alias: name=NAME ["as" alias=NAME];

    // Parameters and arguments. The rules spell out the order that they must come in.

    parameters: signature<parameter, default_parameter, star_parameter>;
    parameter: name=NAME [":" annotation=expr];
    default_parameter: name=NAME [":" annotation=expr] "=" default=expr;
    star_parameter: name=NAME [":" annotation=(expr | starred)];

    lambda_parameters: signature<NAME, lambda_default, NAME>;
    lambda_default: name=NAME "=" default=expr;

    signature<Plain, Default, Star>:
        (positional<Plain, Default> ["," variadic<Plain, Default, Star>]
        | variadic<Plain, Default, Star>) [","];
    positional<Plain, Default>:
        | list<Plain> ["," "/" ("," Plain)*] ("," Default)*
        | (Plain ",")* list<Default> ["," "/" ("," Default)*];
    variadic<Plain, Default, Star>:
        | "*" (Star | "," (Plain | Default)) ("," (Plain | Default))* ["," "**" Plain]
        | "**" Plain;

    arguments: (list<(named | spread)> ["," keywords] | keywords) [","];
    #[inline]
    keywords: keyword ("," (keyword | spread))* ["," mappings] | mappings;
    #[inline]
    mappings: spread_mapping ("," (keyword | spread_mapping))*;
    keyword: name=NAME "=" value=expr;
    spread: "*" value=expr;
    spread_mapping: "**" value=expr;

    // Expressions, from the loosest to the tightest

    #[label = "an expression"]
    assigned: exprs | yield_expr;
    yield_expr: "yield" ([value=exprs] | "from" source=expr);

    #[label = "an expression"]
    exprs: expr | starred | tuple_of<(expr | starred)> => bare_tuple;
    starred: "*" value=operation;

    #[label = "a target"]
    targets: target | tuple_of<target> => target_tuple;
    #[label = "a target"]
    target: primary | "*" value=primary => starred_target;

    #[label = "an expression"]
    named: expr | name=NAME ":=" value=expr => walrus;

    #[label = "an expression"]
    expr:
        | logic
        | then=logic "if" condition=logic "else" otherwise=expr         => conditional
        | "lambda" [lambda_parameters] ":" body=expr                    => lambda;

    #[label = "an expression"]
    logic:
        | operation
        | operation (comparator operation)+                             => comparison
        | "not" operand=logic                                           => negation
        | lhs=logic op="and" rhs=logic                                  => boolean
        | lhs=logic op="or" rhs=logic                                   => boolean;

    #[label = "a comparison"]
    comparator: "==" | "!=" | "<" | "<=" | ">" | ">=" | ["not"] "in" | "is" ["not"];

    #[label = "an expression"]
    operation:
        | primary
        | "await" operand=primary                                       => await_expr
        | #[right] lhs=operation op="**" rhs=operation                  => binary
        | op=("+" | "-" | "~") operand=operation                        => unary
        | lhs=operation op=("*" | "@" | "/" | "//" | "%") rhs=operation => binary
        | lhs=operation op=("+" | "-") rhs=operation                    => binary
        | lhs=operation op=("<<" | ">>") rhs=operation                  => binary
        | lhs=operation op="&" rhs=operation                            => binary
        | lhs=operation op="^" rhs=operation                            => binary
        | lhs=operation op="|" rhs=operation                            => binary;

    #[label = "an expression"]
    primary:
        | object=primary "." name=NAME                                  => attribute
        | callee=primary "(" [arguments | named comprehension+] ")"     => call
        | object=primary "[" comma<(named | slice | spread)> "]"        => subscript
        | NAME                                                          => variable
        | NUMBER                                                        => number
        | parts=STRING+                                                 => strings
        | ("None" | "True" | "False" | "...")                           => constant
        | "(" (named | yield_expr) ")"                                  => group
        | "(" [tuple_of<element>] ")"                                   => tuple
        | "(" named comprehension+ ")"                                  => generator
        | "[" [comma<element>] "]"                                      => list_display
        | "[" named comprehension+ "]"                                  => list_comprehension
        | "{" comma<element> "}"                                        => set_display
        | "{" named comprehension+ "}"                                  => set_comprehension
        | "{" [comma<(pair | "**" operation)>] "}"                      => dict_display
        | "{" pair comprehension+ "}"                                   => dict_comprehension;

    #[inline]
    element: named | starred;
    pair: key=expr ":" value=expr;
    slice: [lower=expr] ":" [upper=expr] [":" [step=expr]];
    comprehension: ["async"] "for" target=targets "in" iterable=logic ("if" conditions=logic)*;

    // Patterns

    subject: named | tuple_of<element> => subject_tuple;
    case_clause: "case" patterns ["if" guard=named] body=block;

    #[label = "a pattern"]
    patterns: pattern | tuple_of<item_pattern> => open_sequence_pattern;
    #[label = "a pattern"]
    pattern: options=closed_pattern ("|" options=closed_pattern)* ["as" name=NAME];

    #[label = "a pattern"]
    closed_pattern:
        | "_"                                                           => wildcard_pattern
        | NAME                                                          => capture_pattern
        | literal                                                       => literal_pattern
        | NAME ("." NAME)+                                              => value_pattern
        | NAME ("." NAME)* "("
          [(list<pattern> ("," keyword_pattern)* | list<keyword_pattern>) [","]]
          ")"                                                           => class_pattern
        | "(" pattern ")"                                               => group_pattern
        | "(" [tuple_of<item_pattern>] ")"                              => sequence_pattern
        | "[" [comma<item_pattern>] "]"                                 => sequence_pattern
        | "{" [(list<pair_pattern> ["," "**" rest=NAME] | "**" rest=NAME) [","]]
          "}"                                                           => mapping_pattern;

    #[inline]
    item_pattern: pattern | star_pattern;
    star_pattern: "*" name=NAME;
    keyword_pattern: name=NAME "=" value=pattern;
    pair_pattern: (literal | NAME ("." NAME)+) ":" value=pattern;
    #[inline]
    literal: ["-"] NUMBER [("+" | "-") NUMBER] | STRING+ | "None" | "True" | "False";
}

/// Tells the statement `match (x):` from the call `match (x)`, which no fixed lookahead can.
fn starts_match_stmt(coming: Lookahead<'_>) -> bool {
    let mut line = coming.map(|token| token.kind()).take_while(|&kind| kind != Token::Newline);
    match line.nth(1) {
        None | Some(Token::Eq | Token::Dot) => false,
        // Not waiting for the colon gives the right error where it was forgotten.
        Some(Token::Name | Token::Number | Token::String) => true,
        Some(_) => line.last() == Some(Token::Colon),
    }
}

/// Tells `with (a as b, c):` from `with (a, b) as c:` and `with (yield):`, where the parentheses
/// belong to an expression.
fn parenthesises_items(coming: Lookahead<'_>) -> bool {
    let mut coming = coming.map(|token| token.kind()).skip(1);
    let (mut depth, mut previous) = (1, Token::LParen);
    while let Some(kind) = coming.next() {
        match kind {
            Token::LParen | Token::LBracket | Token::LBrace => depth += 1,
            Token::RParen if depth == 1 => {
                return previous != Token::LParen && coming.next() == Some(Token::Colon);
            }
            Token::RParen | Token::RBracket | Token::RBrace => depth -= 1,
            _ if depth != 1 => {}
            Token::As => return true,
            Token::Yield | Token::For | Token::ColonEq => return false,
            Token::Star if matches!(previous, Token::LParen | Token::Comma) => return false,
            _ => {}
        }
        previous = kind;
    }
    false
}
