//! The tokens that a mode's DFA cannot settle by itself, and that the run time tries separately: those
//! with look-behind, with a backreference, or with a function that may refuse them.
//!
//! A backreference cuts its pattern into parts, each with a DFA:
//!
//! ```text
//! \[(=*)\[.*?\]\1\]       opener  \[=*\[       the group starts after `\[`, and ends 1 character early
//!                         body    .*?\]
//!                         tail    \]
//! ```

use super::pattern::{Behind, Node, Regex};
use super::token::{Before, dfa, part_dfa};
use super::{Alphabet, Built, Matcher};
use crate::automaton::Dfa;
use crate::check::Checked;
use crate::limits;

/// One alternative of such a token.
pub struct Separate {
    /// The definition, and the DFA of all of it or of its opener.
    pub opener: Built,
    /// The same DFA for the run time.
    pub matcher: Matcher,
    /// Whether it can come after each class, at the start of input, and between CR and LF. It is
    /// empty if it always can.
    pub behind: Vec<bool>,
    /// What follows the opener, if it has a backreference.
    pub closer: Option<Closer>,
}

/// The parts of a pattern around its group and its backreference.
pub struct Closer {
    /// What comes before the group.
    pub lead: Matcher,
    /// How many characters of the opener come after the group.
    pub after_group: usize,
    /// What comes between the opener and the backreference.
    pub body: Matcher,
    /// What comes after that.
    pub tail: Matcher,
}

/// Builds one definition's DFAs.
pub(super) struct Splitter<'a> {
    pub grammar: &'a Checked,
    pub alphabet: &'a Alphabet,
    pub definition: usize,
    pub regex: &'a Regex,
    /// What is done to the DFA of a whole token.
    pub finish: &'a dyn Fn(Dfa) -> Dfa,
}

impl Splitter<'_> {
    /// The DFA of the alternatives that need nothing more, and the others. The error completes the
    /// sentence "the token X …".
    pub fn split(&self) -> Result<(Option<Dfa>, Vec<Separate>), String> {
        let Splitter { grammar, alphabet, regex, .. } = *self;
        let may_refuse =
            grammar.state.is_some() && grammar.definitions[self.definition].scan.is_some();
        let (mut plain, mut separate) = (Vec::new(), Vec::new());
        for items in alternatives(&regex.root)? {
            if may_refuse || items.iter().any(Node::is_special) {
                separate.push(self.separate(&items)?);
            } else {
                plain.push(Node::Sequence(items));
            }
        }
        let plain = (!plain.is_empty()).then(|| dfa(&Node::Choice(plain), &regex.sets, alphabet));
        Ok((plain.transpose()?.map(self.finish), separate))
    }

    fn separate(&self, items: &[Node]) -> Result<Separate, String> {
        let is_test = |it: &&Node| matches!(it, Node::Behind(_) | Node::Ahead { .. });
        let (mut tests, mut rest) = (Vec::new(), Vec::new());
        let leading = items.iter().take_while(is_test).count();
        for (index, item) in items.iter().enumerate() {
            match item {
                Node::Behind(test) if index < leading => tests.push(test),
                _ => rest.push(item.clone()),
            }
        }
        if rest.iter().any(|item| item.has(&|it| matches!(it, Node::Behind(_)))) {
            return Err("has `^` or look-behind that is not at its start".into());
        }
        let (opener, closer) = match rest.iter().any(Node::is_special) {
            true => self.cut_at_backreference(&rest).map(|it| (it.0, Some(it.1)))?,
            false => {
                ((self.finish)(dfa(&Node::Sequence(rest), &self.regex.sets, self.alphabet)?), None)
            }
        };
        let contexts = 0..if tests.is_empty() { 0 } else { self.alphabet.end() + 2 };
        let mut behind = vec![true; contexts.len()];
        for test in tests {
            behind.iter_mut().zip(self.holds(test)).for_each(|(all, own)| *all &= own);
        }
        Ok(Separate {
            matcher: self.matcher(opener.clone())?,
            opener: (self.definition, opener),
            behind,
            closer,
        })
    }

    /// Where `test` holds, as [`Separate::behind`] lists that.
    fn holds(&self, test: &Behind) -> Vec<bool> {
        let (alphabet, mut holds) = (self.alphabet, vec![false; self.alphabet.end() + 2]);
        let [line_feed, carriage_return] = ['\n', '\r'].map(|it| alphabet.class_of(it));
        match test {
            Behind::Start => holds[alphabet.end()] = true,
            Behind::LineStart => [line_feed, carriage_return, alphabet.end()]
                .into_iter()
                .for_each(|it| holds[it] = true),
            Behind::Among { sets, is_wanted } => {
                let classes =
                    sets.iter().flat_map(|&set| alphabet.classes_in(&self.regex.sets[set]));
                classes.for_each(|class| holds[class] = true);
                holds[alphabet.end() + 1] = holds[carriage_return];
                holds.iter_mut().for_each(|it| *it = *it == *is_wanted);
            }
        }
        holds
    }

    fn cut_at_backreference(&self, items: &[Node]) -> Result<(Dfa, Closer), String> {
        let special: Vec<_> = items.iter().enumerate().filter(|it| it.1.is_special()).collect();
        let (group, inner, reference) = match special[..] {
            [(group, Node::Group(inner)), (reference, Node::Backreference)]
                if !inner.is_special() =>
            {
                (group, inner, reference)
            }
            _ => {
                return Err(format!(
                    "refers back to a group of more than {} texts, so it can have only that one backreference, \
                     outside any repeat or look-ahead",
                    limits::PATTERN_COPIES
                ));
            }
        };
        let (sets, alphabet) = (&self.regex.sets, self.alphabet);
        let part = |items: &[Node], before| {
            part_dfa(&Node::Sequence(items.to_vec()), sets, alphabet, before)
        };
        let is_fixed =
            |it: &&Node| matches!(it, Node::Set(_) | Node::Ahead { .. } | Node::Boundary(_));
        let (fixed, body) = items[group + 1..reference]
            .split_at(items[group + 1..].iter().take_while(is_fixed).count());
        let whole = [&items[..group], &[(**inner).clone()], fixed].concat();
        let lead = part(&items[..group], Before::End)?;
        let others = Vec::from_iter(
            whole[group..].iter().filter(|it| !matches!(it, Node::Boundary(_))).cloned(),
        );
        let rest = part(&others, Before::End)?;
        let mut goes_on =
            lead.states.iter().filter(|it| alphabet.can_end(it)).flat_map(|it| &it.arcs);
        if goes_on.any(|arc| arc.0 < alphabet.classes && rest.next(0, arc.0).is_some()) {
            return Err("does not show where its group starts: what comes before the group can go on with the group's first character".into());
        }
        let (tail, most) = (&items[reference + 1..], limits::PATTERN_LOOK_AHEAD);
        // The tail is read at each place where the group's text stands, until it has matched for good.
        let is_read_once = body.iter().any(Node::is_lazy)
            && tail.iter().all(|it| matches!(it, Node::Repeat { least: 0, .. }));
        if !is_read_once && Node::Sequence(tail.to_vec()).reach() > most {
            return Err(format!(
                "can have more than {most} characters after its backreference; bound its repeats, as in `x{{0,8}}`"
            ));
        }
        let closer = Closer {
            lead: self.matcher(lead)?,
            after_group: fixed.iter().filter(|it| matches!(it, Node::Set(_))).count(),
            body: self.matcher(part(body, Before::Backreference)?)?,
            tail: self.matcher(part(tail, Before::End)?)?,
        };
        Ok((dfa(&Node::Sequence(whole), sets, alphabet)?, closer))
    }

    fn matcher(&self, dfa: Dfa) -> Result<Matcher, String> {
        let matcher =
            Matcher::new(self.grammar, self.alphabet, [&[&(self.definition, dfa)], &[], &[]]);
        matcher.map(|it| it.0).ok_or_else(|| "needs too many states; simplify its pattern".into())
    }
}

/// `node` as a choice of flat sequences. Only the choices that have something special in them are
/// multiplied out.
fn alternatives(node: &Node) -> Result<Vec<Vec<Node>>, String> {
    let mut all = Vec::new();
    match node {
        Node::Sequence(parts) => {
            all.push(Vec::new());
            for part in parts {
                let tails = alternatives(part)?;
                if let [only] = &tails[..] {
                    all.iter_mut().for_each(|head| head.extend_from_slice(only));
                    continue;
                }
                all = all
                    .iter()
                    .flat_map(|head| tails.iter().map(move |it| [&head[..], it].concat()))
                    .collect();
                check_count(all.len())?;
            }
        }
        Node::Choice(parts) if node.is_special() => {
            for part in parts {
                all.extend(alternatives(part)?);
                check_count(all.len())?;
            }
        }
        _ => all.push(vec![node.clone()]),
    }
    Ok(all)
}

fn check_count(count: usize) -> Result<(), String> {
    let most = limits::PATTERN_COPIES;
    let error =
        || format!("has more than {most} alternatives beside its look-behind or backreference");
    if count <= most { Ok(()) } else { Err(error()) }
}
