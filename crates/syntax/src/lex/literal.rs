//! The extent and the value of numbers, symbols and characters.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::limits::MAX_LITERAL;

/// The names of the control characters, by code.
const CONTROLS: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

/// The length of the string that `text` starts with. A curly quote closes only a curly one.
pub(crate) fn string_length(text: &str) -> Option<usize> {
    let curly = !text.starts_with('"');
    let mut at = text.chars().next()?.len_utf8();
    loop {
        let c = text[at..].chars().next().filter(|&c| c != '\n')?;
        at += c.len_utf8();
        if c == '\\' {
            at += escape_length(&text[at..]);
        } else if c == '"' || curly && matches!(c, '”' | '“') {
            return Some(at);
        }
    }
}

/// What follows a backslash. An invalid escape is reported later, and takes one character here.
fn escape_length(text: &str) -> usize {
    let invalid = || text.chars().next().filter(|&c| c != '\n').map_or(0, char::len_utf8);
    read_escape(text).map_or_else(invalid, |(_, length)| length)
}

/// The length of the character literal that `text` starts with; `None` if its quote is a tick.
pub(crate) fn character_length(text: &str) -> Option<usize> {
    let is_quote = |c: char| matches!(c, '\'' | '’' | '‘');
    let mut characters = text.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
    let (at, first) = characters.next()?;
    let (at, close) = match first {
        '\\' => {
            let end = at + 1 + escape_length(&text[at + 1..]);
            characters.skip_while(|&(at, _)| at < end).take(10).find(|&(_, c)| is_quote(c))?
        }
        _ => characters.next().filter(|&(_, c)| is_quote(c))?,
    };
    let end = at + close.len_utf8();
    // People write `'['A, 'B]` and mean a list, although Haskell reads a character there.
    let opens = matches!(first, '[' | '(')
        && text[end..].starts_with(|c: char| c.is_alphanumeric() || "[(".contains(c));
    (!opens).then_some(end)
}

/// The text between the quotes of `literal`, with Haskell's escapes read.
pub(crate) fn unquote(literal: &str) -> Result<String, String> {
    let mut inside = literal.chars();
    inside.next();
    inside.next_back();
    let (mut rest, mut value) = (inside.as_str(), String::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (c, length) = read_escape(escape).ok_or_else(|| {
            format!("`\\{}` is not a valid escape", escape.chars().take(8).collect::<String>())
        })?;
        value.push_str(plain);
        value.extend(c);
        rest = &escape[length..];
    }
    value.push_str(rest);
    if value.len() > MAX_LITERAL {
        return Err(format!("this symbol is longer than {MAX_LITERAL} bytes, the limit"));
    }
    Ok(value)
}

fn read_escape(text: &str) -> Option<(Option<char>, usize)> {
    let code = |prefix: usize, radix: u32| {
        let digits = text[prefix..].chars().take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[prefix..prefix + digits], radix).ok()?;
        Some((Some(char::from_u32(code)?), prefix + digits))
    };
    match text.chars().next()? {
        '&' => Some((None, 1)),
        // A gap, which may span lines.
        c if c.is_whitespace() => {
            let blank = text.len() - text.trim_start().len();
            text[blank..].starts_with('\\').then_some((None, blank + 1))
        }
        c @ ('\\' | '"' | '\'') => Some((Some(c), 1)),
        'x' => code(1, 16),
        'o' => code(1, 8),
        '0'..='9' => code(0, 10),
        '^' => text
            .as_bytes()
            .get(1)
            .copied()
            .filter(|byte| (b'@'..=b'_').contains(byte))
            .map(|byte| (Some(char::from(byte - b'@')), 2)),
        _ if text.starts_with("DEL") => Some((Some('\x7F'), 3)),
        c => match "abtnvfr".find(c) {
            Some(offset) => Some((Some(char::from(7 + offset as u8)), 1)),
            None => (0u8..)
                .zip(CONTROLS)
                .find(|(_, name)| text.starts_with(name))
                .map(|(code, name)| (Some(char::from(code)), name.len())),
        },
    }
}

/// The number in decimal, without leading zeros or separators.
pub(crate) fn natural(literal: &str) -> Result<Cow<'_, str>, String> {
    let too_long = || format!("this number has more than {MAX_LITERAL} digits, the limit");
    if literal.len() > MAX_LITERAL {
        return Err(too_long());
    }
    if literal.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(Cow::Borrowed(
            Some(literal.trim_start_matches('0'))
                .filter(|digits| !digits.is_empty())
                .unwrap_or("0"),
        ));
    }
    let (radix, digits) = match literal.as_bytes() {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        digits => (10, digits),
    };
    let shown: String = literal.chars().take(40).collect();
    let digits: Vec<u8> = digits.iter().copied().filter(|&byte| byte != b'_').collect();
    let decimal = BigUint::parse_bytes(&digits, radix)
        .ok_or_else(|| format!("`{shown}` is not a number"))?
        .to_string();
    if decimal.len() > MAX_LITERAL { Err(too_long()) } else { Ok(Cow::Owned(decimal)) }
}
