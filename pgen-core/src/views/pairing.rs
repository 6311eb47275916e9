//! Warns of two labels in one repeat whose `Vec`s can fall out of step.

use super::Count;
use super::accessors::count_where;
use crate::check::{Alternative, Checked, Expr};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::Repeat;

pub fn warn(grammar: &Checked, alternative: &Alternative, diagnostics: &mut Diagnostics) {
    if alternative.action.is_none() {
        return;
    }
    for expr in alternative.body.walk() {
        let Expr::Repeat(round, Repeat::Any | Repeat::AtLeastOnce, span, _) = expr else {
            continue;
        };
        let fields = round.atoms().into_iter().filter_map(|atom| atom.field);
        let mut used = fields.filter(|&field| !grammar.fields[field].starts_with('_'));
        let is_once =
            |&field: &usize| count_where(round, &|it| it.field == Some(field)) == Some(Count::One);
        if let Some(pair) = used.clone().find(is_once).zip(used.find(|it| !is_once(it))) {
            let [steady, other] = [pair.0, pair.1].map(|field| &grammar.fields[field]);
            let message = format!(
                "each round of this repeat has one `{steady}`, but not always one `{other}`, so the action \
                 cannot tell which belong together"
            );
            let help = "make a rule or a template with a type of what is repeated, and label that";
            return diagnostics
                .push(Diagnostic::warning("unpaired_labels", *span, message).help(help));
        }
    }
}
