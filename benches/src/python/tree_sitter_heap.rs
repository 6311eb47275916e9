//! Reports tree-sitter's C allocations to `heap`, which sees only Rust's by itself.

use std::alloc::{self, GlobalAlloc, Layout, System};
use std::ffi::c_void;

use crate::heap;

/// `free` is not told a block's size, so a header holds it. This size keeps malloc's alignment.
const HEADER: usize = 16;

/// Timings keep the C allocator, so the change lasts only for `work`.
///
/// # Safety
///
/// No tree-sitter object may be alive when `work` begins or when it ends, in any thread.
pub unsafe fn counting_tree_sitter<T>(work: impl FnOnce() -> T) -> T {
    let allocator = tree_sitter::Allocator { malloc, calloc, realloc, free };
    // SAFETY: by the caller's promise, each block is freed by the allocator that made it.
    unsafe { tree_sitter::set_allocator(Some(allocator)) };
    let result = work();
    // SAFETY: as above.
    unsafe { tree_sitter::set_allocator(None) };
    result
}

fn layout(size: usize) -> Layout {
    Layout::from_size_align(size.saturating_add(HEADER), HEADER).expect("the size fits in memory")
}

unsafe extern "C" fn malloc(size: usize) -> *mut c_void {
    // SAFETY: the layout is not empty, and begins with room for a `usize`.
    unsafe { hand_out(System.alloc(layout(size)), size) }
}

unsafe extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    let size = count.saturating_mul(size);
    // SAFETY: as in `malloc`.
    unsafe { hand_out(System.alloc_zeroed(layout(size)), size) }
}

unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: a block that is not null came from this module, so it has a header.
    unsafe {
        if block.is_null() {
            return malloc(size);
        }
        let (start, old) = take_back(block);
        hand_out(System.realloc(start, old, layout(size).size()), size)
    }
}

unsafe extern "C" fn free(block: *mut c_void) {
    if !block.is_null() {
        // SAFETY: as in `realloc`.
        unsafe {
            let (start, layout) = take_back(block);
            System.dealloc(start, layout);
        }
    }
}

/// `start` is null, or an allocation of `layout(size)`.
unsafe fn hand_out(start: *mut u8, size: usize) -> *mut c_void {
    if start.is_null() {
        alloc::handle_alloc_error(layout(size));
    }
    heap::record(size as isize);
    // SAFETY: the header lies within the allocation, and is aligned.
    unsafe {
        start.cast::<usize>().write(size);
        start.add(HEADER).cast()
    }
}

/// `block` came from `hand_out`.
unsafe fn take_back(block: *mut c_void) -> (*mut u8, Layout) {
    // SAFETY: the header lies just before the block, in the same allocation.
    unsafe {
        let start = block.cast::<u8>().sub(HEADER);
        let size = start.cast::<usize>().read();
        heap::record(-(size as isize));
        (start, layout(size))
    }
}
