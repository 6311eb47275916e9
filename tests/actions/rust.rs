//! Types and actions are plain Rust, and mean what they would where the macro is called.

use std::collections::BTreeMap;

#[test]
fn names_are_those_of_the_caller_even_private_and_local_ones() {
    #[derive(Debug, PartialEq)]
    struct Node<T>(T);
    struct Error;
    const TEN: u8 = 10;
    pgen::grammar! {
        pub mod g;
        context _unused: Error;
        s -> Node<[u8; 2]>: "a" => { Node([TEN, self::one()]) };
    }
    assert_eq!(g::build("a", &mut Error), Ok(Node([10, 1])));
}

fn one() -> u8 {
    1
}

#[test]
fn types_may_have_paths_generics_and_functions() {
    pgen::grammar! {
        mod g;
        token N = r"[a-z]";
        context names: [&'input str];
        map -> ::std::collections::BTreeMap<&'input str, (i32, Vec<u8>)>: keys=N* f=f => {
            names[0] = keys[0];
            keys.iter().map(|&key| (key, (f(2), Vec::<u8>::new()))).collect::<BTreeMap<_, _>>()
        };
        f -> Box<dyn Fn(i32) -> i32 + 'input>: "+" => { Box::new(|x| x + 1) } | "-" p=p => { Box::new(p) };
        p -> fn(x: i32) -> i32: "-" => { |x| -x };
    }
    let mut names = [""];
    assert_eq!(g::build("a--", &mut names).unwrap(), BTreeMap::from([("a", (-2, vec![]))]));
    assert_eq!(names, ["a"]);
}

#[test]
fn return_leaves_the_action_or_the_closure_that_it_is_in() {
    pgen::grammar! {
        mod g;
        token N = r"[0-9]+";
        #[allow(clippy::needless_return)]
        s -> i32:
            | "a" n=N => { for digit in n.chars() { if digit == '0' { return -1; } } n.parse()? }
            | "b" n=N => { if n == "0" { return Err("zero".into()); } return Ok(2); }
            | "c" n=N => {
                fn twice(n: i32) -> i32 { return 2 * n }
                let first = |text: &str| { return text.len() as i32 };
                let second = move |a: i32, b| -> Result<i32, ()> { return Ok(a | b) };
                let third = || return 100;
                match n.len() {
                    | 1 | 2 if n == "1" || n == "11" => return twice(first(n)),
                    3 => return second(1, 2).unwrap() + third(),
                    _ => {}
                }
                [n].iter().map(|it| if it.is_empty() { return 0 } else { 7 }).sum()
            }
            | "d" r=result => { r.unwrap_or(-5) };
        result -> Result<i32, ()>: n=N => { if n == "0" { return Err(()); } Ok(n.parse()?) };
    }
    let texts = ["a10", "a12", "b0", "b1", "c11", "c111", "c2", "d0", "d4"];
    let values = texts.map(|text| g::build(text).unwrap_or(99));
    assert_eq!(values, [-1, 12, 99, 2, 4, 103, 7, -5, 4]);
}

#[test]
fn a_panic_names_the_line_of_the_action() {
    pgen::grammar! {
        mod g;
        s -> u32: "a" => { std::panic::Location::caller().line() };
    }
    assert_eq!(g::build("a").unwrap(), line!() - 2);
}

#[test]
fn a_macro_may_write_the_types_and_actions() {
    macro_rules! make {
        ($type:ty, $label:ident, $block:block) => {
            pgen::grammar! { mod g; s -> $type: $label="a"+ => $block; }
        };
    }
    make!(Option<usize>, all, { Some(all.len()) });
    assert_eq!(g::build("aaa"), Ok(Some(3)));
}

#[test]
fn actions_may_stand_in_a_file() {
    pgen::grammar! {
        mod g;
        context out: String;
        s -> usize: words=word* => { words.len() };
        #[allow(clippy::all, reason = "the file is there for its odd tokens")]
        include "tests/actions/words.pgen";
    }
    let mut out = String::new();
    assert_eq!((g::build("ab c", &mut out), &*out), (Ok(2), "0..2}{\"3..4}{\""));
}

#[test]
fn a_context_may_be_a_trait_object_or_borrow() {
    struct Limit<'a>(&'a usize);
    pgen::grammar! { mod calls; context tell: dyn FnMut(&str) -> u8; s -> u8: a="a" => { tell(a) }; }
    pgen::grammar! { mod borrows; context limit: Limit<'_>; s -> usize: "a" => { *limit.0 }; }
    let (mut told, limit) = (String::new(), 7);
    let mut tell = |text: &str| {
        told += text;
        1
    };
    assert_eq!((calls::build("a", &mut tell), &*told), (Ok(1), "a"));
    assert_eq!(borrows::build("a", &mut Limit(&limit)), Ok(7));
}

#[test]
fn return_err_goes_by_the_type_and_not_by_its_name() {
    #[derive(Debug, PartialEq)]
    struct SearchResult;
    type Checked = Result<u8, &'static str>;
    pgen::grammar! {
        mod g;
        token N = r"[0-9]";
        start named, list, alias, boxed;
        named -> SearchResult: n=N => { if n == "0" { return Err("none".into()) } SearchResult };
        list -> Vec<Result<u8, ()>>: n=N => {
            match n {
                "0" => return Err("none".into()),
                "1" => return ::core::result::Result::Err("one".into()),
                "2" => return Vec::new(),
                _ => {}
            }
            vec![Err(())]
        };
        alias -> Checked: n=N => { if n == "0" { return Err("zero") } Ok(n.parse()?) };
        boxed -> Box<dyn Fn() -> Result<u8, ()>>: n=N => {
            if n == "0" { return Ok(Box::new(|| Ok(0))) }
            Box::new(|| Err(()))
        };
    }
    assert_eq!(g::build_named("0").unwrap_err().message(), "none");
    assert_eq!(g::build_named("1"), Ok(SearchResult));
    let lists = ["0", "1", "2", "3"].map(|it| g::build_list(it).map_err(|it| it.to_string()));
    let errors = ["1:1: none", "1:1: one"].map(|it| Err(it.to_owned()));
    assert_eq!((&lists[..2], &lists[2..]), (&errors[..], &[Ok(vec![]), Ok(vec![Err(())])][..]));
    assert_eq!(["0", "7"].map(g::build_alias), [Ok(Err("zero")), Ok(Ok(7))]);
    assert_eq!(["0", "1"].map(|it| g::build_boxed(it).unwrap()()), [Ok(0), Err(())]);
}

#[test]
fn an_error_from_inside_a_macro_has_the_place_of_its_empty_node() {
    macro_rules! bail {
        () => {
            return Err("none".into())
        };
    }
    pgen::grammar! {
        mod g;
        skip SPACE = " ";
        s -> u8: "a" pair;
        pair -> u8: hole "b";
        hole -> u8: => { bail!() };
    }
    let tree = g::parse("a   b").unwrap();
    assert_eq!(g::build("a   b").unwrap_err().span(), tree.ast().pair().hole().span());
}

#[test]
fn only_its_own_bounds_give_a_trait_object_a_lifetime() {
    use std::fmt::Display;
    pgen::grammar! {
        mod inner;
        context tell: dyn FnMut(Box<dyn Display + 'static>);
        s -> (): "a" => { tell(Box::new(1)) };
    }
    pgen::grammar! {
        mod first;
        context shown: dyn 'static + Display;
        s -> String: "a" => { shown.to_string() };
    }
    let mut told = String::new();
    inner::build("a", &mut |it: Box<dyn Display>| told = it.to_string()).unwrap();
    assert_eq!(first::build("a", &mut told).unwrap(), "1");
}
