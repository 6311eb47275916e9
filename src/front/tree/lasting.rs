//! A `'static` copy of the text of a tree that owns it, made only if something asks for one.

use alloc::boxed::Box;
use alloc::string::String;
use core::panic::{RefUnwindSafe, UnwindSafe};

#[derive(Default)]
pub(super) struct Lasting {
    #[cfg(target_has_atomic = "ptr")]
    copy: once_cell::race::OnceRef<'static, String>,
}

impl Lasting {
    pub fn get(&self, text: &str) -> &'static str {
        let leak = || &*Box::leak(Box::new(String::from(text)));
        #[cfg(target_has_atomic = "ptr")]
        return self.copy.get_or_init(leak);
        #[cfg(not(target_has_atomic = "ptr"))]
        leak()
    }
}

impl Clone for Lasting {
    fn clone(&self) -> Lasting {
        let clone = Lasting::default();
        #[cfg(target_has_atomic = "ptr")]
        if let Some(copy) = self.copy.get() {
            clone.copy.get_or_init(|| copy);
        }
        clone
    }
}

// It is either set or not, so a panic cannot leave it half changed.
impl UnwindSafe for Lasting {}
impl RefUnwindSafe for Lasting {}
