//! How each feature gets into a grammar, and how an accepted input shows that it came into play.

use std::cell::Cell;

use pgen::__private::{Coming, Dynamic, Guard, Scan, lookahead};
use pgen_core::decisions::Means;
use pgen_core::pushdown::Effort;

use super::Tree;
use super::case::Case;

use crate::model::Expr::{self, Choice, Repeat, Rule, Sequence, Token};
use crate::model::{CLOSER, END, Looks, NAME, Test};
use crate::random::Random;
use crate::support::{NO_EFFORT, Runtime};

pub struct Feature {
    pub name: &'static str,
    pub add: fn(&mut Case, &mut Random),
    pub is_in_play: fn(&Runtime, &Tree<'_>) -> bool,
}

/// They are added in this order, so each can build on the rules and tokens of those before it.
pub const FEATURES: [Feature; 10] = [
    Feature { name: "modes", add: add_mode, is_in_play: |it, tree| has_token(it, tree, "DIGIT") },
    Feature {
        name: "layout",
        add: add_layout,
        is_in_play: |it, tree| has_token(it, tree, "INDENT"),
    },
    Feature { name: "#[scan]", add: add_scan, is_in_play: |it, tree| has_token(it, tree, "RAW") },
    Feature {
        name: "look-around",
        add: add_look_around,
        is_in_play: |it, tree| has_token(it, tree, "FENCED"),
    },
    Feature {
        name: "immediate tokens",
        add: add_immediate,
        is_in_play: |it, tree| has_token(it, tree, "PADDED"),
    },
    Feature { name: "run-time decisions", add: add_fork, is_in_play: has_forked },
    Feature { name: "soft keywords", add: add_soft_keywords, is_in_play: has_keyword_as_name },
    Feature { name: "contextual tokens", add: add_contextual, is_in_play: has_contextual_token },
    Feature { name: "tests", add: add_tests, is_in_play: |it, tree| has_kind(it, tree, TESTED) },
    Feature { name: "#[when]", add: add_guards, is_in_play: has_asked },
];

pub const NEWLINE: char = '¶';
pub const INDENT: char = '→';
pub const DEDENT: char = '←';

/// The kinds that mark what a feature has added. Random rules have lower numbers.
const FORKED: usize = 4;
const TESTED: usize = 5;

fn optional(expr: Expr) -> Expr {
    Repeat(Box::new(expr), '?')
}

fn has_token(runtime: &Runtime, tree: &Tree<'_>, name: &str) -> bool {
    let tokens = &runtime.analysis.grammar.tokens;
    tree.tokens().any(|token| tokens[usize::from(token.kind())].name.as_deref() == Some(name))
}

fn has_kind(runtime: &Runtime, tree: &Tree<'_>, number: usize) -> bool {
    let (grammar, name) = (&runtime.analysis.grammar, format!("k{number}"));
    let shown = |kind: u16| &grammar.kinds[grammar.shown_kind(kind.into())].text;
    tree.root().descendants().any(|node| *shown(node.kind()) == name)
}

/// Between braces there is a token more, and other trivia.
fn add_mode(case: &mut Case, random: &mut Random) {
    case.modes = "main, inner";
    case.declarations += "mode inner { token DIGIT = r\"[0-9]\"; skip BAR = \"_\"; }\n";
    case.add_token('0', "DIGIT", "", &["0", "_1_"]);
    for (symbol, name, text, change) in
        [('{', "ENTER", "{", "push(inner)"), ('}', "LEAVE", "}", "pop")]
    {
        case.add_token(symbol, name, &format!("{text:?}"), &[text]);
        case.add_attribute(symbol, change);
    }
    let [before, after] = [(); 2].map(|()| optional(case.operand(random)));
    let rule = case.add_rule(vec![vec![Token('{'), before, Token('0'), after, Token('}')]]);
    case.graft(&Rule(rule), random);
}

/// A block may stand wherever a token does, and so may brackets that join lines.
fn add_layout(case: &mut Case, random: &mut Random) {
    case.declarations += "indent \"(\" \")\";\n";
    case.trivia.retain(|it| *it != "\n");
    for (symbol, name) in [(NEWLINE, "NEWLINE"), (INDENT, "INDENT"), (DEDENT, "DEDENT")] {
        case.add_token(symbol, name, "", &[]);
    }
    case.add_token('-', "DASH", r#""-""#, &["-"]);
    case.add_token('(', "OPEN", r#""(""#, &["(", "(\n "]);
    case.add_token(')', "CLOSE", r#"")""#, &[")", "\n)"]);
    // No NEWLINE follows a line that ends with a block.
    let line = Sequence(vec![Token('-'), optional(case.operand(random)), optional(Token(NEWLINE))]);
    let lines = Repeat(Box::new(line), '+');
    let block = vec![Token('-'), Token(NEWLINE), Token(INDENT), lines, Token(DEDENT)];
    let rule = case.add_rule(vec![block, vec![Token('('), case.operand(random), Token(')')]]);
    case.graft(&Rule(rule), random);
    case.start = case.add_rule(vec![vec![Rule(case.start), optional(Token(NEWLINE))]]);
}

pub const SCANS: &[Scan] = &[Scan::Plain(nested); 4];

/// The length of a text in brackets that nest.
fn nested(rest: &str) -> Option<usize> {
    let mut depth = 0;
    let is_last = |character| {
        depth +=
            i32::from(matches!(character, '<' | '[')) - i32::from(matches!(character, '>' | ']'));
        depth == 0
    };
    Some(rest.find(is_last)? + 1)
}

/// A token and a comment, which hold what would be other tokens.
fn add_scan(case: &mut Case, random: &mut Random) {
    case.add_token('<', "RAW", r#""<""#, &["<>", "<a<{>\n (>"]);
    case.add_attribute('<', "scan(nested)");
    case.add_token('[', "NOTE", "", &["[]"]);
    case.token('[').declaration = r#"#[scan(nested)] skip NOTE = "[";"#.into();
    case.trivia.push(random.pick(&["[a[}]]", "[\n]"]));
    case.graft(&Token('<'), random);
}

/// Tokens that the mode's DFA does not settle alone, or only some characters later.
fn add_look_around(case: &mut Case, random: &mut Random) {
    case.add_token('f', "FENCED", r#"r"(?s)(=+)'.*?'\1""#, &["=''=", "=='a'=\n'=="]);
    case.add_token('h', "GLUED", r##"r"(?<![ \n])#""##, &["#"]);
    case.add_token('j', "LOOSE", r##"r"#|=""##, &["#", "="]);
    case.add_token('t', "TILDES", r#"r"~((?!~a!)~)*""#, &["~", "~~"]);
    let all = Choice(['f', 'h', 'j', 't'].map(Token).to_vec());
    case.graft(&all, random);
    case.graft(&Token('f'), random);
}

/// One token starts like trivia, and another gives way to all that the parser can take.
fn add_immediate(case: &mut Case, random: &mut Random) {
    case.add_token('i', "PADDED", r#"r" *\$ ?""#, &["$", "  $ "]);
    case.add_attribute('i', "contextual(immediate)");
    case.add_token('k', "REST", r#"r"[b@][a-c]*""#, &["@", "ba", "@c"]);
    case.add_attribute('k', "contextual(fallback)");
    case.graft(&Choice(vec![Token('i'), Token('k')]), random);
    case.graft(&Token('i'), random);
}

/// Two rules take the same token, and only the token after an operand tells which it was.
fn add_fork(case: &mut Case, random: &mut Random) {
    case.effort = random.pick(&[NO_EFFORT, Effort { lookahead: 0, ..case.effort }]);
    case.add_token('%', "FORK", r#""%""#, &["%"]);
    let operand = optional(case.operand(random));
    let mut rival = |last| {
        let head = case.add_rule(vec![vec![Token('%')]]);
        vec![Rule(head), Token(CLOSER), operand.clone(), Token(last)]
    };
    let rivals = vec![rival('a'), rival(random.pick(&['b', NAME, CLOSER]))];
    let rule = case.add_rule(rivals);
    case.grammar.rules[rule].alternatives.iter_mut().for_each(|it| it.kind = Some(FORKED));
    case.graft(&Rule(rule), random);
}

fn has_forked(runtime: &Runtime, tree: &Tree<'_>) -> bool {
    let tokens = &runtime.analysis.grammar.tokens;
    let mut forks = runtime.decisions.iter().filter(|it| matches!(it.means, Means::RunTime(_)));
    forks.any(|it| tokens[it.token].name.as_deref() == Some("CLOSER"))
        && has_kind(runtime, tree, FORKED)
}

/// Which name a keyword can be may depend on its spelling, the next character or the mode.
fn add_soft_keywords(case: &mut Case, random: &mut Random) {
    case.declarations += random.pick(&["soft \"a\";\n", "soft \"a\", \"b\";\n"]);
    case.token(NAME).spellings.extend(["a", "a", "a", "b"]);
    case.graft(&Token(NAME), random);
    if random.percent(30) {
        case.add_attribute('a', "ignore_case");
        case.token('a').spellings.push("A");
        case.add_token('N', "CAPITAL", r#"r"[A-Z]""#, &["A", "N"]);
        case.graft(&Token('N'), random);
    }
    if random.percent(30) {
        case.add_token('l', "LABEL", r#"r"[a-z](?=!)""#, &["a", "a", "l"]);
        // On a tie, the earlier declaration wins.
        case.tokens.rotate_right(1);
        case.graft(&Sequence(vec![Token('l'), Token(CLOSER)]), random);
    }
    if case.modes != "main" && random.percent(30) {
        case.declarations += "mode inner { token WORD = r\"[aw]+\"; }\n";
        case.add_token('w', "WORD", "", &["a", "ww"]);
        case.graft(&Token('w'), random);
    }
    // A name then often stands where the keyword can.
    for rule in 0..case.grammar.rules.len() {
        case.change_token(rule, random, |token| match token {
            Token('a'..='c') => Choice(vec![token, Token(NAME)]),
            _ => token,
        });
    }
}

fn has_keyword_as_name(runtime: &Runtime, tree: &Tree<'_>) -> bool {
    let mut readings = runtime.analysis.lexer.soft.iter().flat_map(|soft| {
        let text = runtime.analysis.grammar.tokens[soft.keyword].text.as_deref().unwrap();
        soft.names.iter().map(move |&name| (name as u16, text))
    });
    readings.any(|(name, text)| {
        tree.tokens().any(|it| it.kind() == name && it.text().eq_ignore_ascii_case(text))
    })
}

/// One competes with two letters in a row. Any token that is there may become contextual too.
fn add_contextual(case: &mut Case, random: &mut Random) {
    case.add_token('p', "PAIR", r#"r"[abp][a-c]""#, &["ab", "ba", "pc"]);
    case.graft(&Token('p'), random);
    for symbol in ['p', 'c', NAME, '<', '{', '}', '%', '-'] {
        if case.tokens.iter().any(|it| it.symbol == symbol) && (symbol == 'p' || random.percent(25))
        {
            case.add_attribute(symbol, "contextual");
        }
    }
}

fn has_contextual_token(runtime: &Runtime, tree: &Tree<'_>) -> bool {
    has_token(runtime, tree, "PAIR")
}

/// An alternative starts or ends with a test, and a token elsewhere has one before it.
fn add_tests(case: &mut Case, random: &mut Random) {
    let symbols = case.tokens.iter().map(|token| token.symbol).filter(|&it| it != '[');
    let symbols: Vec<_> = symbols.chain(['a', 'b', NAME]).collect();
    let test = |random: &mut Random| {
        let mut tokens = random.several(0..=1, |random| random.pick(&symbols));
        tokens.push(if random.percent(10) { END } else { random.pick(&symbols) });
        let (looks, chance) = match random.below(10) {
            ..3 => (Looks::ForSpace, 50),
            _ => (Looks::ForTokens(tokens), 10),
        };
        Expr::Test(Test { looks, is_wanted: random.percent(chance) })
    };
    let rules = case.grammar.rules.len();
    for rule in [0, random.below(rules)] {
        let (test, rule) = (test(random), &mut case.grammar.rules[rule]);
        let chosen = random.below(rule.alternatives.len());
        let alternative = &mut rule.alternatives[chosen];
        let mut parts = vec![alternative.body.clone()];
        parts.insert(random.below(2), test);
        (alternative.body, alternative.kind) = (Sequence(parts), Some(TESTED));
    }
    let (test, other) = (test(random), Token(random.pick(&['a', NAME])));
    case.change_token(random.below(rules), random, |it| {
        Choice(vec![Sequence(vec![test, other]), it])
    });
}

pub const GUARDS: &[Guard] = &[guard as Guard; 2];

thread_local! {
    /// How often `guard` has been called.
    static QUESTIONS: Cell<usize> = const { Cell::new(0) };
}

/// Its answer depends on the kinds and the texts of three tokens, and is more often yes.
fn guard(coming: Coming<'_>) -> bool {
    QUESTIONS.set(QUESTIONS.get() + 1);
    let tokens = lookahead::<Dynamic, pgen::Utf8>(coming).take(3);
    tokens.map(|token| usize::from(token.kind()) + token.text().len()).sum::<usize>() % 4 != 0
}

fn add_guards(case: &mut Case, random: &mut Random) {
    for rule in [0, random.below(case.grammar.rules.len())] {
        let alternatives = &mut case.grammar.rules[rule].alternatives;
        let chosen = random.below(alternatives.len());
        // A copy fits just the same inputs, so only the function can choose.
        if random.percent(70) {
            alternatives.push(alternatives[chosen].clone());
            alternatives.last_mut().unwrap().is_guarded = false;
        }
        alternatives[chosen].is_guarded = true;
    }
}

fn has_asked(runtime: &Runtime, tree: &Tree<'_>) -> bool {
    let before = QUESTIONS.get();
    runtime.parser.parse(tree.text()).is_ok() && QUESTIONS.get() > before
}
