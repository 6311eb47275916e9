//! Look-ahead in a pattern, as *conditions* on the characters to come.
//!
//! A condition is a decision tree: it holds, or fails, or has a further condition for each character
//! that can be next. Equal trees have the same number.
//!
//! ```text
//! (?!-->)     "-" => ("-" => (">" => fails, else holds), else holds), else holds
//! ```

use super::pattern::Node;
use crate::util::{Budget, Interner, Map, TooLarge};

pub type Condition = usize;

pub const NEVER: Condition = 0;
pub const ALWAYS: Condition = 1;

/// The characters that one pattern does not tell apart are a *column*. The last is the end of input.
pub struct Columns {
    /// By column and set: whether the set has those characters.
    pub members: Vec<Vec<bool>>,
    /// For each column, its *side*: the first column that no word boundary tells from it.
    pub sides: Vec<usize>,
}

/// A condition for each side that the character before can be on. The others are not used.
pub type BySide = Vec<Condition>;

pub struct Conditions<'a> {
    columns: &'a Columns,
    /// By condition: the one that is left after each column. The first two have no entries of use.
    rows: Interner<Vec<Condition>>,
    chosen: Map<[Condition; 3], Condition>,
    pub budget: Budget,
}

impl<'a> Conditions<'a> {
    pub fn new(columns: &'a Columns, budget: Budget) -> Self {
        let mut rows = Interner::default();
        for constant in [NEVER, ALWAYS] {
            rows.intern(vec![constant; columns.sides.len()]);
        }
        Conditions { columns, rows, chosen: Map::default(), budget }
    }

    /// What is left of `condition` after a character of this column.
    pub fn after(&self, condition: Condition, column: usize) -> Condition {
        self.rows[condition][column]
    }

    /// The condition that is `yes` where `test` holds, and else `no`.
    pub fn choose(
        &mut self,
        test: Condition,
        yes: Condition,
        no: Condition,
    ) -> Result<Condition, TooLarge> {
        if test == ALWAYS || yes == no {
            return Ok(yes);
        } else if test == NEVER {
            return Ok(no);
        } else if let Some(&known) = self.chosen.get(&[test, yes, no]) {
            return Ok(known);
        }
        self.budget.spend(self.columns.sides.len())?;
        let mut row = Vec::new();
        for column in 0..self.columns.sides.len() {
            let [test, yes, no] = [test, yes, no].map(|it| self.after(it, column));
            row.push(self.choose(test, yes, no)?);
        }
        Ok(*self.chosen.get_or_insert([test, yes, no], self.rows.intern(row)))
    }

    /// The condition of a look-ahead or a word boundary.
    pub fn of_test(&mut self, test: &Node) -> Result<BySide, TooLarge> {
        self.before(test, vec![ALWAYS; self.columns.sides.len()])
    }

    /// The condition that `node` matches, and that `then` holds after it.
    fn before(&mut self, node: &Node, then: BySide) -> Result<BySide, TooLarge> {
        let Columns { members, sides } = self.columns;
        let (width, never) = (sides.len(), vec![NEVER; sides.len()]);
        self.budget.spend(width)?;
        match node {
            Node::Set(set) => {
                let each =
                    |column: usize| if members[column][*set] { then[sides[column]] } else { NEVER };
                Ok(vec![self.rows.intern((0..width).map(each).collect()); width])
            }
            Node::Sequence(parts) => {
                parts.iter().try_rfold(then, |then, part| self.before(part, then))
            }
            Node::Choice(parts) => parts.iter().try_fold(never, |others, part| {
                let own = self.before(part, then.clone())?;
                self.either(&own, &others)
            }),
            Node::Repeat { inner, least, most, .. } => {
                let most = most.expect("a look-ahead has a bounded length");
                (0..most).rev().try_fold(then.clone(), |rest, done| {
                    let again = self.before(inner, rest)?;
                    if done < *least { Ok(again) } else { self.either(&again, &then) }
                })
            }
            Node::Ahead { inner, is_wanted } => {
                let found = self.of_test(inner)?;
                let [yes, no] = if *is_wanted { [&then, &never] } else { [&never, &then] };
                self.by_side(|this, side| this.choose(found[side], yes[side], no[side]))
            }
            Node::Boundary(set) => self.by_side(|this, side| {
                let differs =
                    |column: usize| usize::from(members[column][*set] != members[side][*set]);
                let test = this.rows.intern((0..width).map(differs).collect());
                this.choose(test, then[side], NEVER)
            }),
            Node::Behind(_) | Node::Group(_) | Node::Backreference => {
                unreachable!("these have been taken out of the pattern")
            }
        }
    }

    fn either(&mut self, one: &BySide, other: &BySide) -> Result<BySide, TooLarge> {
        self.by_side(|this, side| this.choose(one[side], ALWAYS, other[side]))
    }

    fn by_side(
        &mut self,
        mut each: impl FnMut(&mut Self, usize) -> Result<Condition, TooLarge>,
    ) -> Result<BySide, TooLarge> {
        let sides = self.columns.sides.iter().enumerate();
        sides
            .map(|(column, &side)| if column == side { each(self, side) } else { Ok(NEVER) })
            .collect()
    }
}
