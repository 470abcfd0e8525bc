//! Reads a file's shared text, and poses each problem against it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::load::load;
use super::prelude::Prelude;
use super::unkinded;
use crate::error::{Cite, Diagnostic, Error, Origin};
use crate::lex::desugar::Dialect;
use crate::lex::lexer::{self, SourceText, Token};
use crate::lex::split::Piece;
use crate::lex::statement::{Keyword, StatementReader};
use crate::lex::survey::{Survey, misleading_names};
use crate::limits::{Interrupt, MAX_ERRORS};
use crate::parse::declaration::Declaration;
use crate::parse::plain::PlainReader;
use crate::parse::types::TypeParser;
use crate::parse::unit::Unit;
use crate::resolve::context::Context;
use crate::term::{Atom, Shape};
use crate::theory::{Problem, Statement};

/// A problem, and if its kinds are inferred, what they were inferred from.
pub struct Drafted {
    pub problem: Problem,
    pub draft: Option<Draft>,
}

impl Prelude {
    pub fn load(
        context: &Arc<Context>,
        piece: Piece,
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        if let Some(fault) = piece.fault {
            return Err((*fault).into());
        }
        let prelude = load(context, None, &[&piece], None, interrupt)?;
        Ok(Self { text: Some(piece), ..prelude })
    }

    /// Reads one problem. What its own imports warn of goes to `warnings`.
    pub fn pose(
        &self,
        piece: &Piece,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Drafted, Error> {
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
        let mut survey = Survey::default();
        survey.add(&piece.text);
        let base = self.for_mode(survey.mode, interrupt)?;
        let mut posed = base.drafted(name, line);
        if survey.library_names.iter().all(|name| base.scope.lookup(name, false).is_some())
            && base.read_statements(piece, start, &mut posed, interrupt)?
        {
            let source = SourceText { file: self.context.file, text: &piece.text };
            let is_declared = |name: &str| base.scope.lookup(name, false).is_some();
            warnings.extend(misleading_names(
                &posed.problem.terms,
                is_declared,
                source,
                piece.line,
            ));
            return self.finish(posed, Some(piece), interrupt, warnings);
        }
        let mut own = match &base.text {
            Some(shared) if base.is_changed_by(piece) => {
                load(&self.context, None, &[shared, piece], None, interrupt)?
            }
            _ => load(&self.context, Some(base), &[piece], None, interrupt)?,
        };
        let known: FxHashSet<&Diagnostic> = self.warnings.iter().collect();
        warnings.extend(own.warnings.drain(..).filter(|warning| !known.contains(warning)));
        self.finish(own.drafted(posed.problem.name, line), Some(piece), interrupt, warnings)
    }

    /// A problem with the shared locals and wanteds alone, whose kinds are yet to be inferred.
    #[inline]
    pub fn drafted(&self, name: String, line: u32) -> Drafted {
        Drafted { problem: self.problem(name, line), draft: self.draft.clone() }
    }

    #[inline]
    fn finish(
        &self,
        mut posed: Drafted,
        piece: Option<&Piece>,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Drafted, Error> {
        if let Some(draft) = &posed.draft
            && let Err(mut error) = draft.pose(&mut posed.problem, interrupt, warnings)
        {
            piece
                .into_iter()
                .chain(&self.text)
                .for_each(|piece| error.quote(self.context.file, &piece.text, piece.line));
            return Err(error);
        }
        Ok(posed)
    }

    /// Reads a problem of a file. `None` is a file without `problem` lines.
    pub fn pose_in_file(
        &self,
        piece: Option<&Piece>,
        interrupt: &Interrupt,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Drafted, Error> {
        match piece {
            None => {
                self.finish(self.drafted(self.context.problem_name(), 0), None, interrupt, warnings)
            }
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
        Drafted { problem, draft }: &mut Drafted,
        interrupt: &Interrupt,
    ) -> Result<bool, Error> {
        let source = SourceText { file: self.context.file, text: &piece.text };
        problem.locals.reserve(8);
        let terms = Arc::make_mut(&mut problem.terms);
        terms.reserve_for_text(piece.text.len());
        let mut reader = StatementReader::new(source, start, piece.line);
        if draft.is_none() {
            let mut plain = PlainReader::new(source.text, &self.scope);
            while !interrupt.is_due_at(problem.locals.len())
                && let Some((keyword, line, sides)) =
                    reader.read_plain(|tokens| plain.equation(tokens, terms))
            {
                let list = if keyword == Keyword::Local {
                    &mut problem.locals
                } else {
                    &mut problem.wanteds
                };
                list.push(Statement { line, ..Statement::unplaced(sides) });
            }
        }
        if reader.is_at_end() {
            return Ok(true);
        }
        let mut parser = TypeParser::new(source, &self.scope, &self.synonyms, terms);
        parser.dialect = draft.as_ref().map(|_| Dialect::default());
        let (mut tokens, mut faults) = (Vec::<Token>::with_capacity(48), Vec::new());
        let mut read = Vec::new();
        let mut out_of_time = false;
        while let (true, Some(keyword)) = (faults.len() < MAX_ERRORS, reader.read(&mut tokens)) {
            let result = match keyword {
                // The solver will find the time gone too, and answer `unknown` without the locals.
                Ok(Keyword::Local) if out_of_time => Ok(()),
                Ok(keyword @ (Keyword::Local | Keyword::Wanted)) => {
                    parser.statements(&tokens, keyword == Keyword::Wanted, |part| read.push(part))
                }
                Ok(_) => return Ok(false),
                Err(fault) => Err(fault),
            };
            faults.extend(result.err());
            // A local with `forall` is a lemma, and so changes the theory.
            if read.iter().any(|statement| !statement.binders.is_empty()) {
                return Ok(false);
            }
            if let Some(draft) = draft {
                draft.statements.append(&mut read);
                parser.note_unread(&mut draft.unread);
            }
            for statement in read.drain(..) {
                let list =
                    if statement.is_wanted { &mut problem.wanteds } else { &mut problem.locals };
                faults.extend(unkinded::state(&statement, &self.scope, parser.terms, list).err());
            }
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
            self.scope.has_unread()
                || self.scope.lookup(&name, false).is_some()
                || self.theory.terms.find(Shape::Atom(Atom::Con, &name)).is_some()
        };
        unit.declarations.iter().any(|declaration| match declaration {
            Declaration::Data(data)
                if self.draft.is_some()
                    && data.constructors.iter().any(|constructor| is_taken(constructor.name)) =>
            {
                true
            }
            _ if let Some(head) = declaration.head() => is_taken(head.name),
            Declaration::Fixity(_, _, operators) => operators.iter().copied().any(is_taken),
            Declaration::ImportFile(..)
            | Declaration::ImportRules(..)
            | Declaration::ImportModule(_) => true,
            _ => false,
        })
    }
}
