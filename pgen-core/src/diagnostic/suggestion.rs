//! Finds the name that was meant.

use super::Diagnostic;

/// Adds the one of `known` that `wrong` is most likely a slip for.
pub(crate) fn suggestion<'a>(
    error: Diagnostic,
    wrong: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let letters = |name: &str| name.chars().take(64).collect::<Vec<_>>();
    let (exact, wrong) = (letters(wrong), letters(&wrong.to_lowercase()));
    // Letter case only breaks ties.
    let distances = |name: &'a str| {
        let in_any_case = edit_distance(&wrong, &letters(&name.to_lowercase()));
        (in_any_case, edit_distance(&exact, &letters(name)), name)
    };
    match known.map(distances).min() {
        Some((distance, _, name))
            if distance <= wrong.len().div_ceil(3) && distance < wrong.len() =>
        {
            error.suggest(name)
        }
        _ => error,
    }
}

/// How many letters must be added, removed, replaced, or swapped with their neighbour.
fn edit_distance(from: &[char], to: &[char]) -> usize {
    let mut rows = vec![(0..=to.len()).collect::<Vec<_>>()];
    for (done, &letter) in from.iter().enumerate() {
        let (above, mut row) = (&rows[done], vec![done + 1]);
        for (at, &other) in to.iter().enumerate() {
            let mut least = (above[at] + usize::from(letter != other)).min(above[at + 1] + 1);
            if done > 0 && at > 0 && (letter, other) == (to[at - 1], from[done - 1]) {
                least = least.min(rows[done - 1][at - 1] + 1);
            }
            row.push(least.min(row[at] + 1));
        }
        rows.push(row);
    }
    rows[from.len()][to.len()]
}
