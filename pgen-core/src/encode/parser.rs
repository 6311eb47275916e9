//! The parser's tables.
//!
//! Most nodes have one child, and finishing them only changes the state. A row therefore stands for
//! a state together with its *shortcuts*, some of the gotos of the top frame,
//! and its cells lead straight past such nodes to the first move that does any work.

use super::comb::Comb;
use super::tree::TreeTables;
use super::{check_size, narrow, orders};
use crate::check::TokenId;
use crate::compiled::{Numbers, Program, References};
use crate::decisions::{Action, ActionId, Question};
use crate::pushdown::Pushdown;
use crate::states::{Goto, Graph, Item, Lhs, Move, Rank, ResumeId, StateId};
use crate::table::{self, Cell, Fork, NONE, Op, PlanStep, Rival, Sections, Spelling, Step, kind};
use crate::util::{Interner, Map, TooLarge};

const FAIL: Step = Step { op: Op::FAIL, discard: 0, resume: 0, role: 0, detail: 0 };

/// Which of a frame's gotos its rows take. The more, the faster the parser and the more rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Shortcuts {
    /// All gotos.
    All,
    /// The gotos that all frames which wait for the same rules have in common, and those of exits.
    Shared,
    /// None, and plain shifts are listed like other steps: the last resort of a huge grammar.
    None,
}

/// Past this many cells, [`Shortcuts::All`] costs more in build time and cache than it gains.
const CELLS_WITH_ALL_SHORTCUTS: usize = 400_000;

/// A shorter stride would cost more in [`table::Tables::resume_orders`] than it saves.
const LEAST_GOTO_STRIDE: usize = 3;

/// Fills in the parser's sections but for the cells, and returns those: by row, then by token.
pub fn encode<'g>(
    pushdown: &'g Pushdown<'g>,
    tree: &mut TreeTables<'g>,
    reach: Shortcuts,
    program: Option<&mut Program>,
    sections: &mut Sections,
) -> Result<Vec<Vec<Cell>>, TooLarge> {
    let graph = &pushdown.graph;
    let (rows, resumes, shortcuts, steps, branches, columns, shortcuts_of) = Default::default();
    let mut encoder = Encoder {
        pushdown,
        graph,
        tree,
        reach,
        rows,
        resumes,
        shortcuts,
        steps,
        least_plain_shift: u16::MAX,
        branches,
        spellings: Interner::default(),
        forks: Interner::default(),
        columns,
        cells: vec![Vec::new(); pushdown.decided.actions.len()],
        shortcuts_of,
        row_of: Map::default(),
        last_shortcut: vec![(usize::MAX, None); pushdown.decided.actions.len()],
    };
    encoder.steps.intern(FAIL);
    encoder.steps.intern(Step { op: Op::BUNDLE, ..FAIL });
    sections.starts =
        graph.starts.iter().map(|&state| encoder.row(state, None)).collect::<Result<_, _>>()?;
    let mut numbers =
        program.as_ref().map_or(Ok(Numbers::default()), |it| encoder.number(&it.references))?;

    let tokens = graph.grammar.significant;
    let (mut rows, mut gotos, mut plans) = (Vec::new(), Vec::new(), Interner::default());
    sections.plans.clear();
    while rows.len() < encoder.rows.len() || gotos.len() < encoder.resumes.len() {
        if let Some(row) = encoder.rows.get(rows.len()).cloned() {
            let cells = encoder.rows.len() * tokens;
            if reach == Shortcuts::All && cells > CELLS_WITH_ALL_SHORTCUTS {
                return Err(TooLarge);
            }
            check_size(cells)?;
            rows.push(encoder.cells_of(&row, tokens)?);
            sections.plans.push(plans.intern(encoder.plan_of(&row)?) as u32);
        } else {
            gotos.push(encoder.gotos_of(encoder.resumes[gotos.len()])?);
        }
    }

    sections.plan_steps.clear();
    let mut starts = Vec::new();
    for plan in plans.iter() {
        starts.push(sections.plan_steps.len() as u32);
        sections.plan_steps.extend(plan);
    }
    sections.plans.iter_mut().for_each(|plan| *plan = starts[*plan as usize]);
    let resumes = lay_out_gotos(gotos, &encoder.columns, sections)?;
    if !encoder.forks.is_empty() {
        let state = |row: &Row| if let Row::State(state, _) = *row { Some(state) } else { None };
        let resumes = resumes.iter().copied().zip(encoder.resumes.iter().map(|it| it.0));
        let (rows, threads) = (encoder.rows.iter().map(state), encoder.tree.threads.as_mut());
        orders::encode(graph, threads, rows, resumes, &encoder.columns, sections)?;
        list_forks(&encoder.forks, sections);
    }
    sections.spellings = encoder.spellings.into_vec();
    sections.steps = encoder.steps.into_vec();
    let pushes = sections.steps.iter_mut().filter(|step| matches!(step.op, Op::OPEN | Op::EMPTY));
    for resume in pushes.map(|step| &mut step.resume).chain(&mut numbers.resumes) {
        *resume = resumes[usize::from(*resume % Step::NESTS)] | *resume & Step::NESTS;
    }
    if let Some(program) = program {
        program.numbers = numbers;
    }
    sections.branches = encoder.branches.concat();
    let tests_gaps = sections.steps.iter().any(|step| step.tests_gap());
    sections.header.is_varied = (tests_gaps || reach != Shortcuts::All).into();
    sections.header.rows = narrow(rows.len())?;
    Ok(rows)
}

/// A number for [`Step::resume`].
fn below_nests(number: usize) -> Result<u16, TooLarge> {
    Some(narrow(number)?).filter(|&it| it < Step::NESTS).ok_or(TooLarge)
}

/// Overlays the resumes' gotos, and returns for each the number that leads to them.
fn lay_out_gotos(
    gotos: Vec<Vec<(Lhs, table::Goto)>>,
    columns: &Interner<Lhs>,
    sections: &mut Sections,
) -> Result<Vec<u16>, TooLarge> {
    check_size(gotos.len() * columns.len())?;
    // The stride is wide enough for the numbers to fit in a step even if no rows overlap.
    let numbers_for_each = usize::from(Step::NESTS) / gotos.len().max(1);
    let stride = columns.len().div_ceil(numbers_for_each).max(LEAST_GOTO_STRIDE);
    let (mut comb, mut numbers) = (Comb::new(columns.len(), stride), Vec::new());
    for gotos in gotos {
        let in_use = gotos.iter().filter_map(|(lhs, goto)| Some((columns.find(lhs)?, *goto)));
        numbers.push((comb.add(&in_use.collect::<Vec<_>>()) / stride) as u16);
    }
    sections.gotos = comb.into_vec(table::Goto { next: 0, discard: 0 });
    sections.header.goto_stride = narrow(stride)?;
    Ok(numbers)
}

/// Lists the forks. The first in the list has no rivals, and only says whether any other has a
/// favourite.
fn list_forks(forks: &[(Vec<Rival>, bool, bool)], sections: &mut Sections) {
    let summary = (Vec::new(), forks.iter().any(|fork| fork.1), false);
    (sections.forks, sections.rivals) = Default::default();
    for (rivals, has_favourite, dangles) in [&summary].into_iter().chain(forks) {
        let (first, count) = (sections.rivals.len() as u32, rivals.len() as u16);
        let (has_favourite, dangles) = ((*has_favourite).into(), (*dangles).into());
        sections.forks.push(Fork { first, count, has_favourite, dangles });
        sections.rivals.extend(rivals);
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Row {
    /// A state, and what its shortcuts change: a token, its action, and the frames to go first.
    State(StateId, Vec<(TokenId, ActionId, u8)>),
    /// The branches of an [`Action::Peek`].
    Peek(ActionId),
}

struct Encoder<'a, 'g> {
    pushdown: &'a Pushdown<'g>,
    graph: &'a Graph<'g>,
    tree: &'a mut TreeTables<'g>,
    reach: Shortcuts,
    rows: Interner<Row>,
    /// By state and shortcuts. Many differ only in shortcuts that the state never takes.
    row_of: Map<(StateId, Option<usize>), u16>,
    /// Each with whether it is for a frame that the compiled parser has pushed. The gotos of those
    /// take no shortcuts, so that the driver can stop after any node.
    resumes: Interner<(ResumeId, bool)>,
    columns: Interner<Lhs>,
    /// Each list is in order.
    shortcuts: Interner<Vec<(Lhs, Goto)>>,
    shortcuts_of: Map<ResumeId, usize>,
    /// By action: the shortcuts that it was last looked up in, and the result. Each row asks that
    /// for many tokens.
    last_shortcut: Vec<(usize, Option<Goto>)>,
    steps: Interner<Step>,
    /// The steps are numbered upwards and the plain shifts downwards, and they must not meet.
    least_plain_shift: u16,
    branches: Interner<[Cell; 2]>,
    spellings: Interner<Spelling>,
    forks: Interner<(Vec<Rival>, bool, bool)>,
    /// By action: its cells so far, each with how many frames are to go before it.
    cells: Vec<Vec<(u8, Cell)>>,
}

impl Encoder<'_, '_> {
    /// Puts in the tables what the compiled parser names.
    fn number(&mut self, references: &References) -> Result<Numbers, TooLarge> {
        fn each<T: Copy, N>(
            all: &[T],
            number: impl FnMut(T) -> Result<N, TooLarge>,
        ) -> Result<Vec<N>, TooLarge> {
            all.iter().copied().map(number).collect()
        }
        Ok(Numbers {
            rows: each(&references.rows, |state| self.row(state, None))?,
            resumes: each(&references.resumes, |resume| self.resume(resume, true))?,
            cells: each(&references.cells, |action| self.cell(action, 0))?,
            columns: each(&references.columns, |lhs| narrow(self.columns.intern(lhs)))?,
            productions: each(&references.productions, |(dot, is_unary, late)| {
                self.tree.production(Item { is_unary, late, ..Item::at(dot) })
            })?,
        })
    }

    fn cells_of(&mut self, row: &Row, tokens: usize) -> Result<Vec<Cell>, TooLarge> {
        let decided = &self.pushdown.decided;
        let mut cells = vec![Cell { step: 0, next: 0 }; tokens];
        match *row {
            Row::State(state, ref changes) => {
                let mut changes = changes.iter().peekable();
                for (token, cell) in cells.iter_mut().enumerate() {
                    let action = decided.of_state[state][token] as ActionId;
                    if let Some(&(_, action, discard)) = changes.next_if(|it| it.0 == token) {
                        *cell = self.cell(action, discard)?;
                    } else if action != 0 {
                        *cell = self.cell(action, 0)?;
                    }
                }
            }
            Row::Peek(action) => {
                if let Action::Peek { branches, fork, .. } = &decided.actions[action] {
                    cells[usize::from(kind::INVALID)] = self.cell(*fork, 0)?;
                    for &(token, action) in branches {
                        cells[token] = self.cell(action, 0)?;
                    }
                }
            }
        }
        Ok(cells)
    }

    /// The cells of `state` that the shortcuts change.
    fn changes(&mut self, state: StateId, shortcuts: usize) -> Vec<(TokenId, ActionId, u8)> {
        let own = &self.pushdown.decided.of_state[state][..self.graph.grammar.significant];
        let mut changes = Vec::new();
        for (token, &own) in own.iter().enumerate().filter(|(_, own)| **own != 0) {
            let (action, discard) = self.first_real_action(own as ActionId, shortcuts, token);
            if (action, discard) != (own as ActionId, 0) {
                changes.push((token, action, discard));
            }
        }
        changes
    }

    /// Follows the shortcuts. Returns the action that they lead to, and the frames to go before it.
    fn first_real_action(
        &mut self,
        mut action: ActionId,
        shortcuts: usize,
        token: TokenId,
    ) -> (ActionId, u8) {
        let decided = &self.pushdown.decided;
        while let Some(goto) = self.shortcut(action, shortcuts) {
            let next = decided.of_state[goto.state][token] as ActionId;
            match decided.actions[next] {
                _ if goto.discard == 0 => action = next,
                Action::Move(_) | Action::Fail => return (next, goto.discard),
                _ => break,
            }
        }
        (action, 0)
    }

    /// The shortcut past the unit node that `action` finishes, if there is one among `shortcuts`.
    fn shortcut(&mut self, action: ActionId, shortcuts: usize) -> Option<Goto> {
        let (known, list) = (&mut self.last_shortcut[action], &self.shortcuts[shortcuts]);
        if known.0 != shortcuts {
            let Action::Move(Move::Finish(item)) = self.pushdown.decided.actions[action] else {
                return None;
            };
            let at = list.binary_search_by_key(&self.graph.lhs_of(item), |it| it.0).ok();
            *known = (shortcuts, at.filter(|_| self.graph.is_unit(item)).map(|at| list[at].1));
        }
        known.1
    }

    fn cell(&mut self, action: ActionId, discard: u8) -> Result<Cell, TooLarge> {
        if let Some(&(_, cell)) = self.cells[action].iter().find(|known| known.0 == discard) {
            return Ok(cell);
        }
        let (step, next) = match self.pushdown.decided.actions[action] {
            Action::Fail => (FAIL, 0),
            Action::Move(each) => self.step(each, discard)?,
            Action::Retag(token) => (Step { op: Op::RETAG, ..FAIL }, token),
            Action::Peek { distance, .. } => (
                Step { op: Op::PEEK, detail: distance as u16, ..FAIL },
                self.rows.intern(Row::Peek(action)),
            ),
            Action::Fork { ref rivals, has_favourite, dangles } => {
                let mut own = Vec::new();
                for &(action, penalty) in rivals {
                    own.push(Rival { cell: self.cell(action, 0)?, penalty });
                }
                let fork = 1 + self.forks.intern((own, has_favourite, dangles));
                (Step { op: Op::FORK, ..FAIL }, fork)
            }
            Action::Ask { .. } => return self.questions(action),
        };
        let cell = self.intern_cell(step, next)?;
        self.cells[action].push((discard, cell));
        Ok(cell)
    }

    /// The cell for a chain of questions, each asked if the one before says no.
    fn questions(&mut self, mut action: ActionId) -> Result<Cell, TooLarge> {
        let mut chain = Vec::new();
        while let Action::Ask { question, yes, no } = self.pushdown.decided.actions[action] {
            chain.push((question, yes));
            action = no;
        }
        let mut cell = self.cell(action, 0)?;
        for (question, yes) in chain.into_iter().rev() {
            let pair = [cell, self.cell(yes, 0)?];
            let pair = self.branches.intern(pair);
            let (op, detail) = match question {
                Question::Function(guard) => (Op::ASK, guard),
                Question::Test(test) => (Op::TEST, test),
                Question::Spelling(keyword, name) => {
                    let spelling = Spelling { keyword: keyword as u16, name: name as u16 };
                    (Op::ASK, self.graph.grammar.guards.len() + self.spellings.intern(spelling))
                }
            };
            let role =
                if op == Op::TEST { self.graph.grammar.tests[detail].what.gap() } else { None };
            let role = role.map_or(0, u16::from);
            cell = self.intern_cell(Step { op, role, detail: narrow(detail)?, ..FAIL }, pair)?;
        }
        Ok(cell)
    }

    fn intern_cell(&mut self, step: Step, next: usize) -> Result<Cell, TooLarge> {
        let step = if self.reach != Shortcuts::None && step == Step::plain_shift(step.role) {
            self.least_plain_shift = self.least_plain_shift.min(!step.role);
            !step.role
        } else {
            narrow(self.steps.intern(step))?
        };
        if self.steps.len() > self.least_plain_shift.into() {
            return Err(TooLarge);
        }
        Ok(Cell { step, next: narrow(next)? })
    }

    fn step(&mut self, each: Move, discard: u8) -> Result<(Step, usize), TooLarge> {
        let graph = self.graph;
        let leave = |op, more: u8, role| {
            Ok(Step { op, discard: discard + more, role: narrow(role)?, ..FAIL })
        };
        Ok(match each {
            Move::Shift { pop, resume, target, label, takers } => {
                let detail = label.map_or(NONE, |label| self.tree.label_name(label));
                let mut step = Step { detail, ..leave(Op::SHIFT, pop.discard, pop.role)? };
                if self.tree.threads.is_some() {
                    step.resume = below_nests(takers)?;
                }
                let Some(resume) = resume else {
                    return Ok((step, self.row(target, None)?.into()));
                };
                let goto = self.graph.past_idle_states(resume, Goto { state: target, discard: 0 });
                match goto.discard {
                    0 => (step.op, step.resume) = (Op::OPEN, self.resume(resume, false)?),
                    frames => step.discard += frames - 1,
                }
                (step, self.row(goto.state, Some(resume))?.into())
            }
            Move::Empty { pop, resume, machine, end } => {
                let rank = Rank::starting(graph.machines.dots[end].end_rank);
                let step = Step {
                    detail: self.tree.production(Item { rank, ..Item::at(end) })?,
                    resume: self.resume(resume, false)?,
                    ..leave(Op::EMPTY, pop.discard, pop.role)?
                };
                (step, self.columns.intern(Lhs::plain(machine)))
            }
            Move::Finish(item) if graph.is_root(item) => {
                (leave(Op::ACCEPT, item.origin, item.role)?, 0)
            }
            Move::Finish(item) => {
                let step = if graph.is_unit(item) {
                    leave(Op::RETURN, 0, 0)?
                } else {
                    let op = if item.late { Op::RELABEL } else { Op::FINISH };
                    let detail = self.tree.production(item)?;
                    Step { detail, ..leave(op, item.origin, item.role)? }
                };
                (step, self.columns.intern(graph.lhs_of(item)))
            }
        })
    }

    fn resume(&mut self, resume: ResumeId, is_plain: bool) -> Result<u16, TooLarge> {
        let nests = if self.graph.nests(resume) { Step::NESTS } else { 0 };
        Ok(below_nests(self.resumes.intern((resume, is_plain)))? | nests)
    }

    /// The row for `state`, which has just been reached from a frame with `resume`.
    fn row(&mut self, state: StateId, resume: Option<ResumeId>) -> Result<u16, TooLarge> {
        let graph = self.graph;
        let ends_unit = |&other: &Move| matches!(other, Move::Finish(it) if graph.is_unit(it));
        let has_use =
            self.reach != Shortcuts::None && graph.moves[state].others.iter().any(ends_unit);
        let shortcuts = resume.filter(|_| has_use).map(|resume| self.shortcuts_of(resume));
        if let Some(&known) = self.row_of.get(&(state, shortcuts)) {
            return Ok(known);
        }
        let changes = shortcuts.map_or(Vec::new(), |shortcuts| self.changes(state, shortcuts));
        let row = narrow(self.rows.intern(Row::State(state, changes)))?;
        Ok(*self.row_of.get_or_insert((state, shortcuts), row))
    }

    fn shortcuts_of(&mut self, resume: ResumeId) -> usize {
        if let Some(&known) = self.shortcuts_of.get(&resume) {
            return known;
        }
        let graph = self.graph;
        let gotos = graph.gotos[resume]
            .iter()
            .map(|(&lhs, &goto)| (lhs, self.graph.past_idle_states(resume, goto)));
        let shared = gotos.filter(|&(lhs, goto)| {
            let is_inner = goto.discard == 0
                && graph.states[goto.state].items.iter().all(|item| item.origin == 0);
            self.reach == Shortcuts::All || is_inner || graph.machines.all[lhs.machine].is_exit()
        });
        let shortcuts = self.shortcuts.intern(shared.collect::<Map<_, _>>().into_sorted());
        *self.shortcuts_of.get_or_insert(resume, shortcuts)
    }

    fn gotos_of(
        &mut self,
        (resume, is_plain): (ResumeId, bool),
    ) -> Result<Vec<(Lhs, table::Goto)>, TooLarge> {
        let mut gotos = Vec::new();
        for (&lhs, &goto) in self.graph.gotos[resume].iter() {
            let resume = Some(resume).filter(|_| !is_plain);
            let Goto { state, discard } =
                resume.map_or(goto, |it| self.graph.past_idle_states(it, goto));
            let next = self.row(state, resume)?;
            gotos.push((lhs, table::Goto { next, discard: discard.into() }));
        }
        Ok(gotos)
    }

    fn plan_of(&mut self, row: &Row) -> Result<Vec<PlanStep>, TooLarge> {
        let &Row::State(state, _) = row else { return Ok(Vec::new()) };
        let plan = &self.pushdown.plans[state];
        let mut steps = Vec::new();
        for &(each, token) in plan {
            let (step, next) = self.step(each, 0)?;
            let last = (steps.len() + 1 == plan.len()).into();
            steps.push(PlanStep { cell: self.intern_cell(step, next)?, kind: token as u16, last });
        }
        Ok(steps)
    }
}
