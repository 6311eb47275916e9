//! Finds the end of a piece of target-language code, in whichever language it is.

/// The length of the `{…}` that `rest` starts with.
pub fn action_length(rest: &str) -> Option<usize> {
    bracketed_length(rest, b'{', b'}')
}

/// The length of the `name[…]` that `rest` starts with.
pub fn call_length(rest: &str) -> Option<usize> {
    let name = rest.find('[')?;
    Some(name + bracketed_length(&rest[name..], b'[', b']')?)
}

/// Brackets nest, and those in strings and comments do not count.
fn bracketed_length(code: &str, open: u8, close: u8) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        let rest = code.as_bytes().get(at..)?;
        at += match *rest {
            [] => return None,
            [b'\\', ..] => 2,
            [b'/', b'/', ..] => code[at..].find(['\n', '\r'])?,
            [b'/', b'*', ..] => code[at + 2..].find("*/")? + 4,
            // A quote with no partner on its line is an apostrophe, or a lifetime of Rust's.
            [b'"' | b'\'', ..] => quoted_length(rest).unwrap_or(1),
            [byte, ..] if byte == close && depth == 1 => return Some(at + 1),
            [byte, ..] => {
                depth = depth + usize::from(byte == open) - usize::from(byte == close);
                1
            }
        };
    }
}

fn quoted_length(rest: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += match *rest.get(at)? {
            b'\n' | b'\r' => return None,
            b'\\' => 2,
            byte if byte == rest[0] => return Some(at + 1),
            _ => 1,
        };
    }
}
