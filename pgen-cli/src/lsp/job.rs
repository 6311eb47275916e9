//! Runs work on threads that end with it. proc-macro2 keeps every literal that a thread has read
//! until then, so a grammar that is read on the main thread would never be freed.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread::{self, Builder};

/// The stack of a main thread on Linux, for which the generator's limits are set.
const STACK: usize = 8 << 20;

/// Waits for `work`. There is no result if it panics.
pub fn isolated<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    thread::scope(|scope| {
        Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok()?.join().ok()
    })
}

/// Starts work in the background.
pub struct Jobs {
    on_done: Arc<dyn Fn() + Send + Sync>,
}

pub struct Job<T>(Receiver<T>);

impl Jobs {
    pub fn new(on_done: impl Fn() + Send + Sync + 'static) -> Jobs {
        Jobs { on_done: Arc::new(on_done) }
    }

    pub fn start<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Job<T> {
        let ((sender, receiver), on_done) = (mpsc::channel(), self.on_done.clone());
        // A thread that cannot start drops the sender, as one that panics does.
        _ = Builder::new().stack_size(STACK).spawn(move || {
            _ = sender.send(work());
            on_done();
        });
        Job(receiver)
    }
}

/// Empties `slot` if its job has ended, and returns the result if there is one.
pub fn finish<T>(slot: &mut Option<Job<T>>) -> Option<T> {
    let result = slot.as_ref()?.0.try_recv();
    slot.take_if(|_| !matches!(result, Err(TryRecvError::Empty)));
    result.ok()
}
