//! Cuts a stream into problems without parsing them, so that they can be read in parallel.

use std::io::Read;

use super::decode::{LineReader, too_long};
use super::lexer::{self, Lexer};
use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::limits::MAX_TEXT_BYTES;

/// What precedes a file's first problem, or one problem from its `problem` line on.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub text: String,
    pub line: u32,
    /// Why the text is not whole.
    pub fault: Option<Box<Diagnostic>>,
}

impl Piece {
    pub fn new(text: String, line: u32) -> Self {
        Self { text, line, fault: None }
    }

    /// Text that a caller of the library holds, with its line endings made plain.
    pub fn of_text(text: &str, file: FileName) -> Result<Self, Diagnostic> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Origin::at(file, 1, 1).diagnostic(too_long("this text")));
        }
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        let blank = text.len() - text.trim_start().len();
        let start = text[..blank].rfind('\n').map_or(0, |at| at + 1);
        Ok(Self::new(text[start..].to_owned(), 1 + text[..start].matches('\n').count() as u32))
    }

    /// The name on the `problem` line, if the piece starts with one.
    pub fn name(&self) -> Option<String> {
        lexer::header(&self.text).map(|header| header.name)
    }
}

pub struct Splitter<R> {
    reader: LineReader<R>,
    file: FileName,
    /// `None` between an `end` line and the next text.
    current: Option<Piece>,
    line: u32,
    open_comments: usize,
    finished: bool,
}

impl<R: Read> Splitter<R> {
    pub fn new(input: R, file: FileName) -> Self {
        let (reader, current) = (LineReader::new(input, file), Some(Piece::new(String::new(), 1)));
        Self { reader, file, current, line: 1, open_comments: 0, finished: false }
    }

    pub fn take_warning(&mut self) -> Option<Diagnostic> {
        self.reader.warning.take()
    }

    /// The bytes of the piece that is still being read.
    pub fn unfinished(&self) -> usize {
        self.current.as_ref().map_or(0, |piece| piece.text.len())
    }

    /// Waits for input once, and adds the pieces that it completes. Returns whether more may follow.
    /// The first piece of a stream is always what precedes its first problem, even if that is empty.
    pub fn read(&mut self, pieces: &mut Vec<Piece>) -> bool {
        if self.finished {
            return false;
        }
        match self.reader.next_lines() {
            Ok(Some(lines)) => self.cut(&lines, pieces),
            Ok(None) => self.finished = true,
            Err(fault) => {
                self.finished = true;
                self.current.get_or_insert_with(|| Piece::new(String::new(), self.line)).fault =
                    Some(Box::new(fault));
            }
        }
        if self.finished {
            pieces.extend(self.current.take());
        }
        !self.finished
    }

    fn cut(&mut self, lines: &str, pieces: &mut Vec<Piece>) {
        let may_open_comment = memchr::memmem::find(lines.as_bytes(), b"{-").is_some();
        let (mut kept_from, mut start) = (0, 0);
        for end in memchr::memchr_iter(b'\n', lines.as_bytes()) {
            let line = &lines[start..=end];
            let in_code = self.open_comments == 0;
            if in_code && lexer::after_problem_keyword(line).is_some() {
                self.keep(&lines[kept_from..start]);
                pieces.extend(self.current.replace(Piece::new(String::new(), self.line)));
                kept_from = start;
            } else if in_code && lexer::is_end_line(line) {
                self.keep(&lines[kept_from..start]);
                pieces.extend(self.current.take());
                kept_from = end + 1;
            } else if self.current.is_none() {
                // Text that belongs to no problem becomes a piece without a name, which is refused.
                if Lexer::has_code(line, self.open_comments) {
                    self.current = Some(Piece::new("{-".repeat(self.open_comments), self.line));
                }
                kept_from = if self.current.is_some() { start } else { end + 1 };
            }
            if !in_code || may_open_comment && line.contains("{-") {
                self.open_comments = Lexer::comments_open_after(line, self.open_comments);
            }
            self.line = self.line.saturating_add(1);
            start = end + 1;
        }
        self.keep(&lines[kept_from..]);
    }

    fn keep(&mut self, text: &str) {
        let Some(piece) = self.current.as_mut().filter(|piece| piece.fault.is_none()) else {
            return;
        };
        if piece.text.len() + text.len() > MAX_TEXT_BYTES {
            piece.fault = Some(Box::new(
                Origin::at(self.file, piece.line, 1).diagnostic(too_long("this problem")),
            ));
        } else {
            piece.text.push_str(text);
        }
    }
}
