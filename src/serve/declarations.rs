//! The families of one Haskell module, which arrive as its problems need them.

use std::sync::Arc;

use crate::api::Theory;
use crate::error::Error;
use crate::limits::Interrupt;
use crate::syntax::{Context, Piece, Prelude};

/// Each addition is a layer that a look-up may have to pass, so after this many all are read again as one.
const MAX_LAYERS: usize = 16;

pub(super) struct Declarations {
    text: String,
    theory: Theory,
    layers: usize,
}

impl Declarations {
    pub fn new() -> Result<Self, Error> {
        Ok(Self { text: String::new(), theory: read("")?, layers: 0 })
    }

    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    pub fn add(&mut self, text: &str) -> Result<(), Error> {
        self.text.push_str(text);
        self.layers = (self.layers + 1) % MAX_LAYERS;
        self.theory = match self.layers {
            0 => read(&self.text)?,
            _ => self.theory.extended(text)?,
        };
        Ok(())
    }
}

fn read(text: &str) -> Result<Theory, Error> {
    let context = Arc::new(Context { is_vetted: true, ..Context::text() });
    let piece = Piece::of_text(text, context.file)?;
    Prelude::load(&context, piece, &Interrupt::default()).and_then(Theory::checked)
}
