//! `build` gives what a fold over the tree gives, on random inputs, valid and not.

use std::ops::Range;

use pgen::{Parser, Start, Status, WalkEvent};

const CASES: usize = 1000;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// Inputs that grow by one of `words` at a time, for as long as they could still become valid, and
/// a few with a wrong word. Some are long enough to be lexed in several batches.
fn inputs<S: Start>(words: &str) -> Vec<String> {
    let (words, mut random): (Vec<_>, _) = (words.split(' ').collect(), Random(1));
    let (parser, wide, mut inputs) = (Parser::<S>::new(), " ".repeat(700), Vec::new());
    while inputs.len() < CASES {
        let (mut text, mut fed) = (String::new(), parser.push());
        for _ in 0..random.below(200) {
            let (word, mut next) = (words[random.below(words.len())], fed.clone());
            let gap = [" ", "  ", "\n", &wide][random.below(31) / 10];
            if next.feed(parser.tokens(word).next().unwrap().kind(), word) {
                (text, fed) = (text + gap + word, next);
                let is_complete = fed.status() == Status::Complete;
                inputs.extend(is_complete.then(|| text.clone() + [" ", ""][random.below(2)]));
            } else if random.below(300) == 0 {
                inputs.push(format!("{text}{gap}{word}"));
            }
        }
    }
    inputs
}

/// A grammar in which each alternative notes its kind and span.
macro_rules! noting {
    ($test:ident, $words:literal, $($rule:ident: $([$($body:tt)*])|+;)*) => {
        #[test]
        fn $test() {
            pgen::grammar! {
                mod g;
                skip SPACE = r"\s+";
                context notes: Vec<(&'static str, Range<usize>)>;
                $($rule -> (): $(| $($body)* => { notes.push((stringify!($rule), span)) })+;)*
            }
            for text in inputs::<g::Grammar>($words) {
                let mut notes = Vec::new();
                let built = g::build(&text, &mut notes);
                let Ok(tree) = g::parse(&text).map_err(|it| assert_eq!(built, Err(it))) else {
                    continue;
                };
                let ends = tree.root().walk().filter_map(|event| match event {
                    WalkEvent::Leave(node) => Some((node.kind().to_string(), node.span())),
                    _ => None,
                });
                let notes: Vec<_> = notes.into_iter().map(|it| (it.0.to_owned(), it.1)).collect();
                assert_eq!((built, notes), (Ok(()), ends.collect()), "{text:?}");
            }
        }
    };
}

noting! { operators_and_chains_end_in_the_order_of_the_tree, "1 + * - ! ( ) [ ] ,",
    top: [e];
    e: [e "!"] | ["-" e] | [e "*" e] | [e "+" e] | [outer];
    outer: [middle] | ["[" [e ("," e)*] "]"];
    middle: [atom];
    atom: ["1"] | ["(" e ")"];
}

noting! { nodes_without_tokens_are_where_the_tree_has_them, "pub mut x : = ; { } ! ?",
    file: [item* tail];
    item: [head "x" ty init ";"] | ["{" file "}"] | ["!" nothing inner];
    inner: [nothing nothing "?" nothing];
    head: [vis mutable];
    vis: [wrapped];
    wrapped: ["pub"] | [];
    mutable: [["mut"]];
    ty: [[":" mutable "x"]];
    init: [nothing ["=" inner]];
    tail: [nothing];
    nothing: [];
}

noting! { rules_that_begin_alike_end_as_the_tree_says, "a b c ( ) = ;",
    file: [(set | call)* ENDMARKER];
    set: [name "b"* "=" name ";"];
    call: [name "b"* "(" [name] ")" ";"];
    name: ["a"] | ["a" "c"];
}

noting! { decisions_at_run_time_end_nodes_as_the_tree_says, "a a ( ) = ; . !",
    file: [(pattern "=" value ";" | value ";")*];
    pattern: [name] | ["(" gap pattern* ")"];
    value: [name] | ["(" gap value* ")"] | [member];
    member: [value "." name];
    name: ["a"];
    gap: [["!"]];
}

/// A grammar with every way of filling a variable, and the fold that it must agree with.
macro_rules! labelled {
    ($test:ident, {$($more:tt)*}, $fold:ident, {$($arms:tt)*}) => {
        #[test]
        fn $test() {
            fn seven(mut coming: g::Lookahead<'_>) -> bool {
                coming.next().is_some_and(|token| token.text() == "7")
            }
            pgen::grammar! {
                mod g;
                token N = r"[a-z]+";
                token D = r"[0-9]";
                skip SPACE = r"\s+";
                soft "on";

                file -> Vec<String>: [list<items=e, ";">] => { items };
                #[collapse]
                e -> String:
                    | l=e op=("+" | "-") r=e => sum { format!("({l} {op} {r})") }
                    | "{" (k=e ":" v=e ",")* "}" => map { format!("{k:?}:{v:?}") }
                    | "[" [a=e] ":" [b=e] ":" c=e* "]" => slice { format!("{a:?}{b:?}{c:?}") }
                    | "<" e "," kept=e ["," e] ">" => second { kept + "!" }
                    | "@" raw=raw => text { raw.to_owned() }
                    | "$" words=(word | D)+ "$" => words { words.join("/") }
                    | "on" "(" n=count ")" => on { n.to_string() }
                    | "(" e ")" => group
                    | #[when(seven)] D => seven { "seven".to_owned() }
                    | d=D => digit { d.to_owned() }
                    $($more)*;
                raw: "(" [e] count ")";
                word -> &'input str: n=N => { &n[..1] };
                count -> usize: stars="*"* => { stars.len() };
                list<X, S>: X (S X)*;
            }

            use g::ast::{E, WordsWords};

            fn all<'t>(views: impl IntoIterator<Item = E<'t>>) -> Vec<String> {
                views.into_iter().map($fold).collect()
            }
            fn $fold(e: E<'_>) -> String {
                match e {
                    E::Sum(it) => format!("({} {} {})", $fold(it.l()), it.op().text(), $fold(it.r())),
                    E::Map(it) => format!("{:?}:{:?}", all(it.k()), all(it.v())),
                    E::Slice(it) => {
                        format!("{:?}{:?}{:?}", it.a().map($fold), it.b().map($fold), all(it.c()))
                    }
                    E::Second(it) => $fold(it.kept()) + "!",
                    E::Text(it) => it.raw().text().to_owned(),
                    E::Words(it) => {
                        let words = it.words().map(|word: WordsWords<'_>| &word.text()[..1]);
                        words.collect::<Vec<_>>().join("/")
                    }
                    E::On(it) => it.n().stars().count().to_string(),
                    E::Group(it) => $fold(it.e()),
                    E::Seven(_) => "seven".to_owned(),
                    E::Digit(it) => it.d().text().to_owned(),
                    $($arms)*
                }
            }

            let words = "1 7 ab on + - ; { } : , [ ] < > @ $ ( ) * % = ? 1 7 ) ] } > = ?";
            let mut kinds = std::collections::BTreeSet::new();
            for text in inputs::<g::Grammar>(words) {
                let folded = g::parse(&text).map(|tree| {
                    kinds.extend(tree.root().descendants().map(|node| node.kind()));
                    all(tree.ast().items())
                });
                assert_eq!(g::build(&text), folded, "{text:?}");
            }
            // The others have one child, and are collapsed.
            let unseen: Vec<_> = g::Rule::ALL.iter().filter(|it| !kinds.contains(it)).collect();
            assert_eq!(unseen, [&g::Rule::E, &g::Rule::Seven, &g::Rule::Digit]);
        }
    };
}

labelled!(variables_have_what_the_accessors_give, {}, fold, {});

labelled!(
    so_do_those_whose_labels_are_known_late,
    {
        | "%" (x=e ",")* w=N ":" "=" => before { format!("x{x:?}{w}") }
        | "%" [e "," (y=e ",")*] z=N ":" "?" => after { format!("y{y:?}{z}") }
    },
    fold,
    {
        E::Before(it) => format!("x{:?}{}", all(it.x()), it.w().text()),
        E::After(it) => format!("y{:?}{}", all(it.y()), it.z().text()),
    }
);
