//! Recovery in each example language: how often one wrong token gives one error, and how often a file
//! keeps its outline while a line is being typed.

use std::ops::Range;

use fastrand::Rng;

use super::recovery::{measure, share_with_one_error};
use crate::editing::with_tree_sitter::Peer;
use crate::editing::{EXAMPLES, Example, Spans};
use crate::input::{File, SEED};
use crate::options::Options;
use crate::targets::{Goal::AtLeast, Targets};
use crate::{Result, table};

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    println!("## Recovery in the example languages, % of the rejected mutants\n");
    let mut rows = Vec::new();
    for example in EXAMPLES.iter().filter(|it| options.runs_language(it.name)) {
        let files = example.files(options)?;
        if files.is_empty() {
            println!("{} is left out: there is no valid file.\n", example.name);
            continue;
        }
        let tokens = |text: &str| (example.parser.summarize)(text).unwrap_or_default();
        let scores = measure(options, &[&example.parser], &files, &tokens)?;
        let one_error = share_with_one_error(&scores[0].errors.concat());
        let [half, opener] =
            [Typed::HalfALine, Typed::Opener].map(|typed| kept(options, example, &files, typed));
        for (what, goal, share) in [("one error", 97.0, one_error), ("an opener", 95.0, opener[0])]
        {
            let what = format!("Recovery: {what}, {}, %", example.name);
            targets.add(&what, AtLeast(goal), share.map(|it| [it]));
        }
        let shares = [one_error, half[0], half[1], opener[0], opener[1]];
        let mut row = vec![example.name.into(), files.len().to_string(), example.parts.into()];
        row.extend(shares.map(|it| it.map_or(String::new(), |share| format!("{share:.1}"))));
        rows.push(row);
    }
    let kept = ["Half a line", "tree-sitter", "An opener", "tree-sitter"];
    table::print(&[&["Language", "Files", "Parts", "One error"][..], &kept].concat(), &rows);
    Ok(())
}

/// What is typed on a new line inside a part, above a line that is there and with its indentation.
#[derive(Clone, Copy, Debug)]
pub enum Typed {
    /// The first few tokens of that line.
    HalfALine,
    Opener,
}

/// For pgen and for tree-sitter, the share of the mutants in which every part keeps its extent.
fn kept(options: &Options, example: &Example, files: &[File], typed: Typed) -> [Option<f64>; 2] {
    let (peer, random) = (Peer::of(example.name), &mut Rng::with_seed(SEED));
    let (wanted, mut rejected, mut kept) = (options.mutants.unwrap_or(1500) / 3, 0, [0; 2]);
    // Many files have no part, and many mutants are valid.
    for _ in 0..20 * wanted {
        let file = &files[random.usize(..files.len())];
        let (text, parts) = (&file.text, (example.extents)(&file.text));
        let tokens = (example.parser.summarize)(text).unwrap_or_default();
        let Some((at, line)) = new_line(example, text, &tokens, &parts, typed, random) else {
            continue;
        };
        let mutant = [&text[..at], &line, &text[at..]].concat();
        let peers_parts = peer.as_ref().map(|peer| peer.extents(text));
        if (example.parser.parse)(&mutant) || peers_parts.as_ref().is_some_and(|it| it.1) {
            continue;
        }
        let added = at..at + line.len();
        let is_kept = keeps_all(&parts, &added, &(example.extents)(&mutant));
        kept[0] += usize::from(is_kept);
        if let Some((peer, (parts, _))) = peer.as_ref().zip(peers_parts) {
            kept[1] += usize::from(keeps_all(&parts, &added, &peer.extents(&mutant).0));
        }
        if !is_kept && options.list_misses {
            let number = 1 + text[..at].matches('\n').count();
            eprintln!("{typed:?}: {}:{number}: `{}`", file.name, line.trim());
        }
        rejected += 1;
        if rejected == wanted {
            break;
        }
    }
    let share = |count: usize| (rejected > 0).then(|| 100.0 * count as f64 / rejected as f64);
    [share(kept[0]), peer.and_then(|_| share(kept[1]))]
}

/// Where to insert which line. Nobody types above a line that starts with a bracket, and half of
/// a line that ends a part may well end that part.
pub fn new_line(
    example: &Example,
    text: &str,
    tokens: &Spans,
    parts: &Spans,
    typed: Typed,
    random: &mut Rng,
) -> Option<(usize, String)> {
    let part = random.choice(parts)?;
    let line_start = |offset: usize| text[..offset].rfind('\n').map_or(0, |it| it + 1);
    let is_first =
        |token: &Range<usize>| text[line_start(token.start)..token.start].trim().is_empty();
    let inside = tokens.iter().filter(|it| part.start < it.start && it.end < part.end);
    let firsts = Vec::from_iter(inside.filter(|it| is_first(it)));
    let first = random.choice(firsts)?;
    let line_end = first.start + text[first.start..].find('\n')?;
    let ends_a_part = parts.iter().any(|part| (first.end..=line_end).contains(&part.end));
    if ends_a_part || ["(", ")", "]", "{", "}"].contains(&&text[first.clone()]) {
        return None;
    }
    let at = line_start(first.start);
    let line = match typed {
        Typed::Opener => [&text[at..first.start], example.opener].concat(),
        Typed::HalfALine => {
            let ends = Vec::from_iter(
                tokens.iter().map(|it| it.end).filter(|it| (at + 1..=line_end).contains(it)),
            );
            text[at..*random.choice(ends.split_last()?.1)?].to_owned()
        }
    };
    Some((at, line + "\n"))
}

/// Whether each of `parts` is among those `after` the text `added`, moved by its length. A part that
/// starts on the next line may have taken in the added text.
fn keeps_all(parts: &Spans, added: &Range<usize>, after: &Spans) -> bool {
    let moved = |offset: usize| offset + if offset > added.start { added.len() } else { 0 };
    parts.iter().all(|part| {
        let starts_alike = |it: &Range<usize>| {
            it.start == moved(part.start) || (it.start == part.start && added.contains(&it.start))
        };
        after.iter().any(|it| it.end == moved(part.end) && starts_alike(it))
    })
}

#[cfg(test)]
mod tests {
    use super::keeps_all;

    #[test]
    fn a_part_must_end_where_it_did() {
        let parts = vec![0..10, 12..20];
        assert!(keeps_all(&parts, &(4..7), &vec![0..13, 15..23]));
        assert!(!keeps_all(&parts, &(4..7), &vec![0..23, 15..23]));
        assert!(!keeps_all(&parts, &(4..7), &vec![0..13, 0..23]));
    }
}
