//! Reads HTTP/1.1 requests from standard input: each head with a stream, and then its body's bytes.
//!
//! ```text
//! printf 'PUT /a HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi' | cargo run --example http --features std
//! PUT /a: hi
//! ```

mod grammar;

use std::error::Error;
use std::io::{self, Read};

use grammar::{Head, http};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A peer that never ends its head is refused after this many bytes.
const MAX_HEAD: usize = 64 * 1024;
const MAX_BODY: usize = 1 << 20;

fn main() -> Result<()> {
    let (mut stream, mut input) = (http::Parser::new().stream().max_item(MAX_HEAD), io::stdin());
    while let Some((request, body)) = next_request(&mut stream, &mut input)? {
        println!("{request}: {}", body.escape_ascii());
    }
    Ok(())
}

/// The method and the target of the next request, and its body.
fn next_request(
    stream: &mut http::Stream,
    input: &mut impl Read,
) -> Result<Option<(String, Vec<u8>)>> {
    stream.read_from(input)?;
    let Some(head) = stream.build_next()? else { return Ok(None) };
    let request = format!("{} {}", head.method.escape_ascii(), head.target.escape_ascii());
    let length = body_length(&head)?;
    // The stream has read the start of the body, and perhaps the next request too.
    let mut body = vec![0; length];
    let known = stream.rest().len().min(length);
    stream.rest().chain(input).read_exact(&mut body)?;
    stream.skip(known);
    Ok(Some((request, body)))
}

/// Two programs that disagree on where a body ends can be fooled, so any doubt is an error.
fn body_length(head: &Head<'_>) -> Result<usize> {
    let values = |name: &'static str| {
        head.fields.iter().filter(|it| it.0.eq_ignore_ascii_case(name.as_bytes())).map(|it| it.1)
    };
    if values("transfer-encoding").next().is_some() {
        return Err("a body in chunks is not supported".into());
    }
    let length = match values("content-length").collect::<Vec<_>>()[..] {
        [] => 0,
        [digits] if digits.iter().all(u8::is_ascii_digit) => str::from_utf8(digits)?.parse()?,
        _ => return Err("the length of the body is not one number".into()),
    };
    if length > MAX_BODY { Err("the body is too large".into()) } else { Ok(length) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn requests(mut input: impl Read) -> Result<Vec<String>> {
        let (mut stream, mut all) = (http::Parser::new().stream().max_item(MAX_HEAD), Vec::new());
        while let Some((request, body)) = next_request(&mut stream, &mut input)? {
            all.push(format!("{request} {}", body.escape_ascii()));
        }
        Ok(all)
    }

    #[test]
    fn bodies_are_handed_back_wherever_a_read_ends() {
        let text = b"PUT /a HTTP/1.1\r\ncontent-length: 4 \r\nX:\r\nY: \xe9\r\n\r\n\xff\r\n.GET / HTTP/1.0\r\n\r\n";
        for cut in 0..text.len() {
            let found = requests(text[..cut].chain(&text[cut..])).unwrap();
            assert_eq!(found, [r"PUT /a \xff\r\n.", "GET / "], "cut at {cut}");
        }
    }

    #[test]
    fn an_endless_head_is_refused() {
        let error = requests(b"GET /".chain(io::repeat(b'a'))).unwrap_err();
        assert!(error.to_string().contains("limit of 65536 bytes"), "{error}");
    }

    #[test]
    fn a_doubtful_request_is_refused() {
        for fields in
            ["A : b", "Content-Length: +0", "Content-Length: 9", "Transfer-Encoding: chunked"]
        {
            assert!(
                requests(format!("GET / HTTP/1.1\r\n{fields}\r\n\r\n").as_bytes()).is_err(),
                "{fields}"
            );
        }
    }
}
