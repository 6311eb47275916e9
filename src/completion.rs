//! What could be typed at a cursor.

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use super::grammar::Grammar;
use pgen_engine::recovery;

/// What [`Parser::complete`](crate::Parser::complete) has found.
#[derive(Clone)]
pub struct Completion<G> {
    range: Range<usize>,
    candidates: Vec<recovery::Candidate>,
    grammar: PhantomData<G>,
}

impl<G: Grammar> Completion<G> {
    pub(crate) fn new((range, candidates): (Range<usize>, Vec<recovery::Candidate>)) -> Self {
        Completion { range, candidates, grammar: PhantomData }
    }

    /// The part of a word that stands before the cursor, which a candidate's text is to replace.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Each token that could come there, once. There is none inside a comment or an open string.
    pub fn candidates(&self) -> impl ExactSizeIterator<Item = Candidate<G>> + Clone + '_ {
        self.candidates.iter().map(|&inner| Candidate { inner, grammar: PhantomData })
    }
}

/// A token that could come at a cursor. If it could start several things, its rule and its label are
/// those of the shortest.
#[derive(Clone, Copy)]
pub struct Candidate<G> {
    inner: recovery::Candidate,
    grammar: PhantomData<G>,
}

impl<G: Grammar> Candidate<G> {
    /// Its kind.
    pub fn token(self) -> G::Token {
        G::token(self.inner.token)
    }

    /// The kind of the node that it would be a child of.
    pub fn rule(self) -> G::Rule {
        G::rule(self.inner.kind)
    }

    /// The label under which that node would hold it.
    pub fn label(self) -> Option<&'static str> {
        self.inner.label
    }
}

impl<G: Grammar> fmt::Debug for Completion<G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} ", self.range)?;
        out.debug_list().entries(self.candidates()).finish()
    }
}

impl<G: Grammar> fmt::Debug for Candidate<G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label =
            self.label().iter().flat_map(|label| [*label, "="]).collect::<alloc::string::String>();
        write!(out, "{label}{:?} in {:?}", self.token(), self.rule())
    }
}
