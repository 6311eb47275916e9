//! What the driver does where the tables have rivals.

use alloc::vec::Vec;

use pgen_tables::{Cell, Op, Penalty};

use super::explore::{Doubt, last_child};
use super::outlook::{Outlook, Verdict};
use super::{Driver, Probe, Site, Speculation, Stack, Stop, branch};
use crate::lexer::{AS_KEYWORD, Origin, Terminal};

/// So many moves end an operand and its statement. Without a limit on its outlook, each contextual
/// token in a long chain would follow all of the chain.
const SOON: usize = 24;

impl<S: Stack> Driver<S> {
    /// The way to go on at `cell`, for the first of `terminals` as one of this kind. The cell is a
    /// fork, or a test whose answer is to be supposed.
    #[inline(never)]
    pub(super) fn decide(
        &mut self,
        cell: Cell,
        kind: u16,
        terminals: &[Terminal],
    ) -> Result<Cell, Stop> {
        let tables = self.tables;
        if tables.step(cell).op == Op::TEST {
            return Ok(branch(tables, cell, self.next_choice(cell, kind, terminals)? == 1));
        }
        let fork = tables.forks.get(cell.next.into());
        let is_idle = !self.is_replaying() && !self.is_exploring();
        let rival = if is_idle && self.speculation != Speculation::None && fork.has_favourite == 1 {
            self.speculation = Speculation::Used(self.taken);
            tables.rival(fork, 0)
        } else if is_idle
            && self.may_predict
            && let Some(forking) = self.forking
            && let Some(only) = (forking.predict)(self.site(), fork, kind, terminals)
        {
            tables.rival(fork, only)
        } else {
            // Only a function that changes its mind leads to a fork that has no such rival.
            let choice =
                Some(self.next_choice(cell, kind, terminals)?).filter(|&it| it < fork.count);
            tables.rival(fork, choice.ok_or(Stop::Failed)?)
        };
        let is_heavy = rival.penalty.weight >= Penalty::EXCEEDS_BOUND.weight;
        if is_heavy && self.is_speculating() { Err(Stop::Failed) } else { Ok(rival.cell) }
    }

    /// Whether it has taken a favourite for the next terminal. One that ends a node is preferred
    /// only if that terminal then neither exceeds a bound nor is read as a name.
    pub(super) fn is_speculating(&self) -> bool {
        self.speculation == Speculation::Used(self.taken)
    }

    /// The explorer's choice at `cell`.
    #[inline]
    fn next_choice(&mut self, cell: Cell, kind: u16, terminals: &[Terminal]) -> Result<u16, Stop> {
        if !self.is_replaying() {
            if !self.is_exploring() {
                let forking = self.forking.expect("a grammar that decides has an explorer");
                let mut explorer = self.explorer.take().unwrap_or_else(forking.new_explorer);
                explorer.start(Site { held: Some((cell, kind)), ..self.site() });
                self.explorer = Some(explorer);
            }
            match self.explore(terminals) {
                // The driver follows some reading as far as the wrong terminal, and fails there.
                Err(Stop::Failed) => {
                    self.doomed_at.get_or_insert(self.taken);
                    self.settle_anyhow();
                }
                Err(Stop::Hungry) if self.is_supposing => self.settle_anyhow(),
                Err(Stop::Hungry) => return Err(Stop::Undecided),
                other => other?,
            }
        }
        self.explorer.as_mut().and_then(|explorer| explorer.choices.pop()).ok_or(Stop::Failed)
    }

    /// Goes on with the decision at hand without making any move. `terminals` start at its fork.
    ///
    /// # Errors
    ///
    /// Why it has no choices yet, or why those that it has may not lead to the one best tree.
    #[inline]
    pub fn explore(&mut self, terminals: &[Terminal]) -> Result<(), Stop> {
        let Some(mut explorer) = self.explorer.take_if(|it| it.is_exploring()) else {
            return Ok(());
        };
        let result = explorer.advance(self.site(), terminals, self.is_supposing);
        self.explorer = Some(explorer);
        result
    }

    /// Whether a token of this kind and gap could come after `terminals`. It takes none of them.
    /// `ask` tells what a function says before some of them, if it can.
    pub fn can_take(
        &mut self,
        terminals: &mut Vec<Terminal>,
        kind: u16,
        gap: u8,
        ask: &dyn Fn(u16, &[Terminal]) -> Option<bool>,
    ) -> bool {
        let known = terminals.len();
        let origin = if kind & AS_KEYWORD == 0 { Origin::LEXER } else { Origin::SUPPOSED };
        terminals.push(Terminal { gap, origin, ..Terminal::new(kind & !AS_KEYWORD, 0) });
        let answer = self.would_take_last(terminals).unwrap_or_else(|| {
            let ask = &mut |question, at| ask(question, terminals.get(at..known)?);
            Probe::new(self, ask).takes(terminals, None).is_ok()
        });
        terminals.pop();
        answer
    }

    /// Whether the last of `terminals` could be taken, if that is quick to tell.
    fn would_take_last(&mut self, terminals: &[Terminal]) -> Option<bool> {
        if let Some(mut explorer) = self.explorer.take_if(|it| it.is_exploring()) {
            let answer = explorer.try_last(self.site(), terminals);
            self.explorer = Some(explorer);
            return answer;
        }
        let verdict =
            self.is_settled().then(|| Outlook::new(self.site(), SOON).of_all(terminals))?;
        (verdict != Verdict::Unknown).then_some(verdict != Verdict::Refuses)
    }

    /// Must be called before each empty node that the tables choose.
    #[inline(never)]
    pub(super) fn before_empty_node(&mut self) {
        self.retreat = None;
        let info = self.tables.row_infos.try_get(self.row.into()).filter(|it| it.is_fresh == 1);
        if let Some(symbol) = info.and_then(|info| last_child(self.tables, info, self.last_kind))
            && let Some(forking) = self.forking
        {
            let explorer = self.explorer.get_or_insert_with(forking.new_explorer);
            explorer.note_first_child(self.taken, self.stack.height(), symbol);
        }
    }

    /// Must be called for each frame that is pushed with no terminal of the input.
    pub(super) fn count_frame(&mut self) {
        self.explorer.iter_mut().for_each(|explorer| explorer.count_frame());
    }

    /// Must be called when it is given another stack.
    pub(crate) fn forget_frames(&mut self) {
        self.explorer.iter_mut().for_each(|explorer| explorer.forget_frames());
    }

    /// Whether it stands at a fork with several readings left.
    pub fn is_exploring(&self) -> bool {
        self.explorer.as_ref().is_some_and(|explorer| explorer.is_exploring())
    }

    /// Whether it follows a reading that has been chosen.
    pub(crate) fn is_replaying(&self) -> bool {
        self.explorer.as_ref().is_some_and(|explorer| !explorer.choices.is_empty())
    }

    /// Ends the decision at hand in favour of some reading that is left.
    pub fn settle_anyhow(&mut self) {
        self.explorer.iter_mut().for_each(|explorer| explorer.settle());
    }

    /// Ends the decision at hand, and follows no more of the reading that was chosen.
    pub fn forget_decision(&mut self) {
        self.settle_anyhow();
        self.explorer.iter_mut().for_each(|explorer| explorer.choices.clear());
    }

    /// Forgets all that it has made of the next terminal, so that another can take its place.
    pub fn give_up_terminal(&mut self) {
        self.held = None;
        self.forget_decision();
    }

    /// How many terminals the decision at hand has read, which the driver has yet to take.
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
    pub(super) fn answer(&mut self, question: u16, yes: bool) {
        match (&mut self.explorer, &mut self.held) {
            (Some(explorer), _) if explorer.is_exploring() => explorer.answer(question, yes),
            (_, Some((cell, _))) => *cell = branch(self.tables, *cell, yes),
            _ => debug_assert!(false, "the driver has asked nothing"),
        }
    }

    /// Whether it has taken or given up every terminal that it has looked at.
    pub fn is_settled(&self) -> bool {
        self.held.is_none()
    }
}
