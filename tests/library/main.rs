//! Tests through the public API.

mod api;
mod calculations;
mod checker;
mod evaluation;
mod laws;
mod layout;
mod meaning;
mod properties;
mod scale;
mod scopes;
mod strategies;
#[path = "../support/mod.rs"]
pub mod support;
mod termination;
mod theorems;
