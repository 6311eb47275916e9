//! What a parser does with a text, whatever the grammar's types.

use alloc::boxed::Box;

use super::actions::{Failed, TooDeep};
use super::compiled::Descent;
use super::driver::{Refusal, Silent, Speculation, Until};
use super::input::Input;
use super::lexer::Language;
use super::needs::Needs;
use super::report::{Deferred, ErrorKind, FindError, Report, Reports, Wording};
use super::run::{Run, Text};
use super::store::{Builder, Store};
use super::{prefix, recovery};

/// A `Parser` without its types, so that the work is compiled once and not for
/// each grammar.
#[derive(Clone, Copy)]
pub struct Settings {
    pub run: Run,
    /// Set if errors have hints, and if the driver may be unsure of an error. A program in which
    /// one of them is never set does not link it.
    hinted_error: Option<FindError>,
    bare_error: Option<FindError>,
}

/// The function of a compiled parser that builds the tree for some start rule.
pub type CompiledTree = fn(&mut Descent<'_, '_>, &mut Builder) -> Option<()>;

type Parsed<'s> = Result<Store<'s>, Refusal>;

impl Settings {
    #[inline]
    pub fn new(language: &'static Language, start: usize, needs: Needs) -> Settings {
        Settings {
            run: Run::new(language, start, needs),
            hinted_error: Some(recovery::hinted_error),
            bare_error: needs.second_parse.then_some(recovery::bare_error),
        }
    }

    #[inline]
    pub fn with_hints(self, has_hints: bool) -> Settings {
        Settings { hinted_error: has_hints.then_some(recovery::hinted_error), ..self }
    }

    pub fn has_hints(&self) -> bool {
        self.hinted_error.is_some()
    }

    /// The tree of a valid `text`, from the `compiled` parser if there is one that suits.
    #[inline]
    pub fn tree<'s>(&self, text: Text<'_, 's>, compiled: Option<CompiledTree>) -> Parsed<'s> {
        let run = &self.run;
        let suits = |_: &_| Descent::suits(run, &text.input) && !run.prefers_tables(text.input);
        if let Some(compiled) = compiled.filter(suits) {
            match self.compiled_tree(text.input, compiled) {
                Some(parsed) => return parsed,
                None => _ = run.stream(text, &mut Silent::default())?,
            }
        }
        run.tree(text)
    }

    /// The tree from the `compiled` parser, unless that stops short.
    #[inline]
    pub fn compiled_tree<'s>(&self, text: Input<'s>, compiled: CompiledTree) -> Option<Parsed<'s>> {
        let (mut descent, mut builder) =
            (Descent::new(&self.run, Text::new(text)), Builder::with_room(text.end()));
        compiled(&mut descent, &mut builder).filter(|()| descent.is_valid())?;
        Some(
            builder
                .finish_with_kept_tokens(&self.run.language.tables, text)
                .ok_or(Refusal::TOO_LARGE),
        )
    }

    /// The error of a text whose actions have not come to its end: `Ok` if it is the one that has
    /// `failed`. The tables have refused the text if there is a `refusal`.
    ///
    /// An action's error counts only if the token after its node is right. So it does not matter
    /// whether a parser ends nodes before it finds that a token is wrong.
    #[cold]
    pub fn build_error(
        &self,
        text: Text<'_, '_>,
        failed: Option<Failed>,
        refusal: Option<Refusal>,
    ) -> Result<Failed, Box<Report>> {
        let Some(mut failed) = failed else {
            let refusal = refusal.or_else(|| self.run.stream(text, &mut Silent::default()).err());
            return Err(
                refusal.map_or_else(|| Report::unsteady().into(), |it| self.first_error(text, it))
            );
        };
        let mut until = Until::new(failed.span.end);
        if let Err(refusal) = self.run.once(text, &mut Speculation::None, &mut until)
            && !until.is_reached
            && let report = self.first_error(text, refusal)
            && report.kind != ErrorKind::TooComplex
        {
            return Err(report);
        }
        if failed.failure.is::<TooDeep>() {
            failed.span = until.last_span;
        }
        Ok(failed)
    }

    /// The tree and all errors.
    pub fn recover<'s>(
        &self,
        text: Text<'_, 's>,
        compiled: Option<CompiledTree>,
    ) -> (Store<'s>, Reports) {
        // A compiled parser that stops leaves the tables to read the input again. They are about as fast, unless
        // the tokens depend on the parser.
        let compiled = compiled.filter(|_| self.run.language.tables.has_context());
        let recovered = match self.tree(text, compiled) {
            Ok(store) => Some((store, Reports::new())),
            Err(refusal) if refusal.is_too_large => None,
            Err(refusal) => {
                let is_cut = refusal.is_cut;
                let mut recovered = recovery::recover(&self.run, text, refusal);
                if let Some(first) = recovered.as_mut().and_then(|it| it.1.first_mut()) {
                    first.incomplete = prefix::incomplete(&self.run, text, first, is_cut);
                }
                recovered
            }
        };
        recovered.unwrap_or_else(|| {
            (recovery::empty_tree(&self.run), alloc::vec![Report::too_large().into()])
        })
    }

    /// The error of an input that was refused.
    pub fn first_error(&self, text: Text<'_, '_>, refusal: Refusal) -> Box<Report> {
        let run = &self.run;
        let (hinted, is_cut) =
            (self.hinted_error.filter(|_| text.origin.is_none()), refusal.is_cut);
        let deferred = hinted.and_then(|find| Deferred::new(run, text, &refusal, find));
        let hinted = hinted.filter(|_| deferred.is_none());
        let unsure = self.bare_error.filter(|_| refusal.exact.is_none());
        let mut report = Box::new(match (hinted.or(unsure), refusal) {
            (_, Refusal { is_too_large: true, .. }) => return Report::too_large().into(),
            (Some(find), refusal) => find(run, text, refusal),
            (None, Refusal { exact: Some(exact), .. }) => {
                let wording = Wording::new(&run.language.tables, text);
                Report { hint: None, ..wording.exact(exact, run.max_depth) }
            }
            (None, _) => unreachable!("this grammar's driver is sure of every error"),
        });
        report.deferred = deferred.map(Box::new);
        report.incomplete = prefix::incomplete(run, text, &report, is_cut);
        report
    }
}
