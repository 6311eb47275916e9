//! Tokens that a rule needs while the lexer is in a mode that lacks them.
//!
//! The rules are run on stacks of modes, in place of input: for a rule and the stack before it,
//! which stacks can there be after it? Deep stacks are not followed, and nor is a very large
//! grammar.

use crate::check::{Checked, Definition, Expr, RuleId, Symbol, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::describe;
use crate::source::Span;
use crate::syntax::Repeat;
use crate::util::{BitSet, Budget, Interner, Map, TooLarge};

/// The most modes on a stack, and the most steps in all.
const DEPTH: usize = 4;
const WORK: usize = 500_000;
/// The most tokens in an example.
const SHOWN: usize = 8;

pub fn warn(grammar: &Checked, diagnostics: &mut Diagnostics) {
    if grammar.modes.len() == 1 {
        return;
    }
    let mut flow = Flow::new(grammar);
    if flow.run().is_err() {
        return;
    }
    let mut reported = Interner::default();
    for call in &flow.calls {
        // A rule may well have more in it than one of its modes needs, as long as it can end there.
        let is_stuck = call.has_begun && call.exits.is_empty();
        for miss in &call.misses {
            let is_taken = call.taken.find(&miss.span).is_some()
                || (!is_stuck && flow.taken.find(&miss.span).is_some());
            if !is_taken && reported.insert((miss.token, miss.mode)) {
                diagnostics.push(warning(grammar, call.rule, miss, &flow.trails[miss.after]));
            }
        }
    }
}

fn warning(grammar: &Checked, rule: RuleId, miss: &Miss, before: &[TokenId]) -> Diagnostic {
    let (token, mode) = (&grammar.tokens[miss.token], &grammar.modes[miss.mode].text);
    let (name, rule) =
        (grammar.symbol_name(Symbol::Token(miss.token)), &grammar.rules[rule].name.text);
    let before: Vec<_> = before.iter().map(|&it| grammar.symbol_name(Symbol::Token(it))).collect();
    let example = match before.len() {
        0 => "at the start of the input".to_owned(),
        SHOWN => format!("after `… {}`", before.join(" ")),
        _ => format!("after `{}`", before.join(" ")),
    };
    let message = format!(
        "`{rule}` needs {name} {example}, where the lexer is in mode `{mode}`, which lacks it"
    );
    let own = grammar.definitions.iter().filter(|it| it.token == miss.token);
    let modes: Vec<_> = own.map(|it| &*grammar.modes[it.mode].text).chain([&**mode]).collect();
    let is_twin = |it: &&Definition| {
        it.mode == miss.mode
            && it.token < grammar.significant
            && token.text.is_some()
            && grammar.tokens[it.token].text == token.text
    };
    let help = match (grammar.definitions.iter().find(is_twin), &token.name) {
        (Some(twin), _) => {
            format!("in that mode this text is {}; write that name", describe(grammar, twin.token))
        }
        (None, Some(name)) => {
            format!("move the declaration of `{name}` into `mode {} {{ … }}`", modes.join(", "))
        }
        (None, None) => format!(
            "quoted text belongs to `main`; declare `mode main, {mode} {{ token NAME = {name}; }}`"
        ),
    };
    Diagnostic::warning("text_in_other_mode", miss.span, message).help(help)
}

/// A stack of modes, and for the example a trail of tokens that leads to it, by their numbers.
/// Inside a call, the trail starts where the call does.
type Config = (usize, usize);

/// A rule that starts with some stack.
struct Call {
    rule: RuleId,
    entry: Config,
    exits: Vec<Config>,
    callers: BitSet,
    /// Whether it gets past a token.
    has_begun: bool,
    /// Where it can take a token, and where it cannot.
    taken: Interner<Span>,
    misses: Vec<Miss>,
}

struct Miss {
    span: Span,
    token: TokenId,
    mode: usize,
    after: usize,
}

struct Flow<'g> {
    grammar: &'g Checked,
    definitions: Map<TokenId, Vec<&'g Definition>>,
    /// The trivia that changes the mode.
    switches: Vec<&'g Definition>,
    stacks: Interner<Vec<usize>>,
    trails: Interner<Vec<TokenId>>,
    numbers: Interner<(RuleId, usize)>,
    calls: Vec<Call>,
    todo: Vec<usize>,
    taken: Interner<Span>,
    budget: Budget,
}

impl<'g> Flow<'g> {
    fn new(grammar: &'g Checked) -> Self {
        let mut definitions: Map<_, Vec<_>> = Map::default();
        grammar.definitions.iter().for_each(|it| definitions.get_or_default(it.token).push(it));
        let is_switch =
            |it: &&Definition| it.token > grammar.significant && (it.pop || it.push.is_some());
        let switches = grammar.definitions.iter().filter(is_switch).collect();
        let (stacks, trails, numbers, calls, todo, taken) = Default::default();
        Flow {
            grammar,
            definitions,
            switches,
            stacks,
            trails,
            numbers,
            calls,
            todo,
            taken,
            budget: Budget(WORK),
        }
    }

    fn run(&mut self) -> Result<(), TooLarge> {
        let start = (self.stacks.intern(vec![0]), self.trails.intern(Vec::new()));
        self.grammar.starts.iter().for_each(|&rule| _ = self.call(rule, start));
        while let Some(call) = self.todo.pop() {
            self.calls[call].misses.clear();
            let (rule, entry) =
                (&self.grammar.rules[self.calls[call].rule], self.calls[call].entry);
            for alternative in &rule.alternatives {
                let exits = self.pass(call, &alternative.body, &[(entry.0, 0)])?;
                if merge(&mut self.calls[call].exits, &exits) {
                    let callers = self.calls[call].callers.iter();
                    self.todo.retain(|&other| !self.calls[call].callers.contains(other));
                    self.todo.extend(callers);
                }
            }
        }
        Ok(())
    }

    fn call(&mut self, rule: RuleId, entry: Config) -> usize {
        let number = self.numbers.intern((rule, entry.0));
        if number == self.calls.len() {
            let (exits, callers, has_begun, taken, misses) = Default::default();
            self.calls.push(Call { rule, entry, exits, callers, has_begun, taken, misses });
            self.todo.push(number);
        }
        number
    }

    /// Where `expr` can lead from `before`.
    fn pass(
        &mut self,
        call: usize,
        expr: &Expr,
        before: &[Config],
    ) -> Result<Vec<Config>, TooLarge> {
        self.budget.spend(1 + before.len())?;
        let mut after = Vec::new();
        match expr {
            Expr::Atom(atom, span) => {
                for &config in before {
                    let next = match atom.symbol {
                        Symbol::Token(token) => self.take(call, token, *span, config)?,
                        Symbol::Rule(rule) => {
                            let trail = self.join(self.calls[call].entry.1, config.1);
                            let callee = self.call(rule, (config.0, trail));
                            self.calls[callee].callers.insert(call);
                            let exits = self.calls[callee].exits.clone().into_iter();
                            exits.map(|exit| (exit.0, self.join(config.1, exit.1))).collect()
                        }
                    };
                    self.calls[call].has_begun |= !next.is_empty();
                    merge(&mut after, &next);
                }
            }
            Expr::Sequence(parts) => {
                after = parts
                    .iter()
                    .try_fold(before.to_vec(), |at, part| self.pass(call, part, &at))?;
            }
            Expr::Choice(parts) => {
                for part in parts {
                    merge(&mut after, &self.pass(call, part, before)?);
                }
            }
            Expr::Repeat(inner, repeat, ..) => {
                after = self.pass(call, inner, before)?;
                let mut done = 0;
                while *repeat != Repeat::Optional && done < after.len() {
                    let fresh = after[std::mem::replace(&mut done, after.len())..].to_vec();
                    merge(&mut after, &self.pass(call, inner, &fresh)?);
                }
                merge(&mut after, if *repeat == Repeat::AtLeastOnce { &[] } else { before });
            }
            Expr::Test(..) => after.extend(before),
        }
        Ok(after)
    }

    fn take(
        &mut self,
        call: usize,
        token: TokenId,
        span: Span,
        (stack, before): Config,
    ) -> Result<Vec<Config>, TooLarge> {
        let alone = self.trails.intern(vec![token]);
        let trail = self.join(before, alone);
        // Layout, the end of input and an outside lexer know no modes.
        let own = self.definitions.get(&token).filter(|_| !self.grammar.tokens[token].built_in);
        let Some(own) = own.cloned() else { return Ok(vec![(stack, trail)]) };
        let (mut reached, mut done, mut after, mut is_found) = (vec![stack], 0, Vec::new(), false);
        while let Some(&stack) = reached.get(done) {
            self.budget.spend(reached.len() + self.switches.len())?;
            let mode = self.mode_of(stack);
            for switch in self.switches.clone().into_iter().filter(|it| it.mode == mode) {
                reached.extend(self.apply(switch, stack).filter(|next| !reached.contains(next)));
            }
            if let Some(definition) = own.iter().find(|it| it.mode == mode) {
                is_found = true;
                after.extend(self.apply(definition, stack).map(|next| (next, trail)));
            }
            done += 1;
        }
        let mode = self.mode_of(stack);
        if is_found {
            self.taken.insert(span);
            self.calls[call].taken.insert(span);
        } else {
            let after = self.join(self.calls[call].entry.1, before);
            self.calls[call].misses.push(Miss { span, token, mode, after });
        }
        Ok(after)
    }

    /// One trail and then the other, or the last tokens of that.
    fn join(&mut self, first: usize, second: usize) -> usize {
        let both = [&self.trails[first][..], &self.trails[second]].concat();
        self.trails.intern(both[both.len().saturating_sub(SHOWN)..].to_vec())
    }

    fn mode_of(&self, stack: usize) -> usize {
        self.stacks[stack].last().copied().unwrap_or(0)
    }

    /// The stack after a token, unless it is too deep.
    fn apply(&mut self, definition: &Definition, stack: usize) -> Option<usize> {
        let mut modes = self.stacks[stack].clone();
        if definition.pop && modes.len() > 1 {
            modes.pop();
        }
        modes.extend(definition.push);
        (modes.len() <= DEPTH).then(|| self.stacks.intern(modes))
    }
}

/// Adds the places whose stacks are new, and says whether there are any.
fn merge(configs: &mut Vec<Config>, more: &[Config]) -> bool {
    let count = configs.len();
    for &config in more {
        if configs.iter().all(|known| known.0 != config.0) {
            configs.push(config);
        }
    }
    configs.len() > count
}
