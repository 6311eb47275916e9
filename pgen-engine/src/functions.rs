//! The functions that a grammar names.

use alloc::boxed::Box;
use core::any::Any;
use core::ops::Range;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::input::Input;

/// A `#[scan]` function.
#[derive(Clone, Copy)]
pub enum Scan {
    /// In a grammar without `state`.
    Plain(fn(&str) -> Option<usize>),
    /// The same with `#![bytes]`.
    OfBytes(fn(&[u8]) -> Option<usize>),
    WithState(fn(&mut LexerValue, Input<'_>, Range<usize>) -> Scanned<u16>),
}

/// What a `#[scan]` function makes of the text that its pattern has matched, in a grammar with
/// `state`. Lengths are in bytes, from the start of that text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scanned<Token> {
    /// It is the function's own token, and this long.
    Length(usize),
    /// It is this other token, and this long.
    As(Token, usize),
    /// It is not this token. The lexer takes the next best match.
    No,
    /// The input ends before the token does.
    More,
}

/// The value of a grammar's `state`, which is made when it is first asked for.
#[derive(Default)]
pub struct LexerValue(Option<Box<dyn Value>>);

trait Value: Any + Send + Sync {
    fn boxed(&self) -> Box<dyn Value>;
}

impl<T: Clone + Any + Send + Sync> Value for T {
    fn boxed(&self) -> Box<dyn Value> {
        Box::new(self.clone())
    }
}

impl LexerValue {
    pub fn get<T: Default + Clone + Any + Send + Sync>(&mut self) -> &mut T {
        let value: &mut dyn Any = &mut **self.0.get_or_insert_with(|| Box::new(T::default()));
        value.downcast_mut().expect("a grammar has one type of state")
    }
}

impl Clone for LexerValue {
    fn clone(&self) -> LexerValue {
        LexerValue(self.0.as_deref().map(Value::boxed))
    }
}

// Only the grammar's own functions ever see the value.
impl UnwindSafe for LexerValue {}
impl RefUnwindSafe for LexerValue {}

/// A `#[when]` function.
pub type Guard = fn(Coming<'_>) -> bool;

/// The tokens to come, whatever the grammar.
pub struct Coming<'a> {
    pub text: Input<'a>,
    pub next: &'a mut dyn FnMut() -> Option<(u16, Range<usize>)>,
}
