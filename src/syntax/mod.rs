//! Text to tree, and tree to text.

mod calls;
pub mod dialect;
mod display;
mod layout;
mod lexer;
pub mod linear;
mod names;
mod parser;
mod problem;
mod relation;
pub mod stacked;

pub use dialect::data_lines;
pub use problem::{Problem, parse};
