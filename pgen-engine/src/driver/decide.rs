//! What the driver does where the tables have rivals.

use alloc::vec::Vec;

use pgen_tables::{Cell, Fork, Op, Penalty, Rival, kind};

use super::explore::{Doubt, Origin, Progress, last_child};
use super::outlook::Verdict;
use super::{Driver, Hope, Stack, Stop, branch};
use crate::lexer::Terminal;

impl<S: Stack> Driver<S> {
    /// The rival to take at the fork in `cell`, for the first of `terminals` as one of this kind.
    #[inline(never)]
    pub(super) fn rival(
        &mut self,
        cell: Cell,
        kind: u16,
        terminals: &[Terminal],
    ) -> Result<Cell, Stop> {
        let rival = self.choose_rival(cell, kind, terminals)?;
        let spoils_hope = self.is_hoping() && rival.penalty.weight >= Penalty::EXCEEDS_BOUND.weight;
        if spoils_hope { Err(Stop::Failed) } else { Ok(rival.cell) }
    }

    /// Whether it has taken a favourite for the next terminal. One that ends a node is preferred
    /// only if that terminal then neither exceeds a bound nor is read as a name.
    pub(super) fn is_hoping(&self) -> bool {
        self.hope == Hope::Used(self.taken)
    }

    fn choose_rival(
        &mut self,
        cell: Cell,
        kind: u16,
        terminals: &[Terminal],
    ) -> Result<Rival, Stop> {
        let (tables, fork) = (self.tables, self.tables.forks.get(cell.next.into()));
        if !self.is_replaying() {
            if !self.is_exploring() {
                if self.hope != Hope::None && fork.has_favourite == 1 {
                    self.hope = Hope::Used(self.taken);
                    return Ok(tables.rival(fork, 0));
                }
                if !self.is_supposing
                    && let Some(only) = self.only_rival(fork, kind, terminals)
                {
                    return Ok(only);
                }
                let Driver { row, last_kind, taken, max_depth, .. } = *self;
                let origin = Origin { row, cell, kind, last_kind, taken, max_depth };
                let new = self.new_explorer.expect("a grammar with forks has an explorer");
                self.explorer.get_or_insert_with(new.0).start(tables, &self.stack, origin);
            }
            match self.explore(terminals) {
                Progress::Decided if self.doubt().is_some() => return Err(Stop::Ambiguous),
                Progress::Decided => {}
                Progress::Hungry | Progress::Waits => return Err(Stop::Undecided),
                Progress::Asks(guard) => return Err(Stop::Asks(guard)),
                // The driver follows some reading as far as the wrong terminal, and fails there.
                Progress::Stuck => self.settle_anyhow(),
                Progress::TooComplex => return Err(Stop::TooComplex),
            }
        }
        // Only a function that changes its mind leads to a fork that has no such rival.
        let choice = self.explorer.as_mut().and_then(|explorer| explorer.choices.pop());
        Ok(tables.rival(fork, choice.filter(|&it| it < fork.count).ok_or(Stop::Failed)?))
    }

    /// The one rival that the real stack may let take the first of `terminals`, if there is just
    /// one. That settles most forks, for far less than it costs to start exploring.
    fn only_rival(&self, fork: Fork, kind: u16, terminals: &[Terminal]) -> Option<Rival> {
        let is_out = |&Rival { cell, .. }: &Rival| {
            self.outlook().is_some_and(|it| it.along(cell, kind, terminals) == Verdict::Refuses)
        };
        let rivals = (0..fork.count).map(|index| self.tables.rival(fork, index));
        let mut left = rivals.filter(|rival| !is_out(rival));
        left.next().filter(|_| left.next().is_none())
    }

    /// Goes on with the decision at hand without making any move. `terminals` start at its fork.
    pub fn explore(&mut self, terminals: &[Terminal]) -> Progress {
        match &mut self.explorer {
            Some(explorer) if explorer.is_exploring() => {
                explorer.advance(self.tables, &self.stack, terminals, self.is_supposing)
            }
            _ => Progress::Decided,
        }
    }

    /// Whether the last of `terminals` could be taken, if that is quick to tell. It takes none of
    /// them.
    pub fn would_take_last(&mut self, terminals: &[Terminal]) -> Option<bool> {
        match (&mut self.explorer, terminals) {
            (Some(explorer), _) if explorer.is_exploring() => {
                explorer.try_last(self.tables, &self.stack, terminals)
            }
            (_, [only]) if self.held.is_none() => {
                let cell = self.tables.cell(self.row.into(), only.kind);
                let verdict = self.outlook()?.along(cell, only.kind, terminals);
                (verdict != Verdict::Unknown).then_some(verdict != Verdict::Refuses)
            }
            _ => None,
        }
    }

    /// Must be called before each empty node that the tables choose.
    #[inline(never)]
    pub(super) fn before_empty_node(&mut self) {
        self.retreat = None;
        let info = self.tables.row_infos.try_get(self.row.into()).filter(|it| it.is_fresh == 1);
        if let Some(symbol) = info.and_then(|info| last_child(self.tables, info, self.last_kind))
            && let Some(new) = self.new_explorer
        {
            let explorer = self.explorer.get_or_insert_with(new.0);
            explorer.note_first_child(self.taken, self.stack.height(), symbol);
        }
    }

    /// Must be called for each frame that is pushed with no terminal of the input.
    pub(super) fn count_frame(&mut self) {
        self.explorer.iter_mut().for_each(|explorer| explorer.count_frame());
    }

    /// Whether it stands at a fork with several readings left.
    pub fn is_exploring(&self) -> bool {
        self.explorer.as_ref().is_some_and(|explorer| explorer.is_exploring())
    }

    /// Whether it follows a reading that has been chosen.
    pub fn is_replaying(&self) -> bool {
        self.explorer.as_ref().is_some_and(|explorer| !explorer.choices.is_empty())
    }

    /// Ends the decision at hand in favour of some reading that is left.
    pub fn settle_anyhow(&mut self) {
        if let Some(explorer) = self.explorer.as_mut().filter(|it| it.is_exploring()) {
            explorer.settle();
        }
    }

    /// Ends the decision at hand, and follows no more of the reading that was chosen.
    pub fn forget_decision(&mut self) {
        self.explorer.iter_mut().for_each(|explorer| explorer.give_up());
    }

    /// After [`Stop::Asks`], how many terminals after the next one the function is asked at.
    pub fn ahead(&self) -> usize {
        self.explorer.as_ref().filter(|it| it.is_exploring()).map_or(0, |explorer| explorer.ahead)
    }

    /// After [`Stop::Ambiguous`], where the trees part.
    pub fn doubt(&self) -> Option<Doubt> {
        self.explorer.as_ref()?.doubt
    }

    /// How many moves its decisions have taken, and what it costs to clone the one at hand.
    pub fn decision_costs(&self) -> (usize, usize) {
        self.explorer.as_ref().map_or((0, 0), |explorer| (explorer.work, explorer.size()))
    }

    /// Goes on after [`Stop::Asks`].
    pub fn answer(&mut self, guard: u16, yes: bool) {
        match (&mut self.explorer, &mut self.held) {
            (Some(explorer), _) if explorer.is_exploring() => explorer.answer(guard, yes),
            (_, Some((cell, _))) => {
                *cell = branch(self.tables, *cell, yes);
            }
            _ => {}
        }
    }

    /// After [`Stop::Undecided`], the cells that the terminals yet to come could lead to.
    pub fn options(&self) -> Vec<Cell> {
        let mut options: Vec<Cell> = Vec::new();
        let Some((peek, _)) = self.held else { return options };
        match self.tables.step(peek).op {
            Op::PEEK => {}
            Op::TEST => return [false, true].map(|found| branch(self.tables, peek, found)).into(),
            _ => return options,
        }
        // If there is a fork that the peek spares, it stands for them all.
        let fork = self.tables.cell(peek.next.into(), kind::INVALID);
        if fork.step != 0 {
            return alloc::vec![fork];
        }
        for kind in 0..self.tables.header().significant {
            let cell = self.tables.cell(peek.next.into(), kind);
            options.extend((cell.step != 0 && !options.contains(&cell)).then_some(cell));
        }
        options
    }

    /// Goes on with one of the [`Driver::options`], or gives the next terminal up.
    pub fn choose(&mut self, option: Option<Cell>) {
        self.held = self.held.zip(option).map(|((_, kind), cell)| (cell, kind));
        self.forget_decision();
    }

    /// Whether it has taken or given up every terminal that it has looked at.
    pub fn is_settled(&self) -> bool {
        self.held.is_none()
    }
}
