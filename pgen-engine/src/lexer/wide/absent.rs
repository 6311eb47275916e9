//! Stands in for the AVX-512 passes where they are not compiled.

use alloc::vec::Vec;

use pgen_tables::Tables;

use super::cut::Uncut;
use super::{StoredToken, Terminal};

pub(super) const BLOCK: usize = 0;

#[derive(Clone, Copy)]
pub(super) enum Wide {}

impl Wide {
    pub fn detect() -> Option<Wide> {
        None
    }

    pub fn run(self, _: &Tables, _: u16, _: &[u8], _: &mut [u8]) {}

    pub fn cut(self, _: &Tables, _: Uncut<'_, u16>, _: &mut Vec<StoredToken>) -> bool {
        match self {}
    }

    pub fn cut_small(self, _: &Tables, _: Uncut<'_, u8>, _: &mut Vec<StoredToken>) -> bool {
        match self {}
    }

    pub fn list(self, _: &[[StoredToken; 8]], _: usize, _: u16, _: &mut Vec<Terminal>) {}
}
