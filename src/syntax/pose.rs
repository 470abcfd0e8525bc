//! Reads a file's shared text, and poses each problem against it.

use std::sync::Arc;

use super::context::Context;
use super::declaration::Declaration;
use super::lexer::{self, Source, Token};
use super::load::load;
use super::prelude::Prelude;
use super::split::Piece;
use super::statement::{Keyword, StatementReader};
use super::types::{Mode, TypeParser};
use super::unit::Unit;
use crate::error::{Diagnostic, Error, Origin};
use crate::limits::{Interrupt, MAX_ERRORS};
use crate::term::{Atom, Shape};
use crate::theory::Problem;

impl Prelude {
    pub fn load(
        context: &Arc<Context>,
        piece: Piece,
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        if let Some(fault) = piece.fault {
            return Err((*fault).into());
        }
        let prelude = load(context, None, &[&piece], interrupt)?;
        Ok(Self { text: Some(piece), ..prelude })
    }

    /// Reads one problem. What its own imports warn of goes to `warnings`.
    pub fn pose(
        &self,
        piece: &Piece,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Problem, Error> {
        if let Some(fault) = &piece.fault {
            return Err((**fault).clone().into());
        }
        let (name, line, start) = match lexer::header(&piece.text) {
            Some(header) if header.name.is_empty() => {
                return Err(self.fault_in(piece, "a problem needs a name"));
            }
            Some(header) => (header.name, piece.line, header.end),
            None => (self.context.problem_name(), 0, 0),
        };
        let mut problem = self.problem(name, line);
        if self.read_statements(piece, start, &mut problem, interrupt)? {
            return Ok(problem);
        }
        let mut own = match &self.text {
            Some(shared) if self.is_changed_by(piece) => {
                load(&self.context, None, &[shared, piece], interrupt)?
            }
            _ => load(&self.context, Some(self), &[piece], interrupt)?,
        };
        warnings.extend(own.warnings.drain(..).filter(|warning| !self.warnings.contains(warning)));
        Ok(own.problem(problem.name, line))
    }

    /// Reads a problem of a file. `None` is a file without `problem` lines.
    pub fn pose_in_file(
        &self,
        piece: Option<&Piece>,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Problem, Error> {
        match piece {
            None => Ok(self.problem(self.context.problem_name(), 0)),
            Some(piece)
                if piece.fault.is_none() && lexer::after_problem_keyword(&piece.text).is_none() =>
            {
                Err(self.fault_in(piece, "this belongs to no problem: `problem` must follow `end`"))
            }
            Some(piece) => self.pose(piece, interrupt, warnings),
        }
    }

    fn fault_in(&self, piece: &Piece, message: &str) -> Error {
        let mut error =
            Error::from(Origin::at(self.context.file, piece.line, 1).diagnostic(message));
        error.quote(self.context.file, &piece.text, piece.line);
        error
    }

    /// The quick way, for a problem of locals and wanteds alone. Returns false if it declares something.
    fn read_statements(
        &self,
        piece: &Piece,
        start: usize,
        problem: &mut Problem,
        interrupt: &Interrupt,
    ) -> Result<bool, Error> {
        let source = Source { file: self.context.file, text: &piece.text };
        problem.locals.reserve(8);
        let terms = Arc::make_mut(&mut problem.terms);
        terms.reserve_for_text(piece.text.len());
        let mut parser = TypeParser::new(source, &self.scope, &self.synonyms, terms);
        let mut reader = StatementReader::new(source, start, piece.line);
        let (mut tokens, mut faults) = (Vec::<Token>::with_capacity(48), Vec::new());
        let mut quantified = Vec::new();
        let mut out_of_time = false;
        while let (true, Some(keyword)) = (faults.len() < MAX_ERRORS, reader.read(&mut tokens)) {
            let result = match keyword {
                // The solver will find the time gone too, and answer `unknown` without the locals.
                Ok(Keyword::Local) if out_of_time => Ok(()),
                Ok(Keyword::Local) => {
                    parser.statements(&tokens, Mode::Local, &mut problem.locals, &mut quantified)
                }
                Ok(Keyword::Wanted) => {
                    parser.statements(&tokens, Mode::Wanted, &mut problem.wanteds, &mut quantified)
                }
                Ok(_) => return Ok(false),
                Err(fault) => Err(fault),
            };
            if !quantified.is_empty() {
                return Ok(false);
            }
            faults.extend(result.err());
            out_of_time = out_of_time || interrupt.is_due_at(problem.locals.len());
            tokens.clear();
        }
        Error::from_faults(faults).map(|()| true).map_err(|mut error| {
            error.quote(source.file, &piece.text, piece.line);
            error
        })
    }

    /// Whether the declarations in `piece` could give a name in the shared text another meaning.
    fn is_changed_by(&self, piece: &Piece) -> bool {
        let unit = Unit::read(
            self.context.file,
            piece.text.as_str().into(),
            piece.line,
            false,
            &mut Vec::new(),
        );
        let is_taken = |token: Token| {
            let name = unit.name(token);
            !self.scope.unread.is_empty()
                || self.scope.lookup(&name, false).is_some()
                || self.theory.terms.find(Shape::Atom(Atom::Con, &name)).is_some()
        };
        unit.declarations.iter().any(|declaration| match declaration {
            Declaration::Family(family) => is_taken(family.head.name),
            Declaration::Synonym(head, _) | Declaration::Data(head) => is_taken(head.name),
            Declaration::Fixity(_, operators) => operators.iter().copied().any(is_taken),
            Declaration::ImportFile(..) | Declaration::ImportRules(..) => true,
            _ => false,
        })
    }
}
