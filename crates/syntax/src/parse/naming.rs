//! What a parser knows of names beyond its scope, and the unknown types that it has met.

use rustc_hash::FxHashMap;

use crate::lex::lexer::Token;
use crate::resolve::scope::Binding;
use crate::term::TermId;

/// Why nothing is known of a type.
#[derive(Clone, Copy)]
pub(crate) enum Unknown {
    /// The scope says which module or splice it may come from.
    Unread,
    /// GHC has accepted the name, so something that famsat does not know declares it.
    OutOfScope,
    /// It stands for an operator whose operands are a guess.
    Grouping,
}

#[derive(Default)]
pub(crate) struct Naming {
    /// The name of the Haskell module, if it has imports that might bring more than famsat knows of.
    pub importer: Option<Box<str>>,
    /// In a class instance, the family that an equation is for. Its name need not be in scope.
    pub member: Option<(Token, Binding)>,
    /// Each with the token that last spelt it.
    pub unknown: FxHashMap<TermId, (Token, Unknown)>,
}

impl Naming {
    pub fn is_unread(&self, name: TermId) -> bool {
        self.unknown.contains_key(&name)
    }
}
