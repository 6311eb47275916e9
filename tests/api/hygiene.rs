//! The expansion means the same wherever it stands. `tests/hygiene` holds what needs its own crate.

/// A grammar with every sort of generated item, as a user's macro would write one.
macro_rules! everything {
    ($visibility:vis $name:ident, $keyword:literal, $scan:path, $when:ident) => {
        pgen::grammar! {
            $visibility mod $name;
            start list, item;
            #[scan($scan)] token WORD = "w";
            list: $keyword items=(item | WORD)* [last];
            item: #[when($when)] "x" => one | "x" => other | last "!" => marked;
            last: "y" | "z";
        }
    };
}

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    struct Option;
    struct Result;
    struct Vec;
    struct Ok;
    struct Some;
    struct None;
    struct str;
    struct u8;
    struct u16;
    struct usize;
    struct bool;
    struct Grammar;
    trait Copy {}
    trait Clone {}
    trait Sized {}
    mod core {}
    mod std {}
    mod alloc {}
    const handle: () = ();
    const text: () = ();
    const coming: () = ();
    macro_rules! include_bytes {
        () => {};
    }

    everything!(pub g, "k", super::scan, when);
    use super::when;
}

#[no_implicit_prelude]
mod bare {
    ::pgen::grammar! {
        pub mod g;
        #[scan(super::scan)] token NAME = "w";
        include "tests/api/grammars/Commands";
        start script, other;
        other: #[when(super::when)] "x" => one | "x" => two;
    }
}

fn scan(_: &str) -> Option<usize> {
    Some(2)
}

fn when<T>(_: T) -> bool {
    true
}

#[test]
fn shadowed_and_missing_preludes_change_nothing() {
    assert_eq!(crate::outcome(shadowed::g::parse("kw.xy")), "(list k w. (one x) (last y))");
    assert_eq!(crate::outcome(bare::g::parse_other("x")), "(one x)");
}

#[test]
fn two_grammars_in_a_function_find_its_local_functions() {
    fn three(_: &str) -> Option<usize> {
        Some(3)
    }
    fn never(_: second::Lookahead<'_>) -> bool {
        false
    }
    everything!(first, "a", self::scan, when);
    everything!(pub(crate) second, 'b', three, never);
    assert_eq!(crate::outcome(first::parse("aw.x")), "(list a w. (one x))");
    assert_eq!(crate::outcome(second::parse("bw..x")), "(list b w.. (other x))");
}

#[test]
fn a_module_may_be_configured_out() {
    pgen::grammar! { #[cfg(not(test))] mod g; #[scan(no_such_function)] token T = "a"; s: T; }
    pgen::grammar! { #[cfg(test)] mod g; s: "b"; }
    assert!(g::parse("b").is_ok());
}
