//! What holds for every grammar and every input: all the ways to parse and to look at a tree agree.
//!
//! The `parse` fuzz target uses this too.

use std::collections::BTreeSet;
use std::ops::Range;

use pgen::__private::{Dynamic, Field, Handle};
use pgen::{Element, ErrorKind, Lexeme, Sink, Status, WalkEvent};
use pgen_core::check::Symbol;
use pgen_core::views::Count;

use crate::support::Runtime;

type Parser = pgen::Parser<Dynamic>;
type Tree<'s> = pgen::Tree<'s, Dynamic>;
type Node<'t> = pgen::Node<'t, Dynamic>;
type Error = pgen::Error<Dynamic>;

/// Checks all that, and returns what `parse` does.
pub fn checked_parse<'s>(
    runtime: &Runtime,
    start: usize,
    text: &'s str,
) -> Result<Tree<'s>, Error> {
    let parser = Parser::with_language(runtime.language, start);
    let (parsed, (tree, errors)) = (parser.parse(text), parser.recover(text));
    match &parsed {
        Ok(parsed) => assert_eq!(format!("{tree:?} {errors:?}"), format!("{parsed:?} []")),
        Err(error) => assert_eq!(errors.first().map(facts), Some(facts(error))),
    }
    for error in &errors {
        assert!(text.get(error.span()).is_some(), "{error:?} is not in the text");
        assert!(error.render("input", text).to_string().contains(error.message()));
    }
    check_without_hints(parser, text, parsed.as_ref().err());
    check_tokens(&tree, text);
    check_navigation(&tree);
    check_derivation(runtime, tree.ast());
    check_sink(parser, text, &parsed);
    check_push_parser(runtime, parser, text, parsed.as_ref().err());
    parsed
}

/// All children of a node, each with the label whose accessor gives it. Every accessor is asked.
pub fn labelled_children<'r, 't>(
    runtime: &'r Runtime,
    node: Handle<'t>,
) -> Vec<(Option<&'r str>, Handle<'t>)> {
    let all = Field(1, u16::MAX, None).many(node);
    let mut children: Vec<_> = all.map(|child: Handle| (None, child)).collect();
    let is_own = |&kind: &usize| Some(kind as u16) == node.kind();
    let views = &runtime.views;
    let view = views.structs.iter().find(|view| views.parsed_as[view.kind].iter().any(is_own));
    for accessor in view.iter().flat_map(|view| &view.accessors) {
        let (roles, token) = (&accessor.roles, accessor.token.map(|token| token as u16));
        let given: Vec<Handle> =
            Field(roles.start as u16, roles.end as u16, token).many(node).collect();
        let fits = match accessor.count {
            Count::One => given.len() == 1,
            Count::Optional => given.len() <= 1,
            Count::Many => true,
        };
        assert!(fits, "`{}` gives {given:?} in {node:#?}", accessor.name);
        for (label, _) in children.iter_mut().filter(|(_, child)| given.contains(child)) {
            assert_eq!(*label, None, "two accessors give one child of {node:#?}");
            *label = Some(&*accessor.written);
        }
    }
    for (label, child) in &mut children {
        let grammar = &runtime.analysis.grammar;
        let own_name = match symbol(*child) {
            Symbol::Token(token) => grammar.tokens[token].name.as_deref(),
            Symbol::Rule(rule) => Some(&*grammar.rules[rule].name.text),
        };
        label.take_if(|label| Some(*label) == own_name);
    }
    children
}

fn symbol(handle: Handle<'_>) -> Symbol {
    match handle.rule() {
        Some(rule) => Symbol::Rule(rule.into()),
        None => Symbol::Token(handle.token().unwrap().into()),
    }
}

fn facts(error: &Error) -> String {
    let expected: Vec<_> = error.expected().collect();
    format!("{:?} at {:?}, not one of {expected:?}: {error}", error.kind(), error.span())
}

fn check_without_hints(parser: Parser, text: &str, hinted: Option<&Error>) {
    let facts = |error: &Error| {
        let place = (error.span(), error.line(), error.column());
        let tokens = (error.found(), Vec::from_iter(error.expected()));
        (error.kind(), place, tokens, error.message().to_owned())
    };
    let parser = parser.hints(false);
    for bare in [parser.parse(text).err(), parser.parse_into(text, &mut Recorder::default()).err()]
    {
        assert_eq!(bare.as_ref().map(facts), hinted.map(facts), "without hints");
        assert!(bare.is_none_or(|it| it.hint().is_none() && it.unclosed().is_none()));
    }
}

fn check_tokens(tree: &Tree<'_>, text: &str) {
    let (mut end, mut previous) = (0, None);
    for token in tree.tokens() {
        assert_eq!(token.span().start, end);
        assert_eq!(token.text(), &text[token.span()]);
        assert_eq!(token.previous_token(), previous);
        assert!(previous.is_none_or(|previous| previous.next_token() == Some(token)));
        assert!(!token.is_missing() || token.text().is_empty());
        token.span().for_each(|offset| assert_eq!(tree.token_at(offset), Some(token)));
        let parent = token.parent();
        if token.is_trivia() {
            assert!(parent == tree.root() || parent.tokens().any(|inside| inside == token));
        } else {
            // A token that was not reached by way of its parent has to look its place up.
            check_place(Element::Token(token), parent, &parent.children().collect::<Vec<_>>());
        }
        (end, previous) = (token.span().end, Some(token));
    }
    assert_eq!(end, text.len());
    assert_eq!(tree.token_at(end), None);
}

fn check_navigation(tree: &Tree<'_>) {
    let root = tree.root();
    assert_eq!((root.parent(), root.previous_sibling(), root.next_sibling()), (None, None, None));
    let steps = check_node(root);
    let tokens = steps.iter().filter_map(|(element, _)| element.as_token());
    assert!(tokens.eq(tree.tokens().filter(|token| !token.is_trivia())), "{tree:?}");
}

/// Returns the steps of a walk through `node`, with `true` where a node ends.
fn check_node(node: Node<'_>) -> Vec<(Element<'_, Dynamic>, bool)> {
    let children: Vec<_> = node.children().collect();
    let mut steps = vec![(Element::Node(node), false)];
    let mut end = node.span().start;
    for &child in &children {
        assert!(end <= child.span().start, "{child:?} is out of order in {node:#?}");
        end = child.span().end;
        check_place(child, node, &children);
        steps.extend(child.as_node().map_or(vec![(child, false)], check_node));
    }
    steps.push((Element::Node(node), true));
    assert!(end <= node.span().end, "a child sticks out of {node:#?}");

    let mut tokens = steps.iter().filter_map(|(element, _)| element.as_token());
    match (tokens.clone().next(), tokens.next_back()) {
        (Some(first), Some(last)) => assert_eq!(node.span(), first.span().start..last.span().end),
        _ => assert!(node.span().is_empty()),
    }
    assert_eq!(node.tokens().map(|token| token.text()).collect::<String>(), node.text());
    let walked = node.walk().map(|event| match event {
        WalkEvent::Enter(node) => (Element::Node(node), false),
        WalkEvent::Token(token) => (Element::Token(token), false),
        WalkEvent::Leave(node) => (Element::Node(node), true),
    });
    assert_eq!(walked.collect::<Vec<_>>(), steps);
    let entered = steps.iter().filter(|(_, ends)| !ends).filter_map(|(it, _)| it.as_node());
    assert!(node.descendants().eq(entered), "the descendants of {node:#?}");
    steps
}

fn check_place<'t>(child: Element<'t, Dynamic>, parent: Node<'t>, all: &[Element<'t, Dynamic>]) {
    let index = all.iter().position(|&other| other == child).expect("a child of its parent");
    let around = match child {
        Element::Node(it) => (it.parent(), it.previous_sibling(), it.next_sibling()),
        Element::Token(it) => (Some(it.parent()), it.previous_sibling(), it.next_sibling()),
    };
    let wanted = (Some(parent), all[..index].last().copied(), all.get(index + 1).copied());
    assert_eq!(around, wanted, "around child {index} of {parent:#?}");
}

/// Each node's children, with their labels, are what its rule asks for.
fn check_derivation(runtime: &Runtime, node: Handle<'_>) {
    let Some(rule) = node.rule() else { return };
    let (grammar, rules) = (&runtime.analysis.grammar, &runtime.analysis.rules);
    let dfa = &rules.automata[usize::from(rule)].dfa;
    let mut states = BTreeSet::from([0]);
    for (label, child) in labelled_children(runtime, node) {
        let fits = |&&(atom, _): &&(usize, usize)| {
            let atom = rules.atoms[atom];
            let field = atom.field.map(|field| &*grammar.fields[field]);
            // A label that is its symbol's own name looks like none.
            atom.symbol == symbol(child)
                && (field == label || field == Some(&grammar.symbol_name(atom.symbol)))
        };
        let arcs = states.iter().flat_map(|&state| &dfa.states[state].arcs);
        states = arcs.filter(fits).map(|&(_, next)| next).collect();
        check_derivation(runtime, child);
    }
    let accepts = states.iter().any(|&state| dfa.states[state].accept.is_some());
    assert!(accepts, "no derivation: {:?} in {node:#?}", labelled_children(runtime, node));
}

/// Writes down the nodes and tokens, and beside them all the text.
#[derive(Default)]
struct Recorder {
    events: Vec<String>,
    text: String,
}

impl Sink<Dynamic> for Recorder {
    type Mark = usize;

    fn mark(&mut self) -> usize {
        self.events.len()
    }

    fn token(&mut self, token: Lexeme<'_, Dynamic>) {
        self.text += token.text();
        if !token.is_trivia() {
            self.events.push(format!("{}@{:?}", token.kind(), token.span()));
        }
    }

    fn node(&mut self, kind: u16, start: usize) {
        self.events.insert(start, "(".into());
        self.events.push(format!("){kind}"));
    }
}

fn check_sink(parser: Parser, text: &str, parsed: &Result<Tree<'_>, Error>) {
    let mut recorder = Recorder::default();
    let error = parser.parse_into(text, &mut recorder).err();
    assert_eq!(error.as_ref().map(facts), parsed.as_ref().err().map(facts));
    if let Ok(tree) = parsed {
        let events = tree.root().walk().map(|event| match event {
            WalkEvent::Enter(_) => "(".into(),
            WalkEvent::Token(token) => format!("{}@{:?}", token.kind(), token.span()),
            WalkEvent::Leave(node) => format!("){}", node.kind()),
        });
        assert_eq!(recorder.events, events.collect::<Vec<_>>());
        assert_eq!(recorder.text, text);
    }
}

/// A token's kind and span.
pub type Token = (u16, Range<usize>);

/// The tokens that `parse` sees, with the trivia, as far as its error at least.
///
/// Only a parser can find contextual tokens, so they come from the tree of `recover`. There are
/// none if that has changed the input before the error, since it may then have cut it otherwise.
pub fn terminals(runtime: &Runtime, parser: Parser, text: &str) -> Option<Vec<Token>> {
    if !runtime.language.tables.has_contextual_tokens() {
        return Some(parser.tokens(text).map(|token| (token.kind(), token.span())).collect());
    }
    let (tree, errors) = parser.recover(text);
    let repair = tree.tokens().find(|token| token.is_missing() || token.is_skipped());
    let grammar = &runtime.analysis.grammar;
    // The tree has a soft keyword as the name that it was taken for.
    let keyword = |token: &pgen::Leaf<'_, Dynamic>| {
        let all = runtime.analysis.lexer.soft.iter();
        let mut keywords =
            all.filter(|it| it.names.contains(&token.kind().into())).map(|it| it.keyword);
        keywords.find(|&keyword| {
            let text = grammar.tokens[keyword].text.as_deref().unwrap_or_default();
            let folds = grammar.definitions.iter().any(|it| it.token == keyword && it.ignore_case);
            token.text() == text || folds && token.text().eq_ignore_ascii_case(text)
        })
    };
    let tokens = tree.tokens().filter(|token| !token.is_missing());
    let tokens = tokens.map(|it| (keyword(&it).map_or(it.kind(), |kind| kind as u16), it.span()));
    let tokens: Vec<_> = tokens.collect();
    let Some((repair, error)) = repair.zip(errors.first()) else { return Some(tokens) };
    let wrong = (error.found()?, error.span());
    let has_wrong = wrong.0 == 0 || tokens.contains(&wrong);
    // A function may have read on past the error, where the tree has what the repaired parser took.
    let is_contextual = |kind: u16| grammar.tokens[usize::from(kind)].contextual.is_some();
    let is_cut_anew = tokens.iter().any(|it| it.1.start >= wrong.1.start && is_contextual(it.0));
    let changes_mode = |kind: u16| {
        grammar.definitions.iter().any(|it| it.token == usize::from(kind) && it.changes_mode())
    };
    let is_steered =
        tree.tokens().any(|it| (it.is_missing() || it.is_skipped()) && changes_mode(it.kind()));
    let is_known = grammar.guards.is_empty() || !(is_cut_anew || is_steered);
    (repair.span().start >= wrong.1.start && has_wrong && is_known).then_some(tokens)
}

/// Whether a push parser may need what comes after a token to refuse it: a `#[when]` function reads
/// on, or the next character says which name a soft keyword is.
pub fn can_wait(runtime: &Runtime) -> bool {
    let (grammar, soft) = (&runtime.analysis.grammar, &runtime.analysis.lexer.soft);
    let looks_ahead = runtime.language.tables.peeks.count() > 0;
    !grammar.guards.is_empty() || looks_ahead && soft.iter().any(|it| it.varies)
}

fn check_push_parser(runtime: &Runtime, parser: Parser, text: &str, error: Option<&Error>) {
    let tables = &runtime.language.tables;
    // The tokens then come from a tree, in which recovery has moved or dropped those of layout.
    if error.is_some() && tables.has_contextual_tokens() && tables.header().indent == 1 {
        return;
    }
    let Some(tokens) = terminals(runtime, parser, text) else { return };
    let mut push = parser.push();
    let refused = tokens.iter().find(|(kind, span)| !push.feed(*kind, &text[span.clone()]));
    let is_valid = match error.map(Error::kind) {
        // The push parser builds no tree, so it has none to choose.
        None | Some(ErrorKind::Ambiguous) => true,
        Some(ErrorKind::TooDeep | ErrorKind::TooComplex) => return,
        Some(_) => false,
    };
    assert_eq!(push.status() == Status::Complete, is_valid, "the push parser's verdict");
    let Some(error) = error.filter(|it| it.kind() == ErrorKind::UnexpectedToken) else { return };
    // The tokens that `indent` makes up have no text to compare places by.
    let place = |(kind, span): Token| (kind, Some(span).filter(|it| !it.is_empty()));
    let refused = refused.cloned().unwrap_or((0, text.len()..text.len()));
    if !can_wait(runtime) {
        assert_eq!(place(refused), place((error.found().unwrap(), error.span())));
        assert_eq!(BTreeSet::from_iter(push.expected()), BTreeSet::from_iter(error.expected()));
    } else {
        assert!(
            refused.1.is_empty()
                || error.span().is_empty()
                || refused.1.start >= error.span().start
        );
    }
}
