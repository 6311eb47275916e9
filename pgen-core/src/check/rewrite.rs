//! What expanding does to an expression that has already been expanded.

use super::{Atom, Expr};
use crate::syntax::Repeat;

/// Labels every atom that has no label of its own.
pub fn set_field(expr: &mut Expr, field: usize) {
    edit_atoms(expr, &|atom| atom.field = atom.field.or(Some(field)));
}

/// Marks every atom as greedy.
pub fn make_greedy(expr: &mut Expr) {
    edit_atoms(expr, &|atom| atom.is_greedy = true);
}

fn edit_atoms(expr: &mut Expr, edit: &dyn Fn(&mut Atom)) {
    match expr {
        Expr::Atom(atom, _) => edit(atom),
        Expr::Sequence(parts) | Expr::Choice(parts) => {
            parts.iter_mut().for_each(|part| edit_atoms(part, edit));
        }
        Expr::Repeat(inner, ..) => edit_atoms(inner, edit),
        Expr::Test(..) => {}
    }
}

/// Gives `label` to the atoms that can come first, and says whether all of `expr` is optional.
pub fn label_start(expr: &mut Expr, label: usize) -> bool {
    match expr {
        Expr::Atom(atom, _) => {
            atom.label = Some(label);
            false
        }
        Expr::Test(..) => true,
        Expr::Sequence(parts) => parts.iter_mut().all(|part| label_start(part, label)),
        Expr::Choice(parts) => {
            parts.iter_mut().map(|part| label_start(part, label)).filter(|&empty| empty).count() > 0
        }
        Expr::Repeat(inner, repeat, _) => {
            label_start(inner, label) || *repeat != Repeat::AtLeastOnce
        }
    }
}

/// The size and the height of `expr`.
pub fn measure(expr: &Expr) -> (usize, usize) {
    let parts = match expr {
        Expr::Atom(..) | Expr::Test(..) => &[],
        Expr::Sequence(parts) | Expr::Choice(parts) => parts.as_slice(),
        Expr::Repeat(inner, ..) => std::slice::from_ref(&**inner),
    };
    let add =
        |whole: (usize, usize), part: (usize, usize)| (whole.0 + part.0, whole.1.max(part.1 + 1));
    parts.iter().map(measure).fold((1, 0), add)
}
