//! The compiled parser, as the macro is given it.
//!
//! A function has *frames*, numbered from 0: the one in which its rule's node starts, and those that
//! it pushes for rules that begin alike. A child waits in a *slot* until it is known which variable
//! it goes to.

use super::{Dispatch, Group, Obstacle};
use crate::automaton::Dfa;
use crate::check::{KindId, RuleId, TokenId};
use crate::decisions::ActionId;
use crate::states::{DotId, Lhs, ResumeId, StateId};
use crate::table::Cell;
use crate::util::Interner;
use crate::views::Count;
use crate::views::values::StackId;

/// The compiled parser.
pub struct Program {
    /// Those of the start rules come first.
    pub functions: Vec<Function>,
    /// Its lexer.
    pub lexer: LexerFunctions,
    /// Whether it makes decisions at run time, for which the driver must know how far it is.
    pub has_forks: bool,
    pub(super) on_tables: Vec<(RuleId, Obstacle)>,
    /// The parts of the tables that it names, by their indices here.
    pub(crate) references: References,
    /// What the tables call each of those.
    pub numbers: Numbers,
}

#[derive(Default)]
pub(crate) struct References {
    pub rows: Interner<StateId>,
    pub resumes: Interner<ResumeId>,
    pub cells: Interner<ActionId>,
    pub columns: Interner<Lhs>,
    /// Where the node ends, whether it has one child, and whether its labels are late.
    pub productions: Interner<(DotId, bool, bool)>,
}

/// The parts of the tables that a program names.
#[derive(Default)]
#[allow(missing_docs, reason = "the tables' own docs say what these are")]
pub struct Numbers {
    pub rows: Vec<u16>,
    pub resumes: Vec<u16>,
    pub cells: Vec<Cell>,
    pub columns: Vec<u16>,
    pub productions: Vec<u16>,
}

/// The compiled lexer.
pub struct LexerFunctions {
    /// Each finds a token that starts with certain bytes.
    pub groups: Vec<Group>,
    /// Each chooses among those by the next byte. The first finds trivia, and the second any other
    /// token that does not depend on the parser.
    pub dispatches: Vec<Dispatch>,
    /// The trivia that a space is by itself unless more trivia could start after it, and the modes
    /// in which that holds.
    pub blank: Option<(TokenId, Vec<usize>)>,
}

/// Parses a node of one rule, or a whole input.
pub struct Function {
    /// The rule.
    pub rule: RuleId,
    /// Whether it parses a whole input.
    pub is_root: bool,
    /// Whether it pushes no frame and asks the tables nothing. Any other has the tables parse its
    /// node once the calls are too deep.
    pub is_leaf: bool,
    /// The first move for each kind of token, with which the tables can parse the node instead.
    pub starts: Vec<(usize, Start)>,
    /// The columns that the node can have.
    pub ends: Vec<usize>,
    /// The first is where it starts. Each way through one ends in a jump, a return or a failure.
    pub blocks: Vec<Vec<Statement>>,
    /// For each block, where its jumps lead.
    pub flow: Dfa,
}

/// A move that pushes a frame.
#[derive(Clone, Copy)]
pub enum Start {
    /// It takes a token, and goes to this row.
    Shift(usize),
    /// It makes an empty node with this production and this column.
    Empty(usize, usize),
}

/// One step of a [`Function`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Statement {
    /// Runs the arm that lists the subject's value, or else the last.
    Match(Subject, Vec<(Vec<usize>, Vec<Statement>)>),
    /// Takes the token for one of this kind. A number past the tokens stands for an empty node.
    Kind(usize),
    /// Gives the latest child this role.
    Place(usize),
    /// Pushes this frame, with this resume.
    Open(usize, usize),
    /// Pops this frame.
    Close(usize),
    /// Notes that empty nodes before the next token lead a node that starts with it.
    Lead,
    /// Takes the token.
    Shift(Shift),
    /// Passes over trivia, unless the parser can take an immediate token that starts there.
    Skip(Option<Immediates>),
    /// Parses a node.
    Call(Call),
    /// Completes the node of a frame.
    Finish(Finish),
    /// Moves a child.
    Store(Source, Target),
    /// Gives an `Option` or a `Vec` its first value.
    Clear(Variable),
    /// Notes the state after an operand in this frame: the only one, or that for the function's
    /// context.
    Operand(usize, Vec<usize>),
    /// Goes on with this arc of the block's flow.
    Jump(usize),
    /// Returns a node, with its value if it has one, and its column.
    Return(Option<Source>, Option<usize>),
    /// The input is wrong.
    Fail,
}

/// What a [`Statement::Match`] goes by.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The kind of token that the function was called with.
    Kind,
    /// The next token, as a dispatch finds it.
    Token {
        /// That dispatch.
        dispatch: usize,
        /// If it may have to ask the tables: the row, or one for each state after an operand.
        rows: Vec<usize>,
        /// The top frame.
        frame: usize,
    },
    /// The gap before the next token.
    Gap,
    /// The state after an operand in this frame.
    Operand(usize),
    /// The column of the node that a call has parsed.
    Column,
    /// The index of one of a decision's leaves.
    Decision(Decision),
}

/// A choice that the next token does not make.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decision {
    /// How it is made without the tables.
    pub look: Look,
    /// The row and the cell from which the tables make it.
    pub site: (usize, usize),
    /// The top frame.
    pub frame: usize,
    /// The name that a soft keyword is read as.
    pub name: Option<TokenId>,
    /// The cells that it can lead to.
    pub leaves: Vec<usize>,
}

/// A look at the tokens after the next.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Look {
    /// It leads to the leaf with this index, or to none.
    Leaf(Option<usize>),
    /// It goes by the token this far ahead. The last arm is for all others.
    Peek(usize, Vec<(Vec<usize>, Look)>),
    /// Only the tables can tell.
    Tables,
}

/// The immediate tokens that may come at some place in a function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Immediates {
    /// The dispatch that finds them.
    pub dispatch: usize,
    /// The row and the top frame, with which it can ask the tables.
    pub site: (usize, usize),
}

/// What is special about taking a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shift {
    /// Nothing.
    Plain,
    /// It may enter or leave a mode.
    ChangesMode,
    /// It is the end of input.
    End,
}

/// A call of a [`Function`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    /// Its index.
    pub function: usize,
    /// For a rule with operators: which of them may take part.
    pub context: usize,
    /// The frame that the node starts in.
    pub frame: usize,
    /// Whether the tables parse the node in its place, since it cannot be compiled.
    pub is_on_tables: bool,
    /// Whether the caller goes on by the node's column.
    pub needs_column: bool,
}

/// The end of a node.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Finish {
    /// The frame that it starts in.
    pub frame: usize,
    /// Its kind.
    pub kind: KindId,
    /// Its production, unless it is a unit node.
    pub production: Option<usize>,
    /// Whether its children's roles are to be put right.
    pub is_late: bool,
    /// What its action takes.
    pub variables: Vec<Variable>,
    /// Where its value comes from.
    pub value: Origin,
}

/// Where a node's value comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    /// It has only its text.
    Text,
    /// It is the one variable.
    Child,
    /// The step for its kind gives it.
    Step,
}

/// The type of a child: that of a stack, or else text.
pub type Sort = Option<StackId>;

/// Where a child is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// It is the latest token or node, and has only its text.
    Text,
    /// It is the latest node, and has a value.
    Value,
    /// In the slot with this number.
    Slot(usize, Sort),
}

/// Where a child goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// Nothing wants it.
    Nowhere,
    /// To the slot with this number.
    Slot(usize, Sort),
    /// To a variable.
    Variable(Variable),
}

/// A label of the node in some frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable {
    /// That frame.
    pub frame: usize,
    /// The label. A child whose value is passed on has none.
    pub field: Option<usize>,
    /// How many children it can have.
    pub count: Count,
    /// Their type.
    pub sort: Sort,
}

impl Function {
    /// Calls `see` with each statement.
    pub fn visit<'a>(&'a self, see: &mut dyn FnMut(&'a Statement)) {
        let mut todo: Vec<_> = self.blocks.iter().flatten().collect();
        while let Some(statement) = todo.pop() {
            see(statement);
            if let Statement::Match(_, arms) = statement {
                todo.extend(arms.iter().flat_map(|arm| &arm.1));
            }
        }
    }
}

impl Statement {
    pub(super) fn visit_mut(block: &mut [Statement], see: &mut dyn FnMut(&mut Statement)) {
        for statement in block {
            see(statement);
            if let Statement::Match(_, arms) = statement {
                arms.iter_mut().for_each(|arm| Statement::visit_mut(&mut arm.1, see));
            }
        }
    }

    /// A match with one arm for all the values that do the same, or that arm alone. Values that
    /// are not listed do as `default` says, or else as the most usual.
    pub(super) fn matching(
        subject: Subject,
        arms: Vec<(Vec<usize>, Vec<Statement>)>,
        default: Option<Vec<Statement>>,
    ) -> Vec<Statement> {
        let mut joined: Vec<(Vec<usize>, Vec<Statement>)> = Vec::new();
        for (values, arm) in arms.into_iter().filter(|it| Some(&it.1) != default.as_ref()) {
            match joined.iter_mut().find(|other| other.1 == arm) {
                Some(other) => other.0.extend(values),
                None => joined.push((values, arm)),
            }
        }
        let most_usual = (0..joined.len()).max_by_key(|&it| joined[it].0.len());
        let default = default.or_else(|| Some(joined.remove(most_usual?).1));
        let default = default.unwrap_or_else(|| vec![Statement::Fail]);
        if joined.is_empty() {
            return default;
        }
        joined.push((Vec::new(), default));
        vec![Statement::Match(subject, joined)]
    }
}
