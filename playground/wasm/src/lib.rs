//! Exports [`Playground`] from a WebAssembly module. `../src/worker.ts` is the other side.
//!
//! One buffer holds a request and then its answer. That is too little to be worth wasm-bindgen,
//! whose command everyone who builds the page would have to install in the right version.

use std::cell::RefCell;

use pgen_cli::playground::Playground;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static PLAYGROUND: RefCell<Playground> = RefCell::default();
}

/// Gives the buffer `length` bytes, keeping those that it has, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its answer, and returns the length of that.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = PLAYGROUND.with_borrow_mut(|playground| playground.answer(buffer)).into_bytes();
        buffer.len()
    })
}
