//! Trees for `serde`.

use serde::ser::{Serialize, SerializeSeq, SerializeStruct, Serializer};

use super::{Leaf, Tree};
use crate::grammar::{Grammar, Start};
use pgen_engine::input::Encoding;
use pgen_engine::store::{Handle, Walk, print};

/// A flat sequence, so that no depth of tree can overflow a serialiser's stack: every node and
/// token in order, trivia too, each node before its children.
///
/// | Field | |
/// |---|---|
/// | `type` | `node`, `token`, `trivia`, `missing` or `skipped` |
/// | `kind` | The kind, as the grammar writes it. |
/// | `depth` | How many nodes are around it. |
/// | `start`, `end` | Its span. |
/// | `text` | A token's text; for a node, none. With `#![bytes]`, each byte is the character with its number. |
/// | `label` | The label under which its parent holds it, or none. |
impl<S: Start, Enc: Encoding> Serialize for Tree<'_, S, Enc> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        let root = Handle::root(&self.store);
        let length = self.store.tokens.len() + self.root().descendants().count();
        let mut sequence = serializer.serialize_seq(Some(length))?;
        let (mut tokens, mut written, mut depth) = (self.tokens(), 0, 0);
        for (handle, ends) in Walk::shown(root) {
            if ends {
                depth -= 1;
                continue;
            }
            let until = handle.tokens().start + usize::from(handle.token().is_some());
            for token in tokens.by_ref().take(until.saturating_sub(written)) {
                sequence.serialize_element(&Entry::token(token, depth))?;
                written += 1;
            }
            if handle.rule().is_some() {
                sequence.serialize_element(&Entry { class: "node", handle, depth })?;
                depth += 1;
            }
        }
        for token in tokens {
            sequence.serialize_element(&Entry::token(token, 0))?;
        }
        sequence.end()
    }
}

struct Entry<'t> {
    class: &'static str,
    handle: Handle<'t>,
    depth: usize,
}

impl<'t> Entry<'t> {
    fn token<G: Grammar, Enc: Encoding>(token: Leaf<'t, G, Enc>, depth: usize) -> Entry<'t> {
        let classes = [
            (token.is_missing(), "missing"),
            (token.is_skipped(), "skipped"),
            (token.is_trivia(), "trivia"),
        ];
        let class = classes.into_iter().find(|class| class.0).map_or("token", |class| class.1);
        Entry { class, handle: token.handle(), depth }
    }
}

impl Serialize for Entry<'_> {
    fn serialize<Z: Serializer>(&self, serializer: Z) -> Result<Z::Ok, Z::Error> {
        let span = self.handle.span();
        let text = self.handle.token().map(|_| self.handle.characters());
        let mut entry = serializer.serialize_struct("Entry", 7)?;
        entry.serialize_field("type", self.class)?;
        entry.serialize_field("kind", print::name(self.handle))?;
        entry.serialize_field("depth", &self.depth)?;
        entry.serialize_field("start", &span.start)?;
        entry.serialize_field("end", &span.end)?;
        entry.serialize_field("text", &text.as_deref())?;
        entry.serialize_field("label", &self.handle.label())?;
        entry.end()
    }
}
