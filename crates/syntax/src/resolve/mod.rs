//! What each name means: imports, scopes, rule sets and GHC's libraries.

mod binding;
pub(crate) mod catalogue;
pub(crate) mod context;
pub(crate) mod declare_library;
pub(crate) mod definitions;
pub(crate) mod imported;
pub(crate) mod imports;
pub(crate) mod library;
pub(crate) mod naming;
pub(crate) mod rule_sets;
pub(crate) mod scope;
pub(crate) mod sets;
pub(crate) mod unread;
