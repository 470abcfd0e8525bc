//! Gathers the lines of each request, and answers it.

use super::declarations::Declarations;
use super::loops::Loops;
use super::{Protocol, reasons, reply};
use crate::api::{Problem, Theory};
use crate::error::Error;
use crate::report::style::printable;

pub(crate) struct Session {
    protocol: Protocol,
    /// The theory of a problem that brings its own declarations.
    empty: Theory,
    /// After a fault no family is known to be one, so every problem that needs them gets the error.
    declarations: Result<Declarations, Error>,
    loops: Loops,
    text: String,
    by_induction: bool,
}

impl Session {
    pub fn new(protocol: Protocol) -> Result<Self, Error> {
        Ok(Self {
            protocol,
            empty: Theory::parse("")?,
            declarations: Declarations::new(),
            loops: Loops::default(),
            text: String::new(),
            by_induction: false,
        })
    }

    /// Takes one line. Returns the lines of the answer, if it asks for one.
    pub fn read(&mut self, line: &str) -> Option<String> {
        match line.trim_end() {
            ".solve" => return Some(self.answer(false)),
            ".explain" => return Some(self.answer(true)),
            ".induction" => self.by_induction = true,
            ".declare" if self.protocol == Protocol::Second => self.declare(),
            _ => self.text.extend([line, "\n"]),
        }
        None
    }

    fn declare(&mut self) {
        let text = std::mem::take(&mut self.text);
        if let Ok(declarations) = &mut self.declarations
            && let Err(error) = declarations.add(&text)
        {
            self.declarations = Err(error);
        }
    }

    fn answer(&mut self, explains: bool) -> String {
        let stands_alone = self.by_induction || self.protocol == Protocol::First;
        let problem = match self.pose(stands_alone) {
            Ok(problem) => problem,
            Err(error) => {
                return format!("error\t{}\n", printable(&error.diagnostics()[0].to_string()));
            }
        };
        // In a theory of its own, a name may stand for another family than before.
        let loops = if stands_alone { &mut Loops::default() } else { &mut self.loops };
        match (explains, self.protocol) {
            (false, _) => reply::verdicts(problem.inner(), loops, self.protocol),
            (true, Protocol::First) => reply::sentences(problem.inner()),
            (true, Protocol::Second) => reasons::reasons(problem.inner(), loops),
        }
    }

    fn pose(&mut self, stands_alone: bool) -> Result<Problem, Error> {
        let text = std::mem::take(&mut self.text);
        let by_induction = std::mem::take(&mut self.by_induction);
        let theory = match &self.declarations {
            _ if stands_alone => &self.empty,
            Ok(declarations) => declarations.theory(),
            Err(error) => return Err(error.clone()),
        };
        let mut problem = theory.parse_problem(&text)?;
        if by_induction {
            problem.by_induction()?;
        }
        Ok(problem)
    }
}
