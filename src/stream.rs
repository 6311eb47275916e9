//! One item after another, from bytes that come in pieces.

use core::fmt;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

use super::actions::{Build, Evaluation, NoContext};
use super::error::{Built, Error};
use super::grammar::Start;
use super::tree::Tree;
use pgen_engine::input::{Encoding, Utf8};
use pgen_engine::settings::Settings;
use pgen_engine::stream::{self, Item, Skip};

/// Reads one start rule after another, each as long as it can be. [`Parser::stream`](crate::Parser::stream)
/// makes one, and [the manual](crate::manual::input) has its rules.
///
/// ```
/// pgen::grammar! {
///     mod lines;
///     token WORD = r"\p{L}+";
///     line -> usize: words=WORD (" " words=WORD)* "\n" => { words.len() };
/// }
///
/// let mut stream = lines::Parser::new().stream();
/// stream.feed(b"one two\nthr");
/// assert_eq!(stream.build_next()?, Some(2));
/// assert_eq!(stream.build_next()?, None);
/// stream.feed(b"ee\n");
/// assert_eq!(stream.build_next()?, Some(1));
/// # Ok::<(), lines::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream<S, Enc = Utf8>(StreamWithContext<S, Enc>);

/// The `build_next` of a [`Stream`] whose grammar has a `context`. A stream dereferences to this, so it is
/// called like its own.
#[derive(Clone)]
pub struct StreamWithContext<S, Enc = Utf8> {
    inner: stream::Stream,
    start: PhantomData<(S, Enc)>,
}

impl<S: Start, Enc: Encoding> Stream<S, Enc> {
    pub(crate) fn new(settings: Settings) -> Self {
        Stream(StreamWithContext {
            inner: stream::Stream::new(settings, S::RECORDER),
            start: PhantomData,
        })
    }

    /// Sets how many bytes an item may have: 16 MiB unless told. They include the trivia before it, and what
    /// shows that it has ended.
    #[must_use]
    pub fn max_item(mut self, bytes: usize) -> Self {
        self.inner.max_item = bytes;
        self
    }

    /// Takes the next piece, which may end anywhere. After [`Stream::finish`] it does nothing.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.inner.feed(bytes);
    }

    /// Takes note that no more will come.
    pub fn finish(&mut self) {
        self.inner.finish();
    }

    /// Feeds it from `reader` until the next item or error is known, and finishes it at the reader's end.
    /// So `None` after this means that there are no more items.
    ///
    /// # Errors
    ///
    /// The reader's. The stream is then as it was, so this can be called again.
    #[cfg(feature = "std")]
    #[inline]
    pub fn read_from(&mut self, reader: &mut (impl std::io::Read + ?Sized)) -> std::io::Result<()> {
        while !self.inner.is_ready() && !self.inner.has_ended() {
            self.read_piece(reader)?;
        }
        Ok(())
    }

    #[cfg(feature = "std")]
    #[inline(never)]
    fn read_piece(&mut self, reader: &mut (impl std::io::Read + ?Sized)) -> std::io::Result<()> {
        let mut piece = [0; 16 * 1024];
        match reader.read(&mut piece) {
            Ok(0) => self.finish(),
            Ok(length) => self.feed(&piece[..length]),
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// The tree of the next item. There is none while more is needed, and after the last.
    ///
    /// # Errors
    ///
    /// The one in the next item, again and again, until that is skipped.
    pub fn parse_next(&mut self) -> Built<Option<Tree<'_, S, Enc>>, S, Enc> {
        self.inner.next_item(true).map_err(Error::new)?.map(tree).transpose()
    }

    /// What has been fed after the last item. For text, that ends before the first byte that is not
    /// part of a character.
    pub fn rest(&self) -> &Enc::Text {
        let rest = self.inner.rest();
        Enc::text(&rest, 0..rest.end())
    }

    /// Where that starts, in bytes from the start of the stream.
    pub fn offset(&self) -> usize {
        self.inner.offset()
    }

    /// Passes over so many bytes, also if they have yet to come, and over the rest of a character.
    pub fn skip(&mut self, bytes: usize) {
        self.inner.skip(Skip::Bytes(bytes));
    }

    /// Passes over all up to and with the next such `byte`, also if that has yet to come.
    pub fn skip_past(&mut self, byte: u8) {
        self.inner.skip(Skip::Past(byte));
    }
}

impl<S: Start<Grammar: NoContext>, Enc: Encoding> Stream<S, Enc> {
    /// The value of the next item. There is none while more is needed, and after the last.
    ///
    /// # Errors
    ///
    /// That of [`Stream::parse_next`], or else an action's. After the second, it goes on with the next item.
    #[inline]
    pub fn build_next<'s, T>(&'s mut self) -> Built<Option<T>, S, Enc>
    where
        S: Build<'s, T, ()>,
    {
        self.0.build_next(&mut ())
    }
}

impl<S: Start, Enc: Encoding> StreamWithContext<S, Enc> {
    /// [`Stream::build_next`], with the context for the actions.
    ///
    /// # Errors
    ///
    /// The same.
    #[inline]
    pub fn build_next<'s, T, C: ?Sized>(&'s mut self, context: &mut C) -> Built<Option<T>, S, Enc>
    where
        S: Build<'s, T, C>,
    {
        match self.inner.next_item(false) {
            Ok(Some(item)) => value::<S, _, _, _>(item, context).map(Some),
            Ok(None) => Ok(None),
            Err(report) => Err(Error::new(report)),
        }
    }
}

/// The tree of `item`.
pub(crate) fn tree<'s, S: Start, Enc: Encoding>(
    item: Item<'_, 's>,
) -> Built<Tree<'s, S, Enc>, S, Enc> {
    item.tree(S::TREE).map(Tree::new).map_err(Error::new)
}

/// The value of `item`.
#[inline]
pub(crate) fn value<'s, S: Build<'s, T, C>, Enc: Encoding, T, C: ?Sized>(
    Item { text, replay, settings }: Item<'_, 's>,
    context: &mut C,
) -> Built<T, S, Enc> {
    // A text that has its tokens goes to the tables, and needs no replay.
    S::build(Evaluation(settings, text, replay.unwrap_or_default()), context)
}

impl<S, Enc> Deref for Stream<S, Enc> {
    type Target = StreamWithContext<S, Enc>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<S, Enc> DerefMut for Stream<S, Enc> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<S, Enc> fmt::Debug for Stream<S, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl<S, Enc> fmt::Debug for StreamWithContext<S, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Stream").field("offset", &self.inner.offset()).finish_non_exhaustive()
    }
}
