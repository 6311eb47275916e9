//! Reads the client's messages. lsp-server's own reader stops at a malformed one, and allocates
//! whatever a header asks for. This one answers with an error and goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// A longer line is no header, and is read in pieces.
const LINE: u64 = 1 << 16;
/// The most bytes in a message.
const BODY: u64 = 1 << 28;

pub type Incoming = Result<Message, Malformed>;

pub struct Malformed {
    /// The request's id, or null if none can be made out.
    id: Value,
    code: ErrorCode,
    message: String,
}

impl Malformed {
    fn unreadable(message: String) -> Malformed {
        Malformed { id: Value::Null, code: ErrorCode::ParseError, message }
    }

    /// Writes the error response. lsp-server has no type for one whose id is null.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.message });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        out.flush()
    }
}

/// The next message, unless the input has ended.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LINE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // After a wrong length, the rest of that message stands before this header on its line.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok().filter(|&length| length <= BODY);
        }
    }
    let Some(length) = length else {
        let message = format!("a message needs a Content-Length of at most {BODY}");
        return Ok(Some(Err(Malformed::unreadable(message))));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(parse(&body)))
}

fn parse(body: &[u8]) -> Incoming {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed::unreadable(format!("this is not JSON: {error}")))?;
    let (id, is_object) = (value.get("id").cloned(), value.is_object());
    match serde_json::from_value(value) {
        // A request whose id has the wrong type would pass for a notification.
        Ok(message)
            if is_object && (id.is_none() || !matches!(message, Message::Notification(_))) =>
        {
            Ok(message)
        }
        _ => Err(Malformed {
            id: id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default(),
            code: ErrorCode::InvalidRequest,
            message: "this is no request, response or notification".to_owned(),
        }),
    }
}
