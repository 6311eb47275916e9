//! Each value is dropped once, nothing recurses, and memory follows the nesting.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// Not `Clone`. The count of the `Rc` tells how many are alive.
struct Alive(#[expect(dead_code)] Rc<()>);

pgen::grammar! {
    mod lives;
    skip SPACE = " ";
    context all: Rc<()>;

    list -> Vec<Alive>: "[" (items=item | "-" item | "(" text ")")* "]" => { items };
    text: item list?;
    item -> Alive: "x" => { Alive(all.clone()) }
        | "{" item "}"
        | kept=list "!" => { kept.pop().ok_or("empty")? }
        | _kept=list "?" => { panic!("in an action") };
}

#[test]
fn every_value_is_dropped_once_whatever_happens() {
    let mut all = Rc::new(());
    let list = lives::build("[x -x (x [x]) {x} [x x]!]", &mut all).unwrap();
    assert_eq!((list.len(), Rc::strong_count(&all)), (3, 4));
    drop(list);
    for text in ["[x {x [x", "[x [x []! x]! x]", "[x (x [x ] ]"] {
        assert!(lives::build(text, &mut all).is_err());
    }
    let panics = AssertUnwindSafe(|| lives::build("[x -x [x [x x]? x]!]", &mut all).is_ok());
    assert!(catch_unwind(panics).is_err());
    assert_eq!(Rc::strong_count(&all), 1);
}

pgen::grammar! {
    mod sums;
    token N = r"[0-9]+";
    skip SPACE = r"\s+";
    context total: u64;

    file: line*;
    line -> String: e=sum ";" => { *total += e; "dropped at once".to_owned() };
    sum -> u64: #[right] l=sum "^" r=sum => { l.max(r) }
        | l=sum "+" r=sum => { l + r }
        | "(" sum ")"
        | n=N => { n.parse()? };
}

fn total(text: &str) -> u64 {
    let mut total = 0;
    sums::Parser::new().max_depth(usize::MAX).build(text, &mut total).unwrap();
    total
}

#[test]
fn memory_does_not_follow_the_length() {
    let peak = |count: usize| {
        let text = "(1 + 2);\n".repeat(count) + &"1+".repeat(count) + "0;";
        allocation_counter::measure(|| assert_eq!(total(&text), 4 * count as u64)).bytes_max
    };
    let (short, long) = (peak(20_000), peak(200_000));
    assert!(long < short + short / 4, "{short} and {long} bytes");
}

#[test]
fn any_depth_fits_a_small_stack() {
    let deep = || {
        let nested = "(".repeat(100_000) + "1" + &")".repeat(100_000);
        total(&format!("{nested}; {}2;", "1^".repeat(100_000)))
    };
    let thread = std::thread::Builder::new().stack_size(256 * 1024).spawn(deep);
    assert_eq!(thread.unwrap().join().unwrap(), 3);
}

#[test]
fn a_compiled_parser_allocates_nothing_of_its_own() {
    pgen::grammar! {
        mod formula;
        token N = r"[0-9]+";
        skip SPACE = r" +";
        e -> u64: l=e "*" r=e => { l * r } | l=e "+" r=e => { l + r } | "(" e ")" | n=N => { n.parse()? };
    }
    let build = || assert_eq!(formula::build("(1 + 23) * 4 + 5"), Ok(101));
    assert_eq!(allocation_counter::measure(build).count_total, 0);
}

#[test]
fn a_short_text_may_outgrow_its_room_or_wait_for_more() {
    pgen::grammar! {
        mod waits;
        token N = r"[0-9]+";
        skip SPACE = r" +";
        s -> usize: all=item* ENDMARKER ENDMARKER => { all.iter().sum() };
        item -> usize: #[when(is_zero)] N => { 100 } | N => { 1 } | "(" inner=item ")" => { inner + 10 };
    }
    fn is_zero(mut coming: waits::Lookahead<'_>) -> bool {
        coming.next().is_some_and(|token| token.text() == "0")
    }
    // These cross the limits on frames, on listed children, on tokens and on bytes.
    for count in 0..40 {
        for gap in [1, 8] {
            let nested = "(".repeat(count) + "0" + &")".repeat(count);
            assert_eq!(waits::build(&nested), Ok(100 + 10 * count));
            let flat = format!("7{}", " ".repeat(gap)).repeat(count);
            assert_eq!(waits::build(&flat), Ok(count));
            assert_eq!(waits::build(&format!("{flat})")).unwrap_err().span().start, flat.len());
        }
    }
}
