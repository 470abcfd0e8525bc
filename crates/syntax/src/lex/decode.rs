//! The one place where bytes become text: UTF-8, UTF-16 or Windows-1252, with any line ending.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Cite, Diagnostic, FileName, Origin};
use crate::files::Files;
use crate::limits::MAX_TEXT_BYTES;

const BLOCK: usize = 1 << 16;

/// Yields whole lines, each ending in `\n`, as soon as they have arrived.
pub(crate) struct LineReader<R> {
    input: R,
    file: FileName,
    /// Bytes read before the encoding is known; `None` afterwards.
    opening: Option<Vec<u8>>,
    utf16: Option<Decoder>,
    block: Vec<u8>,
    /// The start of a line whose end has not arrived.
    partial: Vec<u8>,
    after_carriage_return: bool,
    /// The number of the line in `partial`.
    line: u32,
    finished: bool,
    /// A fault to report once the lines before it are out.
    fault: Option<Diagnostic>,
    guessed_encoding: bool,
    pub warning: Option<Diagnostic>,
}

impl<R: Read> LineReader<R> {
    pub fn new(input: R, file: FileName) -> Self {
        Self {
            input,
            file,
            opening: Some(Vec::new()),
            utf16: None,
            block: vec![0; BLOCK],
            partial: Vec::new(),
            after_carriage_return: false,
            line: 1,
            finished: false,
            fault: None,
            guessed_encoding: false,
            warning: None,
        }
    }

    fn fault_at(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        let before = &self.partial[..offset];
        let line = self.line.saturating_add(memchr::memchr_iter(b'\n', before).count() as u32);
        let start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
        let column = before[start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count() + 1;
        Origin::at(self.file, line, column as u32).diagnostic(message)
    }

    /// One or more lines; `None` at the end.
    pub fn next_lines(&mut self) -> Result<Option<String>, Diagnostic> {
        while !self.finished {
            let known = self.partial.len();
            let mut fault = self.read_block().err();
            if let Some(at) = memchr::memchr(0, &self.partial[known..]) {
                fault =
                    Some(self.fault_at(
                        known + at,
                        "this is a binary file, not text: it holds a NUL byte",
                    ));
                self.partial.truncate(known + at);
            } else if self.partial.len() > MAX_TEXT_BYTES {
                fault = Some(self.fault_at(0, too_long("this line")));
            }
            if fault.is_some() {
                (self.fault, self.finished) = (fault, true);
            } else if self.finished && self.partial.last().is_some_and(|&byte| byte != b'\n') {
                self.partial.push(b'\n');
            }
            if let Some(last) = memchr::memrchr(b'\n', &self.partial[known..]) {
                let rest = self.partial.split_off(known + last + 1);
                let lines = std::mem::replace(&mut self.partial, rest);
                return Ok(Some(self.decode_lines(lines)));
            }
        }
        self.fault.take().map_or(Ok(None), Err)
    }

    fn read_block(&mut self) -> Result<(), Diagnostic> {
        let count = loop {
            match self.input.read(&mut self.block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => {
                    break result.map_err(|error| {
                        self.fault_at(0, format!("cannot read the input: {error}"))
                    })?;
                }
            }
        };
        self.finished = count == 0;
        let block = std::mem::take(&mut self.block);
        let result = match self.opening.take() {
            None => self.append(&block[..count]),
            Some(mut opening) => {
                opening.extend_from_slice(&block[..count]);
                if opening.len() < 4 && !self.finished {
                    self.opening = Some(opening);
                    Ok(())
                } else {
                    self.detect(&opening).and_then(|mark| self.append(&opening[mark..]))
                }
            }
        };
        self.block = block;
        result
    }

    /// Chooses the encoding, and returns the length of the byte-order mark.
    fn detect(&mut self, opening: &[u8]) -> Result<usize, Diagnostic> {
        let (encoding, mark) = match opening {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(self.fault_at(0, "this file is in UTF-32; save it as UTF-8"));
            }
            [0xEF, 0xBB, 0xBF, ..] => (None, 3),
            [0xFF, 0xFE, ..] => (Some(UTF_16LE), 2),
            [0xFE, 0xFF, ..] => (Some(UTF_16BE), 2),
            [9..=126, 0, 9..=126, 0, ..] => (Some(UTF_16LE), 0),
            [0, 9..=126, 0, 9..=126, ..] => (Some(UTF_16BE), 0),
            _ => (None, 0),
        };
        self.utf16 = encoding.map(|encoding| encoding.new_decoder_without_bom_handling());
        Ok(mark)
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        let Some(decoder) = &mut self.utf16 else {
            self.append_with_line_feeds(bytes);
            return Ok(());
        };
        let mut text = String::with_capacity(2 * bytes.len() + 16);
        let (result, _) =
            decoder.decode_to_string_without_replacement(bytes, &mut text, self.finished);
        self.append_with_line_feeds(text.as_bytes());
        match result {
            DecoderResult::InputEmpty => Ok(()),
            _ => Err(self.fault_at(
                self.partial.len(),
                "this file starts as UTF-16 but is not valid UTF-16 here",
            )),
        }
    }

    fn append_with_line_feeds(&mut self, bytes: &[u8]) {
        if !self.after_carriage_return && memchr::memchr(b'\r', bytes).is_none() {
            return self.partial.extend_from_slice(bytes);
        }
        for &byte in bytes {
            let after = std::mem::replace(&mut self.after_carriage_return, byte == b'\r');
            match byte {
                b'\r' => self.partial.push(b'\n'),
                b'\n' if after => {}
                _ => self.partial.push(byte),
            }
        }
    }

    fn decode_lines(&mut self, bytes: Vec<u8>) -> String {
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            let mut text = String::new();
            for (line, bytes) in (self.line..).zip(error.as_bytes().split_inclusive(|&byte| byte == b'\n')) {
                match std::str::from_utf8(bytes) {
                    Ok(valid) => text.push_str(valid),
                    Err(error) => {
                        text.push_str(&WINDOWS_1252.decode_without_bom_handling(bytes).0);
                        if !std::mem::replace(&mut self.guessed_encoding, true) {
                            let message = "this is not UTF-8, so it is read as Windows-1252; if that is wrong, save the file as UTF-8";
                            self.warning = Some(Origin::at(self.file, line, error.valid_up_to() as u32 + 1).diagnostic(message));
                        }
                    }
                }
            }
            text
        });
        self.line =
            self.line.saturating_add(memchr::memchr_iter(b'\n', text.as_bytes()).count() as u32);
        text
    }
}

pub(crate) fn too_long(what: &str) -> String {
    format!("{what} is longer than {} MiB, the limit", MAX_TEXT_BYTES >> 20)
}

/// The text of a file that is imported at `origin`.
pub(crate) fn read_import(
    files: &dyn Files,
    path: &Path,
    origin: &Origin,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Diagnostic> {
    let refuse = |why: &dyn std::fmt::Display| {
        origin.diagnostic(format!("cannot import `{}`: {why}", path.display()))
    };
    // Opening a pipe or a device could wait for ever.
    if !files.is_plain(path).map_err(|error| refuse(&error))? {
        return Err(refuse(&"it is not a file"));
    }
    let file = files.open(path).map_err(|error| refuse(&error))?;
    let mut reader = LineReader::new(file, FileName::new(path.to_string_lossy()));
    let mut text = String::new();
    while let Some(lines) = reader.next_lines()? {
        text.push_str(&lines);
        if text.len() > MAX_TEXT_BYTES {
            return Err(refuse(&too_long("it")));
        }
    }
    warnings.extend(reader.warning);
    Ok(text)
}
