//! `pgen lsp`, through a small client. `tests/neovim.lua` tries it with a real one.

mod client;
mod cures;
mod grammars;
mod language;
mod protocol;
