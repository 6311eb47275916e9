//! Inputs that keep a run-time decision open. Each chain is so long that more than linear work would
//! use up the budget, and give `TooComplex`.

mod support;

use pgen::__private::Dynamic;
use pgen::{ErrorKind, Lexeme, Sink, Status};
use support::{Runtime, compile};

const LINKS: usize = 3_000;

const LIKE: &str = "#[ordered] e: e '~' e ['^' e] | e '&' e | 'x';";
const CALLS: &str = "#![ordered] block: stat*; stat: var '=' prefix | call;
    var: 'f' | prefix '.' 'f'; prefix: var | call | '(' prefix ')';
    call: prefix args; args: '(' [prefix] ')' | '{' '}';";
const CASTS: &str = "#![ordered] sum: sum ('+' | '-') sum | unary;
    unary: ('+' | '-') unary | '(' name ')' unary | primary;
    name: 'a'; primary: 'a' | '(' sum ')';";

fn javascript() -> Runtime {
    compile(include_str!("../examples/javascript/javascript.pgen")).unwrap()
}

/// The most heap that `work` has at any time.
fn peak(work: impl FnOnce()) -> usize {
    allocation_counter::measure(work).bytes_max as usize
}

/// The lengths of the root's children.
fn outline(runtime: &Runtime, text: &str) -> Vec<usize> {
    let tree = runtime.parser.parse(text).unwrap();
    tree.root().children().map(|child| child.span().len()).collect()
}

struct Nowhere;

impl Sink<Dynamic> for Nowhere {
    type Mark = ();

    fn mark(&mut self) {}
    fn token(&mut self, _: Lexeme<'_, Dynamic>) {}
    fn node(&mut self, _: u16, _: ()) {}
}

#[test]
fn a_chain_of_optional_tails_gives_them_to_its_last_links() {
    let (like, chain) = (compile(LIKE).unwrap(), "x~x&".repeat(LINKS) + "x~x");
    assert_eq!(outline(&like, &chain), [4 * LINKS - 1, 1, 3]);
    // The second and third `^` each take one more link into the last operand of `&`.
    assert_eq!(outline(&like, &format!("{chain}^x^x^x"))[1..], [1, 17]);
}

#[test]
fn a_chain_may_have_its_operators_in_any_order() {
    let like = compile("#[ordered] e: e '~' e ['^' e] | e '&' e | e '|' e | 'x';").unwrap();
    // The squares' remainders are as good as random.
    let link = |it: usize| if it * it % 1_009 < 500 { "x~x&" } else { "x~x|" };
    let chain = |links| String::from_iter((0..links).map(link)) + "x|x~x|x";
    assert_eq!(outline(&like, &format!("{}^x", chain(300)))[1..], [1, 7]);
    let chain = chain(LINKS);
    let error = like.parser.parse(&format!("{chain}x")).map(|_| ()).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::UnexpectedToken, chain.len()));
}

#[test]
fn statements_that_could_be_one_are_one() {
    assert_eq!(outline(&compile(CALLS).unwrap(), &"(f){}".repeat(LINKS)), [5 * LINKS]);
}

#[test]
fn names_that_could_be_casts_are_operands() {
    let text = "(a)+(a)-".repeat(LINKS) + "(a)";
    assert_eq!(outline(&compile(CASTS).unwrap(), &text), [8 * LINKS - 1, 1, 3]);
}

#[test]
fn a_wrong_token_after_a_chain_is_the_only_error() {
    for (grammar, link, end) in [(LIKE, "x~x&", "x"), (CALLS, "(f){}", ""), (CASTS, "(a)+", "a")] {
        let (parser, chain) = (compile(grammar).unwrap().parser, link.repeat(LINKS) + end);
        // The readings that nest are too deep, but they are not the only ones.
        let errors = parser.max_depth(100).recover(&format!("{chain}%")).1;
        assert_eq!(Vec::from_iter(errors.iter().map(|it| it.span().start)), [chain.len()]);
    }
}

#[test]
fn an_error_is_found_where_the_preferred_tree_is_too_much_work() {
    let runtime = compile("#![ordered] soft 'k'; token N = r\"[a-z]\"; e: sum | N; sum: e '+' e;");
    let (parser, chain) = (runtime.unwrap().parser, "k+".repeat(400));
    let error = parser.parse(&format!("{chain}+")).map(|_| ()).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::UnexpectedToken, chain.len()));
}

#[test]
fn a_reading_that_is_sure_to_lose_costs_nothing() {
    let (parser, body) = (javascript().parser, "b=c+1;\n".repeat(30_000));
    let [open, plain] = ["let\n a = 1;\n", "let a = 1;\n"].map(|first| {
        let text = format!("{first}{body}");
        peak(|| parser.parse_into(&text, &mut Nowhere).unwrap())
    });
    assert!(open < 2 * plain && plain < body.len(), "{open} against {plain}");
}

#[test]
fn forks_that_overlap_do_not_keep_a_decision_open() {
    let runtime = compile("top: s*; s: x 'a' 'a' 'a' 'a' 'a' '!' | y; x: 'a'; y: 'a';").unwrap();
    let [short, long] = [30_000, 90_000].map(|length| {
        let text = "a".repeat(length);
        peak(|| runtime.parser.parse_into(&text, &mut Nowhere).unwrap())
    });
    assert!(long < short * 3 / 2, "{long} against {short}");
}

#[test]
fn readings_side_by_side_keep_their_choices_and_not_their_trees() {
    let parser = javascript().parser;
    for link in ["a,", "{b:[c=function(){if(d)e;else f}]},"] {
        let list = link.repeat(60_000 / link.len());
        let [open, plain] = ["(", "+"].map(|first| {
            let text = format!("x={first}[{list}]{}", if first == "(" { ")" } else { "" });
            peak(|| assert!(parser.parse(&text).is_ok()))
        });
        assert!(open < plain + 24 * list.len(), "{open} against {plain}");
    }
}

#[test]
fn a_difference_far_back_still_decides() {
    for (first, second) in [("p", "q"), ("q", "p")] {
        let runtime = compile(&format!(
            "#![ordered] l: (a 'x'* '?' | b 'x'* ({first} 'y'* ['z'] | {second} 'y'* ['w'])) '.';
             a: 'k'; b: 'k'; p: 'm'; q: 'm';"
        ));
        let runtime = runtime.unwrap();
        for before in (0..200).step_by(20) {
            let text = format!("k{}m{}.", "x".repeat(before), "y".repeat(1_000));
            let tree = runtime.parser.parse(&text).unwrap();
            let rule = tree.token_at(1 + before).unwrap().parent().kind();
            assert_eq!(runtime.language.tables.name(rule), first);
        }
    }
}

#[test]
fn the_limit_of_depth_holds_inside_a_decision() {
    let parser = javascript().parser.max_depth(100).hints(false);
    for link in ["async(", "(a=", "(["] {
        let [short, long] = [2_000, 20_000].map(|links| {
            let text = link.repeat(links);
            let kind = || parser.parse_into(&text, &mut Nowhere).unwrap_err().kind();
            peak(|| assert_eq!(kind(), ErrorKind::TooDeep))
        });
        assert!(long < 2 * short, "{long} against {short}");
    }
}

#[test]
fn the_push_parser_answers_after_each_token_of_a_chain() {
    let parser = compile(LIKE).unwrap().parser;
    let (text, mut push) = ("x~x&".repeat(LINKS) + "x", parser.push());
    for token in parser.tokens(&text) {
        assert!(push.feed(token.kind(), token.text()));
        // To copy the decision would take memory that grows with it.
        let mut status = Status::Wrong;
        assert!(peak(|| status = push.status()) < 10_000);
        assert_eq!(status == Status::Complete, token.text() == "x");
    }
}

#[test]
fn the_push_parser_tells_a_limit_from_a_wrong_token() {
    let parser = compile("#[ordered] s: 'x' s s | 'x' s | 'x' s s s | 'x';").unwrap().parser;
    let (text, mut push) = ("x".repeat(9_000), parser.push());
    assert!(!parser.tokens(&text).all(|token| push.feed(token.kind(), token.text())));
    assert_eq!(push.status(), Status::TooComplex);
}

#[test]
fn leftmost_chains_take_linear_work() {
    let leftmost = |grammar: &str| compile(&format!("#![leftmost] {grammar}")).unwrap();
    let casts = leftmost("e: '(' 't' ')' e | '-' e | e '-' e | '(' e ')' | 't';");
    assert_eq!(outline(&casts, &("(t)-".repeat(LINKS) + "t")), [1, 1, 1, 4 * LINKS - 2]);
    let blocks = leftmost("s: t*; t: '{' '}' | e ';'; e: '*' e | e '*' e | '{' '}' | 'x';");
    assert_eq!(outline(&blocks, &"{}*x;".repeat(LINKS)), [2, 3].repeat(LINKS));
    let lazy = leftmost("s: t*; t: 'a' .*? ';';");
    assert_eq!(outline(&lazy, &"aa;".repeat(LINKS)), [3].repeat(LINKS));
    // The last `;` makes the first guess fail.
    assert_eq!(outline(&lazy, &("aa;".repeat(LINKS) + ";")).last(), Some(&4));
    let loose = leftmost("e: #[loose] e '*' e | e '+' e | 'x';");
    assert_eq!(outline(&loose, &("x*x+".repeat(LINKS) + "x")), [1, 1, 4 * LINKS - 1]);
    let like = leftmost("e: e '~' e ['^' e] | e '&' e | 'x';");
    assert_eq!(outline(&like, &("x~x&".repeat(LINKS) + "x~x")), [4 * LINKS - 1, 1, 3]);
    let branches = leftmost("s: 'i' s ['e' s] | 'x';");
    assert_eq!(outline(&branches, &("i".repeat(LINKS) + "xex")), [1, LINKS + 2]);
}

#[test]
fn a_leftmost_operand_goes_on_although_the_driver_has_made_its_first_node() {
    let sums = compile("#![leftmost] s: e ('+' e)*; e: e '+' e | 'x';").unwrap();
    assert_eq!(outline(&sums, "x+x+x"), [5]);
    assert_eq!(outline(&sums, &("x+".repeat(LINKS) + "x")), [2 * LINKS + 1]);
}

#[test]
fn an_inline_rule_that_is_a_loop_keeps_its_order() {
    let first = |rule: &str| {
        let grammar = format!("#![leftmost] s: t 'a'*; t: u; #[inline] u: {rule};");
        compile(&grammar).map(|it| outline(&it, "aaa")[0]).ok()
    };
    assert_eq!([first("'a' u | 'a'"), first("'a' | 'a' u")], [Some(3), Some(1)]);
    assert_eq!(first("'a' | 'b' u | 'c'"), None);
}
