//! Tests through the public API.

mod api;
mod checker;
mod laws;
mod properties;
mod scale;
#[path = "../support/mod.rs"]
mod support;
