//! The machines of a grammar with `#[leftmost]`, which keep the order of a rule's inner choices.
//!
//! A DFA has one arc for a symbol, wherever that is written, and so forgets which way came first.
//! These machines are *position automata* instead. A dot stands after one written symbol, and lists
//! its ways on in the order in which a backtracking parser would try them. Several may take the same
//! child, and the parser's states then follow them all, as they do for rules that begin alike.
//!
//! ```text
//! s: ["a"] "a"*? "b";      dot 0:  "a" -> 1,  "b" -> 2,  "a" -> 1
//!                          dot 1:  "b" -> 2,  "a" -> 1
//!                          dot 2:  end
//! ```

use super::conditions::{MOST_WAYS, too_many_tests};
use super::parts::Part;
use super::ranks::Choice;
use super::{ALL, ALWAYS, Arc, ConditionId, Dot, DotId, Machines};
use crate::automaton::{Dfa, DfaState};
use crate::check::{Atom, Checked, Expr, KindId, OrderId, RuleId, Symbol, Tries};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::rules::{Sets, too_many_states};
use crate::syntax::Repeat;
use crate::table::kind;
use crate::util::{Budget, Interner, in_order};

/// An instruction of a backtracking parser. Each names those that come next.
enum Instruction {
    Take(Atom, usize),
    Test(usize, usize),
    /// Tries each in turn.
    Try(Vec<usize>),
    End,
}

/// What a backtracking parser does next, once the tests of a condition have held.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Way {
    /// The symbol in the machine's automata, unless the node ends.
    symbol: Option<usize>,
    condition: ConditionId,
    /// Its place in the list of its dot. Only dots that agree in this can be joined.
    index: usize,
}

/// Where a dot stands before equal ones are joined: in a part, at an instruction, and after an
/// operand with this bound.
type Position = (usize, usize, usize);

struct Builder<'a> {
    grammar: &'a Checked,
    rule: RuleId,
    parts: &'a [Part<'a>],
    symbols: &'a mut Interner<(Atom, usize)>,
    conditions: &'a mut Interner<Vec<usize>>,
    program: Vec<Instruction>,
    budget: Budget,
}

/// A machine with the fewest dots, and what the numbers in it stand for.
pub(super) struct Positions {
    dfa: Dfa,
    /// By symbol. The ways from the start also say which alternative they are in.
    arcs: Interner<(Way, Option<usize>)>,
    /// By tag.
    endings: Interner<(Vec<Ending>, usize)>,
}

/// A way to end, with its alternative if it is from the start, and the node that it makes.
type Ending = (Way, Option<usize>, KindId, OrderId);

impl Positions {
    pub fn new(
        grammar: &Checked,
        rule: RuleId,
        parts: &[Part],
        symbols: &mut Interner<(Atom, usize)>,
        conditions: &mut Interner<Vec<usize>>,
    ) -> Result<Positions, Diagnostic> {
        let (program, budget) = (vec![Instruction::End], Budget(limits::SUBSET_WORK));
        Builder { grammar, rule, parts, symbols, conditions, program, budget }.build()
    }

    /// The dots as states, with the symbols of the machine's automata. Spans are found along it.
    pub fn outline(&self) -> Dfa {
        let mut dfa = self.dfa.clone();
        for arc in dfa.states.iter_mut().flat_map(|state| &mut state.arcs) {
            arc.0 = self.arcs[arc.0].0.symbol.unwrap_or_default();
        }
        dfa
    }
}

impl Builder<'_> {
    fn build(mut self) -> Result<Positions, Diagnostic> {
        let mut positions: Interner<Option<Position>> = Interner::default();
        let (mut arcs, mut all_endings, mut states) =
            (Interner::default(), Interner::default(), vec![]);
        positions.intern(None);
        while let Some(&position) = positions.get(states.len()) {
            let ways = match position {
                None => self.ways_from_start()?,
                Some((part, at, _)) => self.ways_from(part, at)?,
            };
            let (mut state, mut endings) = (DfaState::default(), Vec::new());
            for (index, (way, next)) in ways.into_iter().enumerate() {
                let (way, part) = (Way { index, ..way }, &self.parts[next.0]);
                let alternative = position.is_none().then_some(part.index);
                if way.symbol.is_some() {
                    state
                        .arcs
                        .push((arcs.intern((way, alternative)), positions.intern(Some(next))));
                } else {
                    endings.push((way, alternative, part.alternative.kind, part.order));
                }
            }
            // An operand's bound stays with the dot after it, so that one dot is one item.
            let bound = position.map_or(ALL, |it| it.2);
            state.accept = (!endings.is_empty()).then(|| all_endings.intern((endings, bound)));
            states.push(state);
        }
        Ok(Positions { dfa: Dfa { states }.simplify(), arcs, endings: all_endings })
    }

    /// Adds the instructions for `expr`, after which `next` comes, and returns the first.
    fn compile(&mut self, expr: &Expr, next: usize) -> usize {
        let instruction = match expr {
            Expr::Atom(atom, _) => Instruction::Take(*atom, next),
            Expr::Test(test, _) => Instruction::Test(*test, next),
            Expr::Sequence(parts) => {
                return parts.iter().rev().fold(next, |next, part| self.compile(part, next));
            }
            Expr::Choice(parts) => {
                Instruction::Try(parts.iter().map(|part| self.compile(part, next)).collect())
            }
            Expr::Repeat(inner, repeat, _, tries) => {
                let choice = self.program.len();
                self.program.push(Instruction::End);
                let once =
                    self.compile(inner, if *repeat == Repeat::Optional { next } else { choice });
                let order = if *tries == Tries::GoingOn { [once, next] } else { [next, once] };
                self.program[choice] = Instruction::Try(order.to_vec());
                return if *repeat == Repeat::AtLeastOnce { once } else { choice };
            }
        };
        self.program.push(instruction);
        self.program.len() - 1
    }

    /// The ways of each part that start with a left operand, or else those that do not.
    fn ways_from_start(&mut self) -> Result<Vec<(Way, Position)>, Diagnostic> {
        let mut all = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let first = self.compile(&part.alternative.body, 0);
            let mut ways = self.ways_from(index, first)?;
            ways.retain(|(way, _)| {
                let symbol = way.symbol.map(|it| self.symbols[it].0.symbol);
                (symbol == Some(Symbol::Rule(self.rule)) && way.condition == ALWAYS)
                    == part.as_operator
            });
            all.extend(ways);
        }
        Ok(all)
    }

    /// The ways on from the instruction `at`, each with where it leads.
    fn ways_from(&mut self, part: usize, at: usize) -> Result<Vec<(Way, Position)>, Diagnostic> {
        let mut ways = Vec::new();
        for (at, condition) in self.closure(at)? {
            let (symbol, next, bound) = match self.program[at] {
                Instruction::Take(atom, next) => {
                    let is_last_operand = atom.symbol == Symbol::Rule(self.rule)
                        && self.closure(next)?.iter().any(|it| it.0 == 0);
                    let bound = if is_last_operand { self.parts[part].last_bound() } else { ALL };
                    (Some(self.symbols.intern((atom, bound))), next, bound)
                }
                _ => (None, at, ALL),
            };
            ways.push((Way { symbol, condition, index: 0 }, (part, next, bound)));
        }
        Ok(ways)
    }

    /// The instructions that take a child or end the node, in the order in which `at` comes to them,
    /// each with the tests on the way.
    fn closure(&mut self, at: usize) -> Result<Vec<(usize, ConditionId)>, Diagnostic> {
        let (mut found, mut todo) = (Vec::new(), vec![(at, ALWAYS)]);
        let (mut seen, mut conditions) = (Interner::default(), Interner::default());
        while let Some((at, condition)) = todo.pop() {
            self.budget.spend(1).map_err(|_| too_many_states(self.grammar, self.rule))?;
            if conditions.intern(condition) >= MOST_WAYS {
                return Err(too_many_tests(&self.grammar.rules[self.rule].name));
            } else if seen.find(&(at, ALWAYS)).is_some() || !seen.insert((at, condition)) {
                continue;
            }
            match &self.program[at] {
                Instruction::Take(..) | Instruction::End => found.push((at, condition)),
                Instruction::Try(all) => todo.extend(all.iter().rev().map(|&it| (it, condition))),
                &Instruction::Test(test, next) => {
                    let tests = in_order([&self.conditions[condition][..], &[test]].concat());
                    todo.push((next, self.conditions.intern(tests)));
                }
            }
        }
        Ok(found)
    }
}

impl Machines {
    /// Gives the last machine its dots.
    pub(super) fn add_positions(
        &mut self,
        positions: &Positions,
        symbols: &[(Atom, usize)],
        sets: &Sets,
    ) {
        let (machine, start) = (self.all.len() - 1, self.dots.len());
        let states = &positions.dfa.states;
        self.dots.extend(states.iter().map(|_| Dot::new(machine, Vec::new(), None)));
        for (dot, state) in (start..).zip(states) {
            let mut choices = Vec::new();
            for (index, &(symbol, target)) in state.arcs.iter().enumerate() {
                let (way, alternative) = positions.arcs[symbol];
                let (written, condition) = (way.symbol.unwrap_or_default(), way.condition);
                let (atom, bound) = symbols[written];
                let arc = Arc::new(atom, &self.roles, start + target);
                self.dots[dot].arcs.push(Arc { bound, condition, written, ..arc });
                choices.push(((alternative, way.index), Choice::Arc(dot, index)));
            }
            let endings = state.accept.map_or(&[][..], |tag| &positions.endings[tag].0);
            for &(way, alternative, kind, order) in endings {
                let is_only = endings.len() == 1 && way.condition == ALWAYS;
                let end = if is_only { dot } else { self.add_tested_ending(dot, way.condition) };
                for own in [end, dot] {
                    if self.dots[own].accept.is_none() {
                        (self.dots[own].accept, self.dots[own].order) = (Some(kind), order);
                    }
                }
                choices.push(((alternative, way.index), Choice::End(end)));
            }
            self.rank_or_keep(dot == start, choices, sets);
            let (own, arcs) = (&mut self.all[machine], &self.dots[dot].arcs);
            let symbols = in_order(arcs.iter().map(|arc| arc.atom.symbol));
            own.has_twins |= symbols.len() < arcs.len();
            own.takes_end |= symbols.contains(&Symbol::Token(kind::END.into()));
        }
    }

    /// Adds a dot at which a node that stands at `dot` ends, if `condition` holds.
    fn add_tested_ending(&mut self, dot: DotId, condition: ConditionId) -> DotId {
        let (end, machine) = (self.dots.len(), self.dots[dot].machine);
        self.dots.push(Dot { tested_at: Some(dot), ..Dot::new(machine, Vec::new(), None) });
        self.dots[dot].endings.push((condition, end));
        end
    }
}
