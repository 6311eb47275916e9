//! Works out how `build` gets each action its variables.
//!
//! Values wait for their parent on *stacks*, one for each type. Beside those the run time keeps a
//! list of *children*: the role and the span of each, but only for the roles that some action has
//! to search for. In `l=expr "+" r=expr` there is nothing to search: `r` and `l` are simply popped.

use std::ops::Range;

use super::accessors::count_where;
use super::unit_actions::UnitCase;
use super::{Count, pairing};
use crate::check::{Alternative, Atom, Checked, Expr, Instance, KindId, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::states::Roles;
use crate::syntax::{Name, Repeat};
use crate::util::{Interner, Map, in_order};

/// An index into [`Values::stacks`].
pub type StackId = usize;

/// All that the macro needs to emit `build`. It is empty if no rule has a type.
#[derive(Default)]
pub struct Values {
    /// The different types of the rules.
    pub stacks: Vec<Name>,
    /// For each of those, the first rule that has it.
    pub owners: Vec<RuleId>,
    /// The type that a label has if it is on tokens or on rules without a type.
    text: &'static str,
    /// The stack of each rule that has a type.
    pub of_rule: Vec<Option<StackId>>,
    /// By the role's number.
    pub roles: Vec<RoleUse>,
    /// What is to be done where a node ends, for each kind that needs anything.
    pub steps: Vec<Step>,
    /// By rule. It is empty until the parser has been built.
    pub unit_cases: Vec<Vec<UnitCase>>,
}

/// What becomes of a child in some role.
#[derive(Clone, Copy, Default)]
pub struct RoleUse {
    /// The rule that is asked for there, unless that is a token.
    pub rule: Option<RuleId>,
    /// The stack that its value is on.
    pub stack: Option<StackId>,
    /// Whether it goes on the list of children.
    pub is_listed: bool,
    /// Whether no parent wants its value, which is therefore dropped at once.
    pub is_dropped: bool,
}

/// What is done where a node of one kind ends.
pub struct Step {
    /// The kind.
    pub kind: KindId,
    /// The rule that makes it.
    pub rule: RuleId,
    /// The labels, in the order in which they must be taken.
    pub variables: Vec<Variable>,
    /// The stacks that may then still hold values of its children.
    pub leftovers: Vec<StackId>,
    /// Where its own value comes from.
    pub result: Outcome,
}

/// Where a node's value comes from.
pub enum Outcome {
    /// It has none.
    Nothing,
    /// It is `()`.
    Unit,
    /// It is that of the child, which is written here, from another stack.
    Passed(StackId, Span),
    /// It is the text of the trivia where the node stands.
    Trivia,
    /// From this action.
    Action(Name),
}

/// A label, as an action sees it.
pub struct Variable {
    /// Its name, and where it is first written.
    pub name: Name,
    /// An index into [`Checked::fields`].
    pub field: usize,
    /// The roles of its children.
    pub roles: Range<usize>,
    /// How many there can be.
    pub count: Count,
    /// How they are found.
    pub source: Source,
}

/// Where a variable's values are.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// In the input.
    Text,
    /// On top of this stack, once the variables before it have been taken.
    Top(StackId),
    /// On this stack, among those of other children.
    Among(StackId),
    /// Some in the input, and some on this stack of texts.
    TextOr(StackId),
}

/// What the parents of a role's children do with them.
#[derive(Clone, Copy, Default)]
struct Wishes {
    search: bool,
    pop: bool,
    ignore: bool,
}

/// An atom of an alternative.
#[derive(Clone, Copy)]
struct Child {
    atom: Atom,
    span: Span,
    stack: Option<StackId>,
    /// The outermost `*` or `+` around it, by the number of the first child in that.
    in_loop: Option<usize>,
}

impl Values {
    /// `stack`, unless its type is that of text.
    pub fn sort(&self, stack: StackId) -> Option<StackId> {
        Some(stack).filter(|&it| self.stacks[it].text != self.text)
    }

    /// The stack that has the type of a variable's values, unless they are text.
    pub fn sort_of(&self, variable: &Variable) -> Option<StackId> {
        match variable.source {
            Source::Top(stack) | Source::Among(stack) => self.sort(stack),
            Source::Text | Source::TextOr(_) => None,
        }
    }

    /// Works out the steps, and reports the alternatives and labels that can have no value.
    pub fn new(grammar: &Checked, diagnostics: &mut Diagnostics) -> Values {
        let text = grammar.text_type();
        let (mut values, mut types) = (Values { text, ..Values::default() }, Interner::default());
        for rule in &grammar.rules {
            let stack = rule.value_type.as_ref().map(|written| types.intern(&written.text));
            if stack == Some(values.stacks.len()) {
                values.stacks.extend(rule.value_type.clone());
                values.owners.push(values.of_rule.len());
            }
            values.of_rule.push(stack);
        }
        if values.stacks.is_empty() {
            return Values::default();
        }
        let roles = Roles::new(grammar);
        let wishes = vec![Wishes::default(); roles.all.len() + 1];
        let mut planner = Planner { grammar, values: &values, roles: &roles, wishes };
        let mut steps: Map<KindId, Step> = Map::default();
        for (id, rule) in grammar.written_rules().iter().enumerate() {
            // No node of a rule with a type has that rule's own kind, which is so free for `@error`.
            if let Some(action) = rule.on_error.clone().filter(|_| rule.value_type.is_some()) {
                let (variables, leftovers, result) =
                    (Vec::new(), Vec::new(), Outcome::Action(action));
                steps.insert(id, Step { kind: id, rule: id, variables, leftovers, result });
            }
            for alternative in rule.written() {
                pairing::warn(grammar, alternative, diagnostics);
                match planner.step(id, alternative) {
                    // Only alternatives without a value share a kind.
                    Ok(Some(step)) => {
                        let more = step.leftovers.clone();
                        let leftovers = &mut steps.get_or_insert(step.kind, step).leftovers;
                        *leftovers = in_order([&leftovers[..], &more].concat());
                    }
                    Ok(None) => {}
                    Err(error) => diagnostics.push(error),
                }
            }
        }
        for &rule in &grammar.starts {
            planner.wish(Atom::plain(Symbol::Rule(rule))).pop = true;
        }
        // A rule's copies come right after it, and are treated like it.
        for (role, _) in (1..).zip(&roles.all).filter(|(_, it)| it.1 != it.2) {
            planner.wishes[role] = planner.wishes[role - 1];
        }
        let rules = [None].into_iter().chain(roles.all.iter().map(|role| role.2));
        let uses = rules.zip(planner.wishes).map(|(rule, Wishes { search, pop, ignore })| {
            let stack = rule.and_then(|rule| values.of_rule[rule]);
            let is_dropped = stack.is_some() && !search && !pop;
            let is_listed = search || (pop && ignore && stack.is_some());
            RoleUse { rule, stack, is_listed, is_dropped }
        });
        values.roles = uses.collect();
        values.steps = steps.into_sorted().into_iter().map(|(_, step)| step).collect();
        values
    }
}

struct Planner<'a> {
    grammar: &'a Checked,
    values: &'a Values,
    roles: &'a Roles,
    wishes: Vec<Wishes>,
}

impl Planner<'_> {
    fn wish(&mut self, atom: Atom) -> &mut Wishes {
        &mut self.wishes[self.roles.of_atom(atom)]
    }

    fn stack_of(&self, atom: Atom) -> Option<StackId> {
        self.values.of_rule[atom.symbol.rule()?]
    }

    fn step(
        &mut self,
        rule: RuleId,
        alternative: &Alternative,
    ) -> Result<Option<Step>, Diagnostic> {
        let mut children = Vec::new();
        self.list(&alternative.body, None, &mut children);
        let (variables, result) = match (self.values.of_rule[rule], &alternative.action) {
            (None, _) => (Vec::new(), Outcome::Nothing),
            _ if matches!(self.grammar.rules[rule].instance, Some(Instance::Trivia)) => {
                (Vec::new(), Outcome::Trivia)
            }
            (_, Some(action)) => {
                (self.variables(alternative, &children)?, Outcome::Action(action.clone()))
            }
            (Some(own), None) if self.values.stacks[own].text == "()" => {
                (Vec::new(), Outcome::Unit)
            }
            (Some(own), None) => return self.passing_on(rule, own, alternative, &children),
        };
        let mut leftovers = Vec::new();
        for child in &children {
            if let Some(stack) =
                child.stack.filter(|_| child.atom.field.is_none() || variables.is_empty())
            {
                self.wish(child.atom).ignore = true;
                leftovers.push(stack);
            }
        }
        let is_idle = matches!(result, Outcome::Nothing) && leftovers.is_empty();
        let kind = alternative.kind;
        Ok((!is_idle).then_some(Step { kind, rule, variables, leftovers, result }))
    }

    fn list(&self, expr: &Expr, mut in_loop: Option<usize>, children: &mut Vec<Child>) {
        if let Expr::Atom(atom, span) = *expr {
            children.push(Child { atom, span, stack: self.stack_of(atom), in_loop });
        } else if let Expr::Repeat(_, Repeat::Any | Repeat::AtLeastOnce, ..) = expr {
            in_loop.get_or_insert(children.len());
        }
        expr.parts().iter().for_each(|part| self.list(part, in_loop, children));
    }

    /// The step for an alternative that has a type and no action.
    fn passing_on(
        &mut self,
        rule: RuleId,
        own: StackId,
        alternative: &Alternative,
        children: &[Child],
    ) -> Result<Option<Step>, Diagnostic> {
        let typed: Vec<_> = children.iter().filter(|child| child.stack.is_some()).collect();
        let why = match count_where(&alternative.body, &|atom| self.stack_of(atom).is_some()) {
            None if self.grammar.is_broken(&alternative.body) => return Ok(None),
            None => "it has no rule with a type",
            Some(Count::Optional) => "its rule with a type may be absent",
            Some(Count::Many) => "it can have several rules with a type",
            Some(Count::One) if typed.iter().any(|child| child.stack != typed[0].stack) => {
                "its rules have different types"
            }
            Some(Count::One) => {
                typed.iter().for_each(|child| self.wish(child.atom).pop = true);
                let (kind, variables, leftovers) = (alternative.kind, Vec::new(), Vec::new());
                let other = typed[0].stack.filter(|&stack| stack != own);
                let result = other.map(|stack| Outcome::Passed(stack, typed[0].span));
                return Ok(result.map(|result| Step { kind, rule, variables, leftovers, result }));
            }
        };
        let (name, wanted) = (&self.grammar.rules[rule].name.text, &self.values.stacks[own].text);
        let message = format!(
            "this alternative of `{name}` needs an action: it cannot pass a value on, because {why}"
        );
        let help = format!("end it with `=> {{ … }}`, which gives its `{wanted}`");
        Err(Diagnostic::error(alternative.span, message).help(help))
    }

    fn variables(
        &mut self,
        alternative: &Alternative,
        children: &[Child],
    ) -> Result<Vec<Variable>, Diagnostic> {
        let mut fields = Interner::default();
        // The last first, which is how they come off the stacks.
        children.iter().rev().filter_map(|it| it.atom.field).for_each(|it| _ = fields.insert(it));
        let mut stacks = Vec::new();
        for &field in fields.iter() {
            stacks.push(self.stack_of_label(alternative, field, children)?);
        }
        let mut variables = Vec::new();
        for (&field, (stack, has_text)) in fields.iter().zip(&stacks) {
            let is_shared = |stack| stacks.contains(&(Some(stack), true));
            let source = match *stack {
                None => Source::Text,
                Some(stack) if *has_text => Source::TextOr(stack),
                Some(stack) if !is_shared(stack) && is_in_order(children, stack) => {
                    Source::Top(stack)
                }
                Some(stack) => Source::Among(stack),
            };
            let count = count_where(&alternative.body, &|atom| atom.field == Some(field));
            let count = count.expect("the label is in the alternative");
            let is_popped = matches!(source, Source::Top(_)) && count == Count::One;
            for child in children.iter().filter(|child| child.atom.field == Some(field)) {
                let wishes = self.wish(child.atom);
                *(if is_popped { &mut wishes.pop } else { &mut wishes.search }) = true;
            }
            let name = self.label(alternative, field);
            if let Some((context, _)) =
                self.grammar.context.as_ref().filter(|it| it.0.text == name.text)
            {
                let message = format!("the label `{}` would hide the context", name.text);
                let error = Diagnostic::error(name.span, message).help("rename one of them");
                return Err(error.label(context.span, "the context is named here"));
            }
            variables.push(Variable {
                name,
                field,
                roles: self.roles.of_field(field),
                count,
                source,
            });
        }
        Ok(variables)
    }

    fn label(&self, alternative: &Alternative, field: usize) -> Name {
        let place = alternative.labels.iter().find(|label| label.0 == field);
        let span = place.map_or(alternative.span, |label| label.1);
        Name { text: self.grammar.fields[field].clone(), span }
    }

    /// The stack of a label's values, and whether it is also on something that has only text.
    fn stack_of_label(
        &self,
        alternative: &Alternative,
        field: usize,
        children: &[Child],
    ) -> Result<(Option<StackId>, bool), Diagnostic> {
        let type_of =
            |child: &Child| child.stack.map_or(self.values.text, |it| &self.values.stacks[it].text);
        let own: Vec<_> = children.iter().filter(|child| child.atom.field == Some(field)).collect();
        let other = own.iter().find(|child| type_of(child) != type_of(own[0]));
        if let Some(other) = other.filter(|_| !self.grammar.is_broken(&alternative.body)) {
            let label = self.label(alternative, field);
            let [one, other] = [own[0], other].map(|child| {
                format!(
                    "`{}` gives `{}`",
                    self.grammar.symbol_name(child.atom.symbol),
                    type_of(child)
                )
            });
            let message =
                format!("the label `{}` has different types: {one}, but {other}", label.text);
            let help = "give each its own label or its own alternative; if the types are the same, write them alike";
            return Err(Diagnostic::error(label.span, message).help(help));
        }
        Ok((
            own.iter().find_map(|child| child.stack),
            own.iter().any(|child| child.stack.is_none()),
        ))
    }
}

/// Whether the values on `stack` all have labels, and those of each label lie together.
fn is_in_order(children: &[Child], stack: StackId) -> bool {
    let own: Vec<_> = children.iter().filter(|child| child.stack == Some(stack)).collect();
    let mut seen = Interner::default();
    let runs: Vec<_> = own.chunk_by(|one, next| one.atom.field == next.atom.field).collect();
    let share_a_loop = |pair: &[&[&Child]]| {
        pair[1][0].in_loop.is_some() && pair[0][pair[0].len() - 1].in_loop == pair[1][0].in_loop
    };
    runs.iter().all(|run| run[0].atom.field.is_some_and(|field| seen.insert(field)))
        && !runs.windows(2).any(share_a_loop)
}
