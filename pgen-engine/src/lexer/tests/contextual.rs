//! Contextual tokens and soft keywords, with a stand-in for the parser.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use pgen_core::check::{Checked, Symbol};
use pgen_tables::kind;

use super::{all_tokens, compile, cursor, random_numbers};
use crate::input::Arrival;
use crate::lexer::{
    Cursor, Input, Language, Lexer as Paths, Scanner, StoredToken, Stream, TokenList, can_be_name,
};

struct Lexer(&'static Language, Checked);

impl Lexer {
    fn new(tokens: &str) -> Lexer {
        let braces: fn(&str) -> _ = |rest| rest.find('}').map(|at| at + 1);
        let scans = alloc::vec![crate::functions::Scan::Plain(braces); 2].leak();
        let (language, grammar) = compile(&format!("{tokens} skip SPACE = ' '; s: '~';"), scans);
        Lexer(language, grammar)
    }

    fn name(&self, kind: u16) -> String {
        self.1.symbol_name(Symbol::Token(kind.into())).replace('"', "")
    }

    fn kind(&self, name: &str) -> u16 {
        (0..).find(|&kind| self.name(kind) == name).unwrap()
    }

    /// The tokens but trivia, for a parser that can always take those named in `wanted`. Each
    /// question that it is asked is shown too.
    fn read(&self, text: &str, wanted: &str) -> String {
        let (mut cursor, mut seen) = (cursor(self.0, text), Vec::new());
        loop {
            let start = cursor.state.at;
            let token = cursor.next_token(false, &mut |kind| {
                seen.push(format!("{}?", self.name(kind)));
                wanted.split(' ').any(|name| name == self.name(kind))
            });
            if token.kind == kind::END {
                return seen.join(" ");
            } else if usize::from(token.kind) < self.1.significant {
                seen.push(format!("{}<{}>", self.name(token.kind), &text[start..cursor.state.at]));
            }
        }
    }
}

#[test]
fn a_contextual_token_is_looked_for_only_where_the_parser_can_take_it() {
    let lexer = Lexer::new(
        r#"token N = r"[a-z]"; token DIV = "/"; #[contextual] token RE = r"/[^/]+/";
        skip COMMENT = r"//.*";"#,
    );
    assert_eq!(lexer.read("a /b/ // c/", "N RE"), "N<a> RE? RE</b/>");
    assert_eq!(lexer.read("a /b/", "N /"), "N<a> RE? /</> N<b> RE? /</>");
    assert_eq!(lexer.read("/b", "RE /"), "RE? /? /</> N<b>");
    assert_eq!(lexer.read("/b c", "RE"), "RE? /? INVALID</b c>");
    let alone = all_tokens(Scanner::new(cursor(lexer.0, "/b/"), false));
    assert!(alone.iter().all(|token| token.kind != lexer.kind("RE")));
}

#[test]
fn an_ordinary_token_wins_if_it_is_as_long_and_can_be_taken() {
    let lexer = Lexer::new(
        r#"#[contextual] token KEY = r"[a-z0-9]+"; token FLOAT = r"[0-9]+\.[0-9]+";
        token TRUE = "true"; token DOT = ".";"#,
    );
    assert_eq!(lexer.read("1.2", "KEY ."), "KEY? FLOAT? KEY<1> .<.> KEY? KEY<2>");
    assert_eq!(lexer.read("1.2", "KEY FLOAT"), "KEY? FLOAT? FLOAT<1.2>");
    assert_eq!(lexer.read("true truest", "KEY true"), "KEY? true? true<true> KEY? KEY<truest>");
    // Nothing else starts like it, so it is the best name for the text that is wrong.
    assert_eq!(lexer.read("key", "true"), "KEY? KEY<key>");
}

#[test]
fn of_contextual_tokens_the_longest_wins_then_exact_text_then_the_earlier() {
    let lexer = Lexer::new(
        r#"#[contextual] token A = r"[a-z]+"; #[contextual] token B = r"[a-z]+!?";
        #[contextual] token IF = "if";"#,
    );
    let winner = |text, wanted| String::from(lexer.read(text, wanted).rsplit(' ').next().unwrap());
    assert_eq!(winner("if!", "A B if"), "B<if!>");
    assert_eq!(winner("if", "A B if"), "if<if>");
    assert_eq!(winner("if", "A B"), "A<if>");
    assert_eq!(winner("if", "B"), "B<if>");
}

#[test]
fn contextual_tokens_have_modes_functions_and_look_ahead() {
    let lexer = Lexer::new(
        r#"token N = r"[a-z]"; token LESS = "<"; token BRACE = "{";
        #[contextual] #[push(tag)] token OPEN = r"<(?=[a-z])";
        #[contextual] #[scan(braces)] token CODE = r"\{";
        mode tag { token K = r"[a-z]+"; #[contextual] #[pop] token CLOSE = r">"; }"#,
    );
    assert_eq!(lexer.read("<ab>c", "OPEN CLOSE"), "OPEN? <? OPEN<<> K<ab> CLOSE? CLOSE<>> N<c>");
    assert_eq!(lexer.read("< a", "OPEN <"), "OPEN? <? <<<> N<a>");
    assert_eq!(lexer.read("{a b}c", "CODE {"), "CODE? CODE<{a b}> N<c>");
    assert_eq!(lexer.read("{a", "CODE {"), "CODE? INVALID<{> N<a>");
}

/// Each of these would not end if an attempt read to the end from every character.
#[test]
fn no_attempt_reads_the_same_text_again() {
    let text = "a".repeat(100_000);
    for (tokens, wanted) in [
        (r#"#[contextual] token ONE = r"a"; token ALL = r"a+";"#, "ONE"),
        (r#"token ONE = r"a"; #[contextual] token ALL = r"a+b";"#, "ONE ALL"),
        (r#"#[contextual] token ONE = r"a"; #[contextual] token ALL = r"a+b";"#, "ONE ALL"),
    ] {
        assert_eq!(Lexer::new(tokens).read(&text, wanted).matches("ONE<a>").count(), text.len());
    }
}

#[test]
fn what_is_remembered_of_earlier_attempts_changes_no_token() {
    let lexer = Lexer::new(
        r#"token A = r"a+b?"; token B = r"[ab]+c(?!a)"; token C = r"[bc]";
        #[contextual] token X = r"a|bc*a"; #[contextual] token Y = r"(ab|c)+\b";"#,
    );
    let mut random = random_numbers();
    for _ in 0..2000 {
        let text: String =
            (0..30).map(|_| ['a', 'a', 'a', 'b', 'b', 'c', ' '][random(7)]).collect();
        let mut cursor = cursor(lexer.0, &text);
        while cursor.state.at < text.len() {
            let wanted = random(1 << 8);
            let can_take = &mut |kind| wanted >> kind & 1 == 1;
            let mut fresh = cursor.clone();
            fresh.state.overruns.clear();
            let fresh = fresh.next_token(false, can_take);
            let found = cursor.next_token(false, can_take);
            // Text that is no token may be cut in another way.
            if fresh.kind == kind::INVALID {
                break;
            }
            assert_eq!(found, fresh, "{text}");
        }
    }
}

#[test]
fn a_cursor_gives_the_same_tokens_however_its_input_arrives() {
    let lexer = Lexer::new(
        r#"token A = r"a+b?"; token B = r"[aé]+c(?!🦀)"; token C = r"[bcé🦀]"; token S = r"'a*'";
        #[push(note)] skip OPEN = "<"; mode note { skip IN = r"[^>]+"; #[pop] skip CLOSE = ">"; }
        #[contextual] token X = r"a|bc*é"; #[contextual] #[scan(braces)] token CODE = r"\{";"#,
    );
    let pieces = "aaaaabbbcccéé🦀🦀  <>>'{}\u{feff}".chars().collect::<Vec<_>>();
    let (mut random, mut early) = (random_numbers(), 0);
    for _ in 0..3000 {
        let text: String = (0..20).map(|_| pieces[random(pieces.len())]).collect();
        let wanted = random(1 << 12);
        let can_take = &mut |kind| wanted >> kind & 1 == 1;
        let (mut whole, mut arrived) = (cursor(lexer.0, &text), 0);
        whole.input.arrival = Arrival::Ended;
        let mut state = whole.state.clone();
        loop {
            let input = whole.input.until(whole.input.boundary_before(arrived));
            let arrival = if arrived == text.len() { Arrival::Ended } else { Arrival::Partial };
            let input = Input { arrival, ..input };
            let mut cursor = Cursor::resume(lexer.0, input, state);
            let token = cursor.next_token(false, can_take);
            state = cursor.state;
            if token.kind == kind::END && input.is_partial() {
                arrived = text.len().min(arrived + 1 + random(3));
                continue;
            }
            assert_eq!(token, whole.next_token(false, can_take), "{text}");
            early += usize::from(input.is_partial());
            if token.kind == kind::END {
                break;
            }
        }
    }
    assert!(early > 15_000, "only {early} tokens came before the end of their input");
}

#[test]
fn a_soft_keyword_is_the_token_whose_pattern_matches_it() {
    let lexer = Lexer::new(
        r#"#![ignore_case] soft "show"; token SHOW = "show"; token LABEL = r"[a-z]+(?=:)";
        token LOW = r"[a-z]+"; token UP = r"[A-Z]+";"#,
    );
    let names = |text| {
        let fits = |name: &&str| {
            can_be_name(
                &lexer.0.tables,
                lexer.kind("show"),
                lexer.kind(name),
                &Input::new(text),
                0..4,
            )
        };
        ["LABEL", "LOW", "UP"].into_iter().filter(fits).collect::<String>()
    };
    assert_eq!(["show", "SHOW", "Show", "show:"].map(names), ["LOW", "UP", "", "LABEL"]);
}

#[test]
fn the_fast_paths_stop_wherever_the_parser_has_a_say() {
    let lexer = Lexer::new(
        r#"token A = r"[aé]+b?"; token SLASH = "/"; token END = "}"; skip NOTE = r"//[^}]*";
        #[contextual] token RE = r"/[^/]+/"; #[contextual] token REST = r"\}[^`]*`|éa";
        #[push(tag)] token OPEN = "<";
        mode tag { token IN = r"[^>]"; #[contextual] token AB = r"a+b"; #[pop] token CLOSE = ">"; }"#,
    );
    let (pieces, mut random) =
        ("aaaaaaabbé     //}}`<>".chars().collect::<Vec<_>>(), random_numbers());
    for round in 0..600 {
        let length = random(if round % 2 == 0 { 5000 } else { 40 });
        let text: String = (0..length).map(|_| pieces[random(pieces.len())]).collect();
        // The answers depend on the place, so they are the same only for the same questions.
        let answer = |start: usize, kind: u16| (start * 7 + usize::from(kind) + round) % 5 < 2;
        let (mut alone, mut expected) = (cursor(lexer.0, &text), Vec::new());
        while expected.last().is_none_or(|it: &StoredToken| it.kind != kind::END) {
            let start = alone.state.at;
            expected.push(alone.next_token(false, &mut |kind| answer(start, kind)));
        }
        let blocks = Paths::Blocks(Scanner::new(cursor(lexer.0, &text), true));
        for path in [blocks, Paths::to_the_end(cursor(lexer.0, &text))] {
            let mut stream = Stream::new(&lexer.0.tables, Input::new(&text), path, None);
            let mut list = TokenList::new(&lexer.0.tables);
            while !stream.is_finished {
                stream.read(&mut list, &mut |list, kind| answer(list.end(), kind));
            }
            assert!(list.tokens == expected, "{text}");
        }
    }
}
