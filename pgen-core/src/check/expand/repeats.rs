//! Spells lazy and counted repeats with the plain ones.

use super::{Expanded, Expander};
use crate::check::{Expr, Tries};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{Bounds, Repeat};

/// How many optional copies nest in each other. More of them come in several such nests, since
/// later stages recurse over an expression's depth.
const NESTED_COPIES: usize = 32;

impl Expander<'_> {
    /// `inner*?` and its kin, which outside a leftmost rule are two repeats.
    pub(super) fn lazy(&mut self, inner: Expr, repeat: Repeat, span: Span) -> Expr {
        let repeated = |tries| Expr::Repeat(Box::new(inner), repeat, span, tries);
        match self.policy.is_leftmost() {
            true => repeated(Tries::Stopping),
            false => self.not_lazy(repeated(Tries::GoingOn), &repeat.sign().to_string(), span),
        }
    }

    fn not_lazy(&mut self, repeated: Expr, sign: &str, span: Span) -> Expr {
        let name = &self.expanding[0].text;
        let message = format!("`x{sign}?` is not lazy in `{name}`: it means `(x{sign})?`");
        let help =
            format!("mark `{name}` `#[leftmost]` to make it lazy, or else write `[x{sign}]`");
        self.diagnostics.push(Diagnostic::warning("not_lazy", span, message).help(help));
        Expr::Repeat(Box::new(repeated), Repeat::Optional, span, Tries::GoingOn)
    }

    /// `x{2,4}` is `x x [x [x]]`, and `x{2,}` is `x x x*`.
    pub(super) fn counted(
        &mut self,
        inner: Expr,
        bounds: Bounds,
        span: Span,
        depth: usize,
    ) -> Expanded<Expr> {
        let Bounds { least, most, is_lazy } = bounds;
        if is_lazy && !self.policy.is_leftmost() {
            let bounds = Bounds { is_lazy: false, ..bounds };
            let repeated = self.counted(inner, bounds, span, depth + 1)?;
            return Ok(self.not_lazy(repeated, &bounds.to_string(), span));
        }
        let optional = most.map_or(0, |most| most - least);
        let size = most.unwrap_or(least).saturating_mul(inner.walk().len());
        self.grow(size, depth + inner.height() + 2 * optional.min(NESTED_COPIES))?;
        let tries = if is_lazy { Tries::Stopping } else { Tries::GoingOn };
        let repeated = |inner, repeat| Expr::Repeat(Box::new(inner), repeat, span, tries);
        let mut parts = vec![inner.clone(); least];
        for done in (0..optional).step_by(NESTED_COPIES) {
            let nest =
                |rest, _| repeated(Expr::Sequence(vec![inner.clone(), rest]), Repeat::Optional);
            let last = repeated(inner.clone(), Repeat::Optional);
            parts.push((1..NESTED_COPIES.min(optional - done)).fold(last, nest));
        }
        parts.extend(most.is_none().then(|| repeated(inner, Repeat::Any)));
        Ok(Expr::Sequence(parts))
    }
}
