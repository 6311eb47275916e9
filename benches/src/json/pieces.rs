//! Cuts a large document into small ones, so that both sizes are timed on the same content.

use super::token_spans;

struct Brackets {
    opener: &'static str,
    /// The opener, and what has to come between it and a value.
    around_value: &'static str,
    closer: &'static str,
}

const ARRAY: Brackets = Brackets { opener: "[", around_value: "[", closer: "]" };
const OBJECT: Brackets = Brackets { opener: "{", around_value: r#"{"":"#, closer: "}" };

/// Valid documents of a little over `bytes` each. A cut is at a comma: the brackets that are open
/// there are closed, and opened again in the next piece.
pub fn pieces(text: &str, bytes: usize) -> Vec<String> {
    let (mut pieces, mut open) = (Vec::new(), Vec::new());
    let (mut start, mut reopened) = (0, String::new());
    for span in token_spans(text) {
        match &text[span.clone()] {
            "[" => open.push(&ARRAY),
            "{" => open.push(&OBJECT),
            "]" | "}" => open.truncate(open.len() - 1),
            "," if span.start - start >= bytes => {
                let closers: String = open.iter().rev().map(|it| it.closer).collect();
                pieces.push([&reopened, &text[start..span.start], &closers].concat());
                let (innermost, outer) = open.split_last().expect("a comma is in brackets");
                reopened =
                    outer.iter().map(|it| it.around_value).chain([innermost.opener]).collect();
                start = span.end;
            }
            _ => {}
        }
    }
    pieces.push(reopened + &text[start..]);
    pieces
}

#[cfg(test)]
mod tests {
    #[test]
    fn pieces_are_documents() {
        let pieces = super::pieces(r#"{"a":[1,2,3],"bc":4}"#, 4);
        assert_eq!(pieces, [r#"{"a":[1]}"#, r#"{"":[2,3]}"#, r#"{"bc":4}"#]);
    }
}
