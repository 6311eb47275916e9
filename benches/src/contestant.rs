//! What every parser in the benchmark provides, and the check that comes before any timing.

use std::fmt::Debug;
use std::hint::black_box;

use crate::Result;
use crate::input::Input;
use crate::options::Options;

/// A parser. `Summary` is what all parsers of one language must agree on.
pub struct Contestant<Summary> {
    pub name: &'static str,
    /// The work behind its figures, which differs a great deal between parsers.
    pub builds: &'static str,
    /// Builds the result, frees it, and says whether the text was valid.
    pub parse: fn(&str) -> bool,
    /// Parses, then visits the result. `None` if the text was invalid.
    pub summarize: fn(&str) -> Option<Summary>,
    /// Parses with error recovery, and counts the errors.
    pub recover: Option<fn(&str) -> usize>,
}

/// Frees a result, without letting the optimiser skip building it.
pub fn accepted<T, E>(result: std::result::Result<T, E>) -> bool {
    black_box(result).is_ok()
}

pub fn selected<'a, S>(all: &'a [Contestant<S>], options: &Options) -> Vec<&'a Contestant<S>> {
    all.iter().filter(|contestant| options.runs_contestant(contestant.name)).collect()
}

/// Fails unless each contestant accepts each input and finds in it what `reference` finds.
pub fn check<S: PartialEq + Debug>(
    reference: &Contestant<S>,
    contestants: &[&Contestant<S>],
    inputs: &[Input],
) -> Result<()> {
    for input in inputs {
        for text in &input.texts {
            let expected = (reference.summarize)(text);
            for contestant in contestants {
                let found = (contestant.summarize)(text);
                if found.is_none() || !(contestant.parse)(text) {
                    return Err(format!("{} rejects {}", contestant.name, input.name).into());
                }
                if found != expected {
                    return Err(format!(
                        "in {}, {} finds {found:?} but {} finds {expected:?}; the text starts with\n\
                         {text:.200}",
                        input.name, contestant.name, reference.name
                    )
                    .into());
                }
            }
        }
    }
    Ok(())
}

/// The texts that every contestant accepts. Says how many each has refused.
pub fn accepted_by_all<S>(contestants: &[Contestant<S>], mut texts: Vec<String>) -> Vec<String> {
    for contestant in contestants {
        let before = texts.len();
        texts.retain(|text| (contestant.parse)(text));
        println!("{} accepts {} of {before} texts.", contestant.name, texts.len());
    }
    println!();
    texts
}
