//! Actions: `build`, and what it promises of order, memory and errors.

mod chains;
mod depth;
mod errors;
mod fold;
mod memory;
mod recovering;
mod rust;
mod templates;
mod variables;
