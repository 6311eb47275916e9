//! `build` for a grammar that is compiled while the test runs.
//!
//! The macro writes a grammar's `Actions` as code. Those here follow the generator's plan for that
//! code instead, and each gives all that it can see as its value. A fold over the tree must give the same.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use pgen::__private::compiled::Target;
use pgen::__private::{
    Action, Actions, Build, Children, Dynamic, Evaluation, Evaluator, Failure, Handle, Needs,
    Recovered, Recovery, Stopped,
};
use pgen::Utf8;

use super::outside::Lexed;
use super::{Error, Tree};
use crate::consistency::labelled_children;
use crate::support::Runtime;

/// What the action of a node sees.
#[derive(Debug, PartialEq)]
struct Value {
    kind: usize,
    span: Range<usize>,
    /// The texts of the children that have each label.
    labelled: BTreeMap<String, Vec<String>>,
    /// The values of the children that are nodes.
    children: Vec<Value>,
}

pub fn check_build(runtime: &Runtime, text: &str, parsed: &Result<Tree<'_>, Error>) {
    PLAN.set(Rc::new(Plan::new(runtime)));
    compare(runtime, (*runtime.parser).build(text, &mut ()), parsed);
}

pub fn check_build_tokens(
    runtime: &Runtime,
    text: &str,
    tokens: &[Lexed],
    parsed: &Result<Tree<'_>, Error>,
) {
    PLAN.set(Rc::new(Plan::new(runtime)));
    compare(runtime, (*runtime.parser).build_tokens(text, tokens.to_vec(), &mut ()), parsed);
}

fn compare(runtime: &Runtime, built: Result<Value, Error>, parsed: &Result<Tree<'_>, Error>) {
    assert_eq!(built.as_ref().err(), parsed.as_ref().err(), "the error of `build`");
    if let (Ok(mut built), Ok(tree)) = (built, parsed) {
        let mut folded = fold(runtime, tree.ast());
        [&mut built, &mut folded].into_iter().for_each(|it| move_before_trivia(it, tree));
        assert_eq!(built, folded, "the value of `build`");
    }
}

fn fold(runtime: &Runtime, node: Handle<'_>) -> Value {
    let (mut labelled, mut children) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (label, child) in labelled_children(runtime, node) {
        if let Some(label) = label {
            labelled.entry(label.to_owned()).or_default().push(child.text::<Utf8>().to_owned());
        }
        children.extend(child.rule().map(|_| fold(runtime, child)));
    }
    Value { kind: node.kind().expect("a node").into(), span: node.span(), labelled, children }
}

/// An action may find a node without tokens at either end of the trivia where it stands.
fn move_before_trivia(value: &mut Value, tree: &Tree<'_>) {
    let before = |at: usize| tree.token_at(at.checked_sub(1)?).filter(|token| token.is_trivia());
    while let Some(trivia) = before(value.span.start).filter(|_| value.span.is_empty()) {
        value.span = trivia.span().start..trivia.span().start;
    }
    value.children.iter_mut().for_each(|child| move_before_trivia(child, tree));
}

/// The evaluator wants a constant for each kind of node, which a random grammar cannot give. So it
/// gets the numbers of slots: one for each production, and then one for each unit node.
const SLOTS: usize = 100;
/// In place of its rule, a stored node has this plus its slot as its symbol.
const FIRST_NODE: usize = 1000;

/// What the macro would write into the code.
#[derive(Default)]
struct Plan {
    slots: Vec<Slot>,
    /// By role, the rule that is asked for.
    rules: Vec<Option<usize>>,
    /// By rule.
    unit_cases: Vec<Vec<UnitCase>>,
}

struct Slot {
    kind: usize,
    rule: usize,
    /// The role of a unit node's child.
    role: Option<usize>,
    /// The labels, with their roles.
    variables: Vec<(String, Range<usize>)>,
}

struct UnitCase {
    /// The tokens and the rules that can be innermost in it.
    innermost: Vec<Result<usize, usize>>,
    inner: Option<usize>,
    slot: usize,
}

thread_local! {
    /// `Actions::place` has no receiver to find the plan in.
    static PLAN: RefCell<Rc<Plan>> = RefCell::default();
}

impl Plan {
    fn new(runtime: &Runtime) -> Plan {
        let (values, productions) = (&runtime.views.values, &runtime.language.tables.productions);
        let slot = |kind: usize, role| {
            let step = values.steps.iter().find(|step| step.kind == kind);
            let variables = step.iter().flat_map(|step| &step.variables);
            let variables = variables.map(|it| (it.name.text.clone(), it.roles.clone())).collect();
            Slot { kind, rule: step.map_or(usize::MAX, |step| step.rule), role, variables }
        };
        let kinds = (0..productions.count()).map(|index| productions.get(index).kind);
        let mut slots: Vec<_> = kinds.map(|kind| slot(kind.into(), None)).collect();
        let significant = runtime.analysis.grammar.significant;
        let symbol = |&symbol: &usize| symbol.checked_sub(significant).map_or(Ok(symbol), Err);
        let mut unit_cases = Vec::new();
        for cases in &values.unit_cases {
            let cases = cases.iter().map(|case| {
                let (kind, role) = case.step.expect("every alternative has an action");
                slots.push(slot(kind, Some(role)));
                let innermost = case.symbols.iter().map(symbol).collect();
                UnitCase { innermost, inner: case.inner, slot: slots.len() - 1 }
            });
            unit_cases.push(cases.collect());
        }
        assert!(slots.len() <= SLOTS, "{} slots are needed", slots.len());
        Plan { slots, rules: values.roles.iter().map(|role| role.rule).collect(), unit_cases }
    }

    /// Ends the unit nodes between what was completed last and the `rule` that is asked for.
    fn finish_unit_nodes(&self, evaluator: &mut Evaluator<'_, '_, Stack, ()>, rule: usize) {
        let symbol = usize::from(evaluator.symbol());
        let last = symbol.checked_sub(FIRST_NODE).map_or(Ok(symbol), |it| Err(self.slots[it].rule));
        if last != Err(rule) {
            let case = self.unit_cases[rule].iter().find(|case| case.innermost.contains(&last));
            let case = case.expect("a chain of unit nodes leads to the child");
            case.inner.into_iter().for_each(|inner| self.finish_unit_nodes(evaluator, inner));
            finish_slot(evaluator, case.slot as u16, None);
        }
    }
}

fn plan() -> Rc<Plan> {
    PLAN.with_borrow(Rc::clone)
}

/// Ends a node whose children are listed from `first` on, or else a unit node.
fn finish_slot(evaluator: &mut Evaluator<'_, '_, Stack, ()>, slot: u16, first: Option<usize>) {
    macro_rules! dispatch {
        ($($tens:literal)*) => { $(dispatch!($tens: 0 1 2 3 4 5 6 7 8 9);)* };
        ($tens:literal: $($ones:literal)*) => {$(
            match first {
                _ if slot != 10 * $tens + $ones => {}
                Some(first) => evaluator.finish::<{ 10 * $tens + $ones }>(first),
                None => evaluator.finish_unit_node::<{ 10 * $tens + $ones }, 0>(),
            }
        )*};
    }
    dispatch!(0 1 2 3 4 5 6 7 8 9);
}

/// The values that wait for their parent.
#[derive(Default)]
struct Stack(Vec<Value>);

impl Stack {
    fn run(&mut self, slot: &Slot, rules: &[Option<usize>], children: &Children<'_, '_>) {
        let texts = |roles: &Range<usize>| {
            // The child of a unit node has been listed with the role 0.
            let roles = slot.role.map_or(roles.clone(), |it| 0..usize::from(roles.contains(&it)));
            Vec::from_iter(
                children.texts::<Utf8>(roles.start as u16..roles.end as u16).map(str::to_owned),
            )
        };
        let labelled = slot.variables.iter().map(|(label, roles)| (label.clone(), texts(roles)));
        let labelled = labelled.filter(|(_, texts)| !texts.is_empty()).collect();
        let nodes = (0..rules.len()).filter(|&role| rules[role].is_some());
        let count: usize = nodes.map(|role| texts(&(role..role + 1)).len()).sum();
        let own = self.0.split_off(self.0.len() - count);
        self.0.push(Value { kind: slot.kind, span: children.span(), labelled, children: own });
    }
}

impl<'input, const SLOT: u16> Action<'input, (), SLOT> for Stack {
    fn run(&mut self, children: &mut Children<'_, 'input>, (): &mut ()) -> Result<(), Failure> {
        let plan = plan();
        Stack::run(self, &plan.slots[usize::from(SLOT)], &plan.rules, children);
        Ok(())
    }
}

impl<'input> Actions<'input, ()> for Stack {
    const PRODUCTIONS: &'static [[u16; 2]] = &{
        let (mut productions, mut slot) = ([[0; 2]; SLOTS], 0);
        while slot < SLOTS {
            productions[slot] = [slot as u16, (FIRST_NODE + slot) as u16];
            slot += 1;
        }
        productions
    };
    const STACKS: &'static [u16] = &[];
    const NEEDS: Needs = Needs::ALL;
    const SEES_EMPTY_NODES: bool = true;

    fn place(evaluator: &mut Evaluator<'_, 'input, Self, ()>, role: u16) {
        let plan = plan();
        if let Some(rule) = plan.rules[usize::from(role)] {
            plan.finish_unit_nodes(evaluator, rule);
        }
        evaluator.list(role);
    }

    fn finish(evaluator: &mut Evaluator<'_, 'input, Self, ()>, slot: u16, first: usize) {
        finish_slot(evaluator, slot, Some(first));
    }

    fn discard(&mut self, _: u16) {
        unreachable!("every child is listed");
    }
}

impl<'input> Build<'input, Value, ()> for Dynamic {
    fn build<T: Target, E: Stopped>(
        input: Evaluation<'_, 'input, T>,
        context: &mut (),
    ) -> Result<Value, E> {
        let take = |stack: &mut Stack| {
            assert_eq!(stack.0.len(), 1, "the root's value is all that is left");
            stack.0.remove(0)
        };
        input.on_tables(take, context)
    }

    fn build_recovered(_: Recovery<'_, 'input>, (): &mut ()) -> Recovered<Value> {
        unimplemented!("`tests/compiled` has the grammars for this")
    }
}
