//! A file as CPP sees it, with each line that ends in a backslash joined to the next.

pub(super) const UNCLOSED_COMMENT: &str = "CPP finds no end of this `/*` comment";

pub(super) struct Source {
    /// Every line ends in a newline.
    text: String,
    /// For each of its lines and for its end, the number of the line in the file.
    numbers: Vec<u32>,
    pub position: Position,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Position {
    offset: usize,
    row: usize,
}

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0B | 0x0C | 0)
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The length of the identifier that `text` starts with, or 0.
pub(super) fn name_length(text: &[u8]) -> usize {
    if text.first().is_some_and(u8::is_ascii_digit) {
        return 0;
    }
    text.iter().take_while(|&&byte| is_word_byte(byte)).count()
}

/// The identifier that `text` starts with, after any blanks, and the rest.
pub(super) fn split_name(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(name_length(text.as_bytes()))
}

/// The length of the comment that `text` starts with.
pub(super) fn comment_length(text: &[u8]) -> Result<usize, String> {
    let end = memchr::memmem::find(&text[2..], b"*/");
    end.map(|end| end + 4).ok_or_else(|| UNCLOSED_COMMENT.to_owned())
}

/// Whether `text` starts with a backslash that takes away the meaning of the next byte.
pub(super) fn is_escape(text: &[u8]) -> bool {
    matches!(text, [b'\\', b'\\' | b'"' | b'\'', ..])
}

/// The quote that is open after `byte`.
pub(super) fn quote_after(quote: Option<u8>, byte: u8) -> Option<u8> {
    match quote {
        Some(open) if open == byte => None,
        None if matches!(byte, b'"' | b'\'') => Some(byte),
        _ => quote,
    }
}

impl Source {
    pub fn new(file: &str) -> Self {
        let (mut text, mut numbers) = (String::with_capacity(file.len() + 1), vec![1]);
        let mut lines = (2..).zip(file.split_terminator('\n')).peekable();
        while let Some((next, line)) = lines.next() {
            let trimmed = line.trim_end_matches(|c| u8::try_from(c).is_ok_and(is_blank));
            let continued = trimmed.strip_suffix('\\');
            text.push_str(continued.unwrap_or(line));
            if continued.is_none() || lines.peek().is_none() {
                text.push('\n');
                numbers.push(next);
            }
        }
        Self { text, numbers, position: Position::default() }
    }

    pub fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.position.offset..]
    }

    pub fn line(&self) -> u32 {
        self.numbers[self.position.row]
    }

    pub fn advance(&mut self, length: usize) {
        self.position.row += self.rest()[..length].iter().filter(|&&byte| byte == b'\n').count();
        self.position.offset += length;
    }

    /// The whole lines that were read since the one that starts at `start`.
    pub fn since(&self, start: Position) -> &str {
        &self.text[start.offset..self.position.offset]
    }

    /// Passes blanks and comments.
    pub fn skip_blanks(&mut self) -> Result<(), String> {
        loop {
            match self.rest() {
                [byte, ..] if is_blank(*byte) => self.advance(1),
                rest @ [b'/', b'*', ..] => self.advance(comment_length(rest)?),
                _ => return Ok(()),
            }
        }
    }

    /// Takes the identifier that comes next, which is empty if there is none.
    pub fn name(&mut self) -> String {
        let name = String::from_utf8_lossy(&self.rest()[..name_length(self.rest())]).into_owned();
        self.advance(name.len());
        name
    }

    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.rest().first() == Some(&byte);
        self.advance(usize::from(is_next));
        is_next
    }
}
