//! Holds `grammar!` to what needs a crate of its own: edition 2021, `no_std`, a renamed dependency
//! and strict lints. The lints are forbidden, so that an `allow` in the expansion is no way out.
//!
//! ```
//! assert_eq!(pgen_hygiene::count_names("let a = b; c(d, 1)!"), Some(4));
//! assert!(pgen_hygiene::undocumented::parse("`\n").is_ok());
//! ```
#![no_std]
#![deny(warnings)]
#![forbid(unsafe_code, missing_docs, dead_code, nonstandard_style)]
#![forbid(clippy::all, clippy::pedantic, clippy::nursery, rustdoc::all)]
// What rustc allows unless told.
#![deny(
    absolute_paths_not_starting_with_crate,
    ambiguous_negative_literals,
    closure_returning_async_block,
    deref_into_dyn_supertrait,
    edition_2024_expr_fragment_specifier,
    elided_lifetimes_in_paths,
    explicit_outlives_requirements,
    if_let_rescope,
    impl_trait_overcaptures,
    impl_trait_redundant_captures,
    keyword_idents_2018,
    keyword_idents_2024,
    let_underscore_drop,
    macro_use_extern_crate,
    meta_variable_misuse,
    missing_copy_implementations,
    missing_debug_implementations,
    redundant_imports,
    redundant_lifetimes,
    rust_2021_incompatible_closure_captures,
    rust_2021_incompatible_or_patterns,
    rust_2021_prefixes_incompatible_syntax,
    rust_2021_prelude_collisions,
    rust_2024_guarded_string_incompatible_syntax,
    rust_2024_incompatible_pat,
    rust_2024_prelude_collisions,
    single_use_lifetimes,
    tail_expr_drop_order,
    trivial_casts,
    trivial_numeric_casts,
    unit_bindings,
    unnameable_types,
    unreachable_pub,
    unused_extern_crates,
    unused_import_braces,
    unused_lifetimes,
    unused_macro_rules,
    unused_qualifications,
    unused_results,
    variant_size_differences
)]

parsers::grammar! {
    /// Every sort of generated item, in public.
    pub mod public;
    start file, expr;
    include "src/words.pgen";
    /// A comment.
    #[scan(comment)] skip COMMENT = "#";

    /// A whole file.
    file: stmt*;
    stmt: "let" type=NAME "=" value=(expr | "nil") ";" | expr "!";
    expr:
        /// A call.
        callee=expr "(" [args=expr ("," args=expr)*] ")" => call
        | #[when(always)] NAME => name
        | NAME => never
        | NUMBER;
}

parsers::grammar! {
    pub mod undocumented;
    indent;
    _1: Self=("`" | "``" | "<b>" | "[x]" | "https://example.com" | "\u{202e}" | self) NEWLINE;
    self: text="*/" | "a";
}

parsers::grammar! {
    mod private;
    token N = r"[0-9]";
    only: left=N clone=N | new=other;
    other: "a" => kind_a | "b" => kind_b | "c" => kind_c;
}

parsers::grammar! {
    /// Every way of filling a variable.
    pub mod values;
    token N = r"[0-9]";
    start list, plain;
    context count: usize;

    list -> Option<u8>: (keys=digit ":" values=digit)* [last=sum] ";" digit => {
        *count += span.len() + keys.len() + values.len();
        last
    };
    sum -> u8: "+" l=digit rest=digit* => { rest.iter().fold(l, |all, it| all ^ it) } | "(" alias ")";
    alias -> Byte: digit | "!" => { unimplemented!() } | l=alias "~" => { l.checked_add(1).ok_or("full")? }
        | "^" n=N => { if n == "0" { return Err("zero".into()); } 1 };
    digit -> u8: n=N => { if n == "0" { return 0; } n.parse()? };
    plain: unit texts;
    unit -> (): digit;
    texts -> usize: all=(word | N)+ [mark="?"] => { all.len() + mark.map_or(0, str::len) };
    word -> &'input str: "w" => { "" };
}

parsers::grammar! {
    mod private_values;
    s -> Private: "a" => { Private };
}

struct Private;
type Byte = u8;

/// Whether `text` is `a`.
#[must_use]
pub fn is_a(text: &str) -> bool {
    private_values::build(text).is_ok()
}

parsers::grammar! {
    #[cfg_attr(all(), deprecated = "it has a successor", cfg_attr(any(), cfg(any())))]
    pub mod deprecated;
    #[doc = concat!("Computed ", "docs.")]
    #[doc(alias = "note")]
    #[scan(comment)] token T = "t";
    #[allow(unused_variables, reason = "only the views need the label")]
    s -> u8: spare=T => { 1 } | #[expect(unused_mut)] "m" => { let mut same = 2; same + 1 };
}

parsers::grammar! {
    #[cfg_attr(all(), cfg(any()))]
    mod absent;
    #[scan(nowhere)] token T = "t";
    s -> Nothing: T => { nowhere() };
}

fn comment(rest: &str) -> Option<usize> {
    rest.find('\n')
}

const fn always(_: public::Lookahead<'_>) -> bool {
    true
}

/// How many names `text` has, if it parses.
#[must_use]
pub fn count_names(text: &str) -> Option<usize> {
    parsers::grammar! { mod local; #[scan(comment)] token T = "t"; s: T; }

    let tree = public::parse(text).ok()?;
    Some(tree.tokens().filter(|token| token.kind() == public::Token::Name).count())
}
