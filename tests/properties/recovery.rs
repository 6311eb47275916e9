//! Any input to any grammar gives a lossless, complete tree.

use crate::consistency::checked_parse;
use crate::grammars::{inputs, spaced};
use crate::model::{Features, Grammar};
use crate::network::Network;
use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::support::compile;

/// A grammar with any mix of features.
pub fn wild_grammar(random: &mut Random) -> Grammar {
    let [greedy, soft, guard] = [70, 30, 30].map(|chance| random.percent(chance));
    let mut grammar =
        Grammar::random(random, Features { labels: true, greedy, soft, guard, wild: true });
    if random.percent(50) {
        grammar.lookahead = None;
        grammar.rules.iter_mut().for_each(|rule| rule.is_ordered = random.percent(90));
    }
    grammar
}

#[test]
fn random_grammars_recover_from_anything() {
    const PIECES: [&str; 12] = ["a", "b", "c", "d", "e", "n", "!", " ", "\n", "\n  ", "?", "é"];
    let mut errors = 0;
    for_each_seed(200, |random| {
        let mut grammar = wild_grammar(random);
        grammar.has_indent = random.percent(30);
        grammar.rules.iter_mut().for_each(|rule| rule.collapses = random.percent(30));
        let Ok(runtime) = noting(|| grammar.to_string(), || grammar.compile()) else { return };
        for (start, input) in inputs(&Network::new(&grammar), random) {
            let mut text = spaced(&input, random);
            if grammar.has_indent {
                text = text.replace('c', "\n").replace('d', "  ").replace('e', "");
            }
            if random.percent(50) {
                let garbage = random.several(1..=12, |random| random.pick(&PIECES)).concat();
                text.insert_str(random.below(text.len() + 1), &garbage);
            }
            let run = || checked_parse(&runtime, start, &text).is_err();
            errors +=
                usize::from(noting(|| format!("{grammar}start r{start}, input {text:?}"), run));
        }
    });
    assert_often("inputs with errors", errors, 200);
}

#[test]
fn an_indented_language_recovers_from_anything() {
    let grammar = r##"
        token NAME = r"[a-z]+"; token TEXT = r"'[^'\n]*'";
        skip SPACE = r"[ \t]+"; skip COMMENT = r"#[^\n]*"; skip JOIN = r"\\\n";
        indent "(" ")", "[" "]";
        soft "type";
        file: stmt* ENDMARKER;
        #[collapse] stmt: branch | assign | alias | value=expr NEWLINE => eval;
        branch: "if" test=expr ":" then=block ["else" ":" otherwise=block];
        assign: target=expr "=" value=expr NEWLINE;
        alias: "type" name=NAME "=" expr NEWLINE;
        block: NEWLINE INDENT stmt+ DEDENT;
        expr: callee=expr "(" args ")" => call | "-" expr => minus | l=expr "+" r=expr => sum
            | "[" args "]" => list | NAME | TEXT;
        args: [arg ("," arg)* [","]];
        arg: key=NAME "=" expr | expr;
    "##;
    let sample = "if~ ~a~:~\n~  ~f~(~x~=~-~y~,~\n~ ~[~]~)~ # c~\n~  ~if~ ~type~:~\n~    ~b~=~'t'~+~c~\n~\n\
                  ~else~:~\n~\t~type~ ~t~=~\\\n~u~\n";
    let sample: Vec<_> = sample.split('~').collect();
    let pieces = [&sample[..], &["'", "\r\n", "\r", "\x0c", "\\", "\u{feff}", "§"]].concat();
    let runtime = compile(grammar).unwrap();
    assert!(checked_parse(&runtime, 0, &sample.concat()).is_ok());
    for_each_seed(80, |random| {
        let mut input = sample.repeat(random.pick(&[1, 1, 1, 1, 1, 1, 2, 8]));
        (0..random.pick(&[1, 1, 2, 5, 40])).for_each(|_| random.mutate(&mut input, &pieces));
        input.truncate(random.within(1..=3 * input.len()));
        let text = input.concat();
        noting(|| format!("{text:?}"), || drop(checked_parse(&runtime, 0, &text)));
    });
}
