//! `max_depth` bounds the values that chains of operators build, if dropping them can recurse.

use pgen::ErrorKind::TooDeep;

#[derive(Debug, Default)]
struct Boxed(Vec<Boxed>);

impl Boxed {
    fn depth(&self) -> usize {
        self.0.iter().map(|child| 1 + child.depth()).max().unwrap_or(0)
    }
}

pgen::grammar! {
    mod g;
    start e, outer, wrapper, list, file;

    e -> Boxed:
        | l=e "!"                => { Boxed(vec![l]) }
        | "-" r=e                => { Boxed(vec![r]) }
        | #[right] l=e "^" r=e   => { Boxed(vec![l, r]) }
        | l=e "+" r=e            => { Boxed(vec![l, r]) }
        | "(" e ")"
        | block
        | "1"                    => { Boxed::default() };
    block -> Boxed: "{" all=statement* "}" => { Boxed(all) };
    statement -> Boxed: it=e ";" => { it };
    file -> Vec<Boxed>: all=statement* => { all };

    outer -> Boxed: call | "1" => { Boxed::default() };
    call -> Boxed: callee=outer "!" => { Boxed(vec![callee]) };

    wrapper -> Boxed: it=passing => { Boxed(vec![it]) } | "1" => { Boxed::default() };
    passing -> Boxed: wrapper "!";

    list -> Vec<u8>: all=list "!" => { all.push(1); all } | "1" => { Vec::new() };
}

const LIMIT: usize = 20;

fn depth<S>(text: &str) -> Result<usize, pgen::ErrorKind>
where
    S: pgen::Start<Grammar = g::Grammar> + for<'a> pgen::__private::Build<'a, Boxed, ()>,
{
    let built = pgen::Parser::<S>::new().max_depth(LIMIT).build(text);
    built.map(|value| value.depth()).map_err(|error| error.kind())
}

#[test]
fn a_long_chain_is_refused_whether_the_input_is_right_or_wrong() {
    let run = || {
        for (before, after) in [("1+", ""), ("1^", ""), ("-", ""), ("", "!")] {
            let text = format!("{}1{}", before.repeat(300_000), after.repeat(300_000));
            assert_eq!(g::build(&text).unwrap_err().kind(), TooDeep);
            assert!(g::build(&format!("{text}+")).is_err());
            assert!(g::parse(&text).is_ok());
        }
        assert_eq!(g::build(&"1+".repeat(300_000)).unwrap_err().kind(), TooDeep);
    };
    std::thread::spawn(run).join().unwrap();
}

#[test]
fn each_operator_is_one_level() {
    for (links, expected) in [(LIMIT, Ok(LIMIT)), (LIMIT + 1, Err(TooDeep))] {
        let postfix = format!("1{}", "!".repeat(links));
        for link in ["1+", "1^", "-"] {
            assert_eq!(depth::<g::start::E>(&(link.repeat(links) + "1")), expected, "{link}");
        }
        assert_eq!(depth::<g::start::E>(&postfix), expected);
        assert_eq!(depth::<g::start::Outer>(&postfix), expected);
        assert_eq!(depth::<g::start::Wrapper>(&postfix), expected);
    }
}

/// A random expression with about `size` operators, and the depth of its value.
fn expression(size: usize, seed: &mut u32) -> (String, usize) {
    let mut random = |bound: usize| {
        *seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (*seed >> 8) as usize % bound
    };
    if size == 0 {
        return ("1".into(), 0);
    }
    let (form, left) = (random(5), random(size));
    if form < 2 {
        let (inner, depth) = expression(size - 1, seed);
        return (if form == 0 { format!("(-{inner})") } else { format!("{inner}!") }, depth + 1);
    }
    let ((l, l_depth), (r, r_depth)) = (expression(left, seed), expression(size - 1 - left, seed));
    (format!("({l}+{r})"), 1 + l_depth.max(r_depth))
}

#[test]
fn the_depth_of_the_value_decides_where_chains_nest() {
    let (mut seed, mut refused) = (1, 0);
    for size in 0..300 {
        let (text, own) = expression(size, &mut seed);
        // The brackets are levels to the driver, which has its own count.
        if g::Parser::new().max_depth(LIMIT).parse(&text).is_ok() {
            let expected = if own <= LIMIT { Ok(own) } else { Err(TooDeep) };
            assert_eq!(depth::<g::start::E>(&text), expected, "{text}");
            refused += usize::from(own > LIMIT);
        }
    }
    assert!(refused > 20, "{refused}");
}

#[test]
fn nesting_and_chains_add_up_and_neighbours_do_not() {
    let chain = "1+".repeat(12) + "1;";
    let nested = |levels| "{".repeat(levels) + &chain + &"};".repeat(levels - 1) + "}";
    assert_eq!(depth::<g::start::E>(&nested(8)), Ok(LIMIT));
    assert_eq!(depth::<g::start::E>(&nested(9)), Err(TooDeep));
    let deep_operand = "{".repeat(8) + &"};".repeat(7) + "}";
    assert_eq!(depth::<g::start::E>(&(deep_operand.clone() + &"+1".repeat(12))), Ok(19));
    assert_eq!(depth::<g::start::E>(&(deep_operand + &"+1".repeat(14))), Err(TooDeep));
    let parser = pgen::Parser::<g::start::File>::new().max_depth(LIMIT);
    assert_eq!(parser.build(&chain.repeat(100)).unwrap().len(), 100);
}

#[test]
fn the_error_names_the_setting_and_the_cure_for_a_list() {
    let error = g::Parser::new().max_depth(2).build("1+1+1+1+1").unwrap_err();
    let message = "1:7: a chain makes the value more than 2 levels deep, which is the limit that \
                   `Parser::max_depth` sets";
    assert_eq!((error.to_string(), error.span()), (message.to_owned(), 6..7));

    let text = format!("1{}", "!".repeat(10_001));
    let error = g::build_list(&text).unwrap_err();
    assert!(error.message().contains("if `list` is a list, write it with a repeat"), "{error}");
    let parser = pgen::Parser::<g::start::List>::new().max_depth(usize::MAX);
    assert_eq!(parser.build(&text).unwrap().len(), 10_001);
}

#[test]
fn rustc_says_which_types_need_dropping() {
    type Box = i64;
    type Number = String;
    pgen::grammar! {
        mod named;
        start plain, owned;
        plain -> Box: l=plain "+" "1" => { l + 1 } | "1" => { 1 };
        owned -> Number: l=owned "+" "1" => { l + "1" } | "1" => { "1".into() };
    }
    let text = "1+".repeat(20_000) + "1";
    assert_eq!(named::build_plain(&text), Ok(20_001));
    assert_eq!(named::build_owned(&text).unwrap_err().kind(), TooDeep);
}
