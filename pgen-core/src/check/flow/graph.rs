//! Runs the rules on what the lexer keeps, in place of input: its stack of modes, and where in a line
//! it is. A *node* is a place in a rule, with the lexer's state there and at that rule's start.
//!
//! Stacks have no limit, so a rule is told only of the top few modes, and a way on which the same
//! modes pile up is not followed far.

use crate::check::{Checked, Definition, Expr, Rule, RuleId, Symbol, Test, Tested, TokenId};
use crate::limits;
use crate::source::Span;
use crate::syntax::Repeat;
use crate::table::kind;
use crate::util::{Budget, Interner, Map, TooLarge};

/// How many modes a rule may add to those that it starts with, if any of them repeats.
const ADDED_MODES: usize = 3;

/// What has come last, as far as `indent` cares.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Line {
    /// NEWLINE, or nothing yet.
    Start,
    Indented,
    Dedented,
    /// Any other token.
    Inside,
}

/// A stack of modes, by its number, and a place in a line.
type Lexing = (usize, Line);

#[derive(Clone, Copy)]
enum Step {
    Empty,
    Symbol(Symbol, Span),
    Test(usize),
}

/// A rule with the lexer's state at its start, and whether there are more modes below those.
type Entry = (RuleId, Lexing, bool);

/// A call, a state of its rule's NFA, and the lexer's state.
type Node = (usize, usize, Lexing);

/// What lies between two nodes.
#[derive(Clone, Copy)]
pub enum Edge {
    Empty,
    Token(TokenId),
    /// The second is where a rule starts that the first calls.
    Call,
    /// A whole rule, which ends at this node.
    Rule(usize),
}

/// A token that a rule wants at a node, and that the lexer cannot give there.
pub struct Miss {
    pub node: usize,
    pub rule: RuleId,
    pub token: TokenId,
    pub span: Span,
    pub mode: usize,
    pub line: Line,
}

#[derive(Default)]
struct Call {
    /// The nodes at which it ends.
    exits: Vec<usize>,
    /// The nodes that call it, each with the state of its NFA after that.
    callers: Vec<(usize, usize)>,
}

/// All that can happen.
#[derive(Default)]
pub struct Graph {
    /// By node, the edges that lead there, with their sources. The first is on a short way to it.
    pub incoming: Vec<Vec<(usize, Edge)>>,
    /// The nodes at which an input can end, and those from which a way has not been followed.
    pub ends: Vec<usize>,
    pub unfollowed: Vec<usize>,
    pub misses: Vec<Miss>,
    /// Where a token can be taken.
    pub taken: Interner<Span>,
    /// Undeclared text, with a mode in which it can come.
    pub placed: Interner<(TokenId, usize)>,
    /// The tokens that quoted text is in the modes in which it can come, by where it stands.
    pub meanings: Map<Span, Interner<TokenId>>,
    /// The same for the sequences of a test.
    pub tested: Interner<(usize, Vec<TokenId>)>,
    /// Whether the budget has been enough.
    pub is_complete: bool,
}

struct Builder<'g> {
    grammar: &'g Checked,
    quoted: &'g Interner<Span>,
    definitions: Map<TokenId, Vec<&'g Definition>>,
    /// The declared tokens that are exact text, by that text and their mode.
    texts: Map<(&'g str, usize), &'g Definition>,
    /// The trivia that changes the mode.
    switches: Vec<&'g Definition>,
    /// How many modes a rule is told of.
    known_modes: usize,
    /// By rule and state. A rule starts in state 0, and ends in state 1.
    nfas: Vec<Vec<Vec<(Step, usize)>>>,
    stacks: Interner<Vec<usize>>,
    entries: Interner<Entry>,
    calls: Vec<Call>,
    nodes: Interner<Node>,
    budget: Budget,
    graph: Graph,
}

impl Graph {
    /// `quoted` are the places of the text in the rules.
    pub fn new(grammar: &Checked, quoted: &Interner<Span>) -> Graph {
        let (mut definitions, mut texts) = (Map::<_, Vec<_>>::default(), Map::default());
        for it in &grammar.definitions {
            let token = &grammar.tokens[it.token];
            definitions.get_or_default(it.token).push(it);
            if it.pattern.exact && token.name.is_some() && it.token < grammar.significant {
                texts.get_or_insert((&*it.pattern.text.text, it.mode), it);
            }
        }
        let is_switch = |it: &&Definition| it.token > grammar.significant && it.changes_mode();
        let nfa = |rule: &Rule| {
            let mut nfa = vec![Vec::new(); 2];
            rule.bodies().for_each(|body| add(&mut nfa, body, [0, 1]));
            nfa
        };
        let (stacks, entries, calls, nodes, graph) = Default::default();
        let mut builder = Builder {
            grammar,
            quoted,
            definitions,
            texts,
            switches: grammar.definitions.iter().filter(is_switch).collect(),
            known_modes: 2 + grammar.definitions.iter().map(|it| it.pop).max().unwrap_or(0),
            nfas: grammar.rules.iter().map(nfa).collect(),
            stacks,
            entries,
            calls,
            nodes,
            budget: Budget(limits::FLOW_WORK),
            graph,
        };
        let is_complete = builder.run().is_ok();
        Graph { is_complete, ..builder.graph }
    }
}

/// Adds the arcs for `expr` between two states.
fn add(nfa: &mut Vec<Vec<(Step, usize)>>, expr: &Expr, [from, to]: [usize; 2]) {
    let new_state = |nfa: &mut Vec<_>| {
        nfa.push(Vec::new());
        nfa.len() - 1
    };
    match expr {
        Expr::Atom(atom, span) => nfa[from].push((Step::Symbol(atom.symbol, *span), to)),
        Expr::Test(test, _) => nfa[from].push((Step::Test(*test), to)),
        Expr::Choice(parts) => parts.iter().for_each(|part| add(nfa, part, [from, to])),
        Expr::Sequence(parts) => {
            let mut at = from;
            for part in parts {
                let next = new_state(nfa);
                add(nfa, part, [std::mem::replace(&mut at, next), next]);
            }
            nfa[at].push((Step::Empty, to));
        }
        Expr::Repeat(inner, repeat, ..) => {
            let [start, end] = [new_state(nfa), new_state(nfa)];
            add(nfa, inner, [start, end]);
            nfa[from].push((Step::Empty, start));
            nfa[from].extend((*repeat != Repeat::AtLeastOnce).then_some((Step::Empty, to)));
            nfa[end].push((Step::Empty, to));
            nfa[end].extend((*repeat != Repeat::Optional).then_some((Step::Empty, start)));
        }
    }
}

impl<'g> Builder<'g> {
    fn run(&mut self) -> Result<(), TooLarge> {
        for (&rule, &mode) in self.grammar.starts.iter().zip(&self.grammar.start_modes) {
            let stack = self.stacks.intern(vec![mode]);
            self.call((rule, (stack, Line::Start), false));
        }
        let (starts, mut done) = (self.calls.len(), 0);
        while let Some(&(call, state, lexing)) = self.nodes.get(done) {
            if state == 1 {
                self.graph.ends.extend((call < starts).then_some(done));
                self.calls[call].exits.push(done);
                for caller in self.calls[call].callers.clone() {
                    self.return_to(caller, done)?;
                }
            }
            for (step, target) in self.nfas[self.entries[call].0][state].clone() {
                match step {
                    Step::Symbol(Symbol::Token(token), span) => {
                        self.take(done, token, span, target)?
                    }
                    Step::Symbol(Symbol::Rule(rule), _) => self.enter(done, rule, target)?,
                    Step::Test(test) => self.look(done, test)?,
                    Step::Empty => {}
                }
                if !matches!(step, Step::Symbol(..)) {
                    self.link(done, Edge::Empty, (call, target, lexing))?;
                }
            }
            done += 1;
        }
        Ok(())
    }

    fn node(&mut self, node: Node) -> usize {
        let number = self.nodes.intern(node);
        self.graph.incoming.resize(self.nodes.len(), Vec::new());
        number
    }

    fn link(&mut self, from: usize, edge: Edge, to: Node) -> Result<(), TooLarge> {
        let to = self.node(to);
        self.graph.incoming[to].push((from, edge));
        self.budget.spend(1)
    }

    fn call(&mut self, entry: Entry) -> usize {
        let call = self.entries.intern(entry);
        self.calls.resize_with(self.entries.len(), Call::default);
        self.node((call, 0, entry.1));
        call
    }

    fn enter(&mut self, from: usize, rule: RuleId, target: usize) -> Result<(), TooLarge> {
        let (caller, _, (stack, line)) = self.nodes[from];
        let hidden = self.stacks[stack].len().saturating_sub(self.known_modes);
        let lexing = (self.stacks.intern(self.stacks[stack][hidden..].to_vec()), line);
        let call = self.call((rule, lexing, hidden > 0 || self.entries[caller].2));
        self.link(from, Edge::Call, (call, 0, lexing))?;
        self.calls[call].callers.push((from, target));
        self.calls[call]
            .exits
            .clone()
            .into_iter()
            .try_for_each(|it| self.return_to((from, target), it))
    }

    fn return_to(&mut self, (from, target): (usize, usize), exit: usize) -> Result<(), TooLarge> {
        let ((call, _, (before, _)), (.., (after, line))) = (self.nodes[from], self.nodes[exit]);
        let hidden = self.stacks[before].len().saturating_sub(self.known_modes);
        match self.stack(from, [&self.stacks[before][..hidden], &self.stacks[after]].concat()) {
            Some(stack) => self.link(from, Edge::Rule(exit), (call, target, (stack, line))),
            None => {
                self.graph.unfollowed.push(exit);
                Ok(())
            }
        }
    }

    fn take(
        &mut self,
        from: usize,
        token: TokenId,
        span: Span,
        target: usize,
    ) -> Result<(), TooLarge> {
        let (call, _, lexing @ (stack, line)) = self.nodes[from];
        let is_quoted = self.quoted.find(&span).is_some();
        let Some(ways) = self.lex(from, lexing, token, is_quoted)? else {
            let (rule, mode) = (self.entries[call].0, self.mode_of(stack));
            self.graph.misses.push(Miss { node: from, rule, token, span, mode, line });
            return Ok(());
        };
        self.graph.taken.insert(span);
        for (token, after) in ways {
            if is_quoted {
                self.graph.meanings.get_or_default(span).insert(token);
            }
            self.link(from, Edge::Token(token), (call, target, after))?;
        }
        Ok(())
    }

    /// Text that a test looks for has to be a token too.
    fn look(&mut self, from: usize, test: usize) -> Result<(), TooLarge> {
        let Some(Test { what: Tested::Tokens(sequences), quoted, .. }) =
            self.grammar.tests.get(test)
        else {
            return Ok(());
        };
        for sequence in sequences.iter().filter(|_| !quoted.is_empty()) {
            let mut todo = vec![(Vec::new(), self.nodes[from].2)];
            while let Some((read, lexing)) = todo.pop() {
                let Some(&token) = sequence.get(read.len()) else {
                    self.graph.tested.insert((test, read));
                    continue;
                };
                let ways = self.lex(from, lexing, token, quoted.contains(&token))?;
                todo.extend(
                    ways.into_iter().flatten().map(|it| ([&read[..], &[it.0]].concat(), it.1)),
                );
            }
        }
        Ok(())
    }

    /// What `token` is at `node`, and the lexer's state after it, unless it cannot come there.
    fn lex(
        &mut self,
        node: usize,
        (stack, line): Lexing,
        token: TokenId,
        is_quoted: bool,
    ) -> Result<Option<Vec<(TokenId, Lexing)>>, TooLarge> {
        self.budget.spend(1)?;
        let (own, Some(line)) = (&self.grammar.tokens[token], self.line_after(line, token)) else {
            return Ok(None);
        };
        // Layout, the end of input and an outside lexer know no modes.
        let Some(definitions) = self.definitions.get(&token).filter(|_| !own.built_in).cloned()
        else {
            return Ok(Some(vec![(token, (stack, line))]));
        };
        let (reached, mut ways, mut is_found) =
            (self.after_trivia(node, stack)?, Vec::new(), false);
        for &stack in &reached {
            let (mode, text) = (self.mode_of(stack), &*definitions[0].pattern.text.text);
            let twin = || self.texts.get(&(text, mode)).filter(|_| is_quoted);
            let Some(&found) = definitions.iter().find(|it| it.mode == mode).or_else(twin) else {
                continue;
            };
            if is_quoted && own.name.is_none() && found.token == token {
                self.graph.placed.insert((token, mode));
            }
            is_found = true;
            ways.extend(self.apply(node, found, stack).map(|after| (found.token, (after, line))));
        }
        if !is_found && is_quoted && own.name.is_none() {
            // A deeper stack is that inside a comment.
            let depth = self.stacks[stack].len();
            for stack in reached.into_iter().filter(|&it| self.stacks[it].len() <= depth) {
                self.graph.placed.insert((token, self.stacks[stack][self.stacks[stack].len() - 1]));
                ways.push((token, (stack, line)));
            }
        }
        Ok((is_found || !ways.is_empty()).then_some(ways))
    }

    /// Where in a line the lexer is after `token`, unless layout never gives that here.
    fn line_after(&self, line: Line, token: TokenId) -> Option<Line> {
        match (token as u16, line) {
            _ if self.grammar.indent.is_none() => Some(line),
            (kind::END, _) => Some(line),
            (kind::NEWLINE, Line::Inside) => Some(Line::Start),
            (kind::INDENT, Line::Start) => Some(Line::Indented),
            (kind::DEDENT, Line::Start | Line::Dedented) => Some(Line::Dedented),
            (kind::NEWLINE | kind::INDENT | kind::DEDENT, _) => None,
            _ => Some(Line::Inside),
        }
    }

    /// `stack`, and those that trivia can make of it.
    fn after_trivia(&mut self, node: usize, stack: usize) -> Result<Vec<usize>, TooLarge> {
        let (mut reached, mut done) = (vec![stack], 0);
        // Comments that nest are no reason to doubt what has been found.
        let unfollowed = self.graph.unfollowed.len();
        while let Some(&stack) = reached.get(done).filter(|_| !self.switches.is_empty()) {
            self.budget.spend(reached.len() + self.switches.len())?;
            let mode = self.mode_of(stack);
            for switch in self.switches.clone().into_iter().filter(|it| it.mode == mode) {
                reached.extend(self.apply(node, switch, stack).filter(|it| !reached.contains(it)));
            }
            done += 1;
        }
        self.graph.unfollowed.truncate(unfollowed);
        Ok(reached)
    }

    fn mode_of(&self, stack: usize) -> usize {
        self.stacks[stack].last().copied().unwrap_or(0)
    }

    /// The stack after a token, unless the way from `node` is not followed.
    fn apply(&mut self, node: usize, definition: &Definition, stack: usize) -> Option<usize> {
        let (modes, has_hidden) = (&self.stacks[stack], self.entries[self.nodes[node].0].2);
        let left = modes.len().saturating_sub(definition.pop);
        if left == 0 && has_hidden {
            self.graph.unfollowed.push(node);
            return None;
        }
        self.stack(node, [&modes[..left.max(1)], &definition.push].concat())
    }

    /// The number of a stack, unless it is too deep for the way from `node` to be followed.
    fn stack(&mut self, node: usize, modes: Vec<usize>) -> Option<usize> {
        let added = modes.get(self.known_modes..).unwrap_or_default();
        let repeats = || (1..added.len()).any(|at| added[..at].contains(&added[at]));
        if added.len() > ADDED_MODES && repeats() {
            self.graph.unfollowed.push(node);
            return None;
        }
        Some(self.stacks.intern(modes))
    }
}
