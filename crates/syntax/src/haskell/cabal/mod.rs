//! What `.cabal` and `cabal.project` files say of how modules are built.

mod component;
mod condition;
mod fields;
mod glob;
mod package;
mod project;
mod stanza;
mod values;

pub(super) use self::component::Component;
pub(super) use self::package::Package;
pub(super) use self::project::Project;
