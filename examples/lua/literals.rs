//! Where Lua's long brackets end, and what its numbers and strings stand for.

use crate::ast::Expr;

/// The length of the `[==[` that `text` starts with.
fn opener(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('[')?.trim_start_matches('=').strip_prefix('[')?;
    Some(text.len() - rest.len())
}

/// The length of the `[==[ … ]==]` that `text` starts with.
pub fn long_string(text: &str) -> Option<usize> {
    let length = opener(text)?;
    let closer = text[..length].replace('[', "]");
    Some(text.find(&closer)? + length)
}

/// The length of the comment that `text` starts with.
pub fn comment(text: &str) -> Option<usize> {
    match opener(&text[2..]) {
        Some(_) => Some(2 + long_string(&text[2..])?),
        None => Some(text.find(['\n', '\r']).unwrap_or(text.len())),
    }
}

pub fn number(text: &str) -> Option<Expr> {
    let Some(hex) = text.strip_prefix("0x").or(text.strip_prefix("0X")) else {
        return text.parse().map(Expr::Integer).or(text.parse().map(Expr::Float)).ok();
    };
    let (mantissa, exponent) = hex.split_once(['p', 'P']).unwrap_or((hex, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(16));
    let digits = digits.collect::<Option<Vec<_>>>().filter(|digits| !digits.is_empty())?;
    if whole == hex {
        // A hexadecimal integer wraps around.
        return Some(Expr::Integer(digits.iter().fold(0, |all, &it| all << 4 | i64::from(it))));
    }
    let value = digits.iter().fold(0.0, |all, &digit| all * 16.0 + f64::from(digit));
    let exponent = f64::from(exponent.parse::<i32>().ok()?) - 4.0 * fraction.len() as f64;
    Some(Expr::Float(value * exponent.exp2()))
}

/// The bytes of a long string. A line end right after its opener is left out.
pub fn bracketed(token: &str) -> Vec<u8> {
    let length = opener(token).unwrap_or(0);
    let inside = &token[length..token.len() - length];
    let (mut rest, mut bytes) = (after_line_end(inside).unwrap_or(inside), Vec::new());
    while let Some(end) = rest.find(['\n', '\r']) {
        bytes.extend(rest[..end].bytes().chain([b'\n']));
        rest = after_line_end(&rest[end..]).unwrap_or("");
    }
    bytes.extend(rest.bytes());
    bytes
}

fn after_line_end(text: &str) -> Option<&str> {
    ["\r\n", "\n\r", "\n", "\r"].iter().find_map(|end| text.strip_prefix(end))
}

/// The bytes of a string in quotes.
pub fn quoted(token: &str) -> Result<Vec<u8>, &'static str> {
    let (mut rest, mut bytes) = (&token[1..token.len() - 1], Vec::new());
    while let Some((plain, after)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        rest = escape(after, &mut bytes).ok_or("invalid escape sequence")?;
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

/// Appends what the escape after a backslash stands for, and returns what follows it.
fn escape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let hex = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.contains('+'));
    let (byte, length) = match *text.as_bytes().first()? {
        b'z' => return Some(text[1..].trim_start_matches([' ', '\t', '\r', '\n', '\x0b', '\x0c'])),
        b'u' => {
            let (digits, rest) = text.strip_prefix("u{")?.split_once('}')?;
            encode(hex(digits).filter(|&code| code < 1 << 31)?, bytes);
            return Some(rest);
        }
        b'\r' | b'\n' => (b'\n', text.len() - after_line_end(text)?.len()),
        b'x' => (hex(text.get(1..3)?)? as u8, 3),
        b'0'..=b'9' => {
            let length = text.bytes().take(3).take_while(u8::is_ascii_digit).count();
            (text[..length].parse().ok()?, length)
        }
        letter => {
            let at = b"abfnrtv\\\"'".iter().position(|&known| known == letter)?;
            (b"\x07\x08\x0c\n\r\t\x0b\\\"'"[at], 1)
        }
    };
    bytes.push(byte);
    Some(&text[length..])
}

/// UTF-8 in its first form, which has up to six bytes.
fn encode(code: u32, bytes: &mut Vec<u8>) {
    if code < 0x80 {
        return bytes.push(code as u8);
    }
    let more = (code.ilog2() - 1) / 5;
    bytes.push(!(0x7f >> more) | (code >> (6 * more)) as u8);
    bytes.extend((0..more).rev().map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3f));
}
