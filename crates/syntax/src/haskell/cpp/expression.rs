//! The value of what follows `#if`, once its macros are expanded: C's integer expressions, in 64 bits.

use super::macros::{Macros, Meaning};
use super::source::{is_word_byte, split_name};

/// How deep brackets and operators may nest.
const MAX_DEPTH: usize = 200;

/// C's binary operators, and how tightly each binds. One that starts another comes after it.
const OPERATORS: [(&str, u8); 20] = [
    (",", 0),
    ("?", 1),
    ("||", 2),
    ("&&", 3),
    ("|", 4),
    ("^", 5),
    ("&", 6),
    ("==", 7),
    ("!=", 7),
    ("<<", 9),
    (">>", 9),
    ("<=", 8),
    (">=", 8),
    ("<", 8),
    (">", 8),
    ("+", 10),
    ("-", 10),
    ("*", 11),
    ("/", 11),
    ("%", 11),
];

#[derive(Clone, Copy)]
struct Number {
    bits: u64,
    is_unsigned: bool,
}

/// `None` if it depends on what famsat does not know.
type Value = Option<Number>;

/// The text is no expression.
pub(super) struct Malformed;

/// Whether the condition holds; `None` if that cannot be told.
pub(super) fn evaluate(text: &str, macros: &Macros) -> Result<Option<bool>, Malformed> {
    let mut parser = Parser { macros, rest: text };
    let value = parser.expression(0, 0)?;
    if parser.rest.trim().is_empty() { Ok(truth(value)) } else { Err(Malformed) }
}

fn truth(value: Value) -> Option<bool> {
    value.map(|number| number.bits != 0)
}

impl Number {
    fn signed(bits: impl Into<u64>) -> Self {
        Self { bits: bits.into(), is_unsigned: false }
    }

    fn widened(self) -> i128 {
        if self.is_unsigned { self.bits.into() } else { self.bits.cast_signed().into() }
    }

    /// A negative distance shifts to the right.
    fn shifted_left(self, distance: i128) -> Self {
        let steps = distance.unsigned_abs().min(64);
        let wide = if distance < 0 { self.widened() >> steps } else { self.widened() << steps };
        Self { bits: wide as u64, ..self }
    }
}

fn binary(sign: &str, left: Value, right: Value) -> Value {
    let truths = [truth(left), truth(right)];
    match sign {
        "," => right,
        "||" if truths.contains(&Some(true)) => Some(Number::signed(true)),
        "&&" if truths.contains(&Some(false)) => Some(Number::signed(false)),
        "||" | "&&" => left.and(right).and(Some(Number::signed(sign == "&&"))),
        "<<" => Some(left?.shifted_left(right?.widened())),
        ">>" => Some(left?.shifted_left(-right?.widened())),
        _ => arithmetic(sign, left?, right?),
    }
}

/// A division by zero has no value, which is no fault in an operand that is not needed.
fn arithmetic(sign: &str, left: Number, right: Number) -> Value {
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let [a, b] = [left, right].map(|number| Number { is_unsigned, ..number }.widened());
    let number = |wide: i128| Number { bits: wide as u64, is_unsigned };
    Some(match sign {
        "|" => number(a | b),
        "^" => number(a ^ b),
        "&" => number(a & b),
        "+" => number(a + b),
        "-" => number(a - b),
        "*" => number(a.wrapping_mul(b)),
        "/" => number(a.checked_div(b)?),
        "%" => number(a.checked_rem(b)?),
        "==" => Number::signed(a == b),
        "!=" => Number::signed(a != b),
        "<=" => Number::signed(a <= b),
        ">=" => Number::signed(a >= b),
        "<" => Number::signed(a < b),
        _ => Number::signed(a > b),
    })
}

fn choice(condition: Value, yes: Value, no: Value) -> Value {
    let chosen = if truth(condition)? { yes? } else { no? };
    Some(Number { is_unsigned: yes?.is_unsigned || no?.is_unsigned, ..chosen })
}

/// In traditional mode, only a suffix makes a literal unsigned, however large it is.
fn literal(text: &str) -> Option<Number> {
    let text = text.to_ascii_lowercase();
    let digits = text.trim_end_matches(['u', 'l']);
    let suffix = &text[digits.len()..];
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x', ..] => (&digits[2..], 16),
        [b'0', b'b', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    let bits = u64::from_str_radix(digits, radix).ok()?;
    let is_valid = ["", "u", "l", "ul", "lu", "ll", "ull", "llu"].contains(&suffix);
    is_valid.then_some(Number { bits, is_unsigned: suffix.contains('u') })
}

/// Beyond ASCII, and for several characters, the value depends on the platform.
fn character(content: &str) -> Value {
    let code = match content.as_bytes() {
        [byte] => *byte,
        [b'\\', b'x', ..] => u8::from_str_radix(&content[2..], 16).ok()?,
        [b'\\', b'0'..=b'7', ..] if content.len() <= 4 => {
            u8::from_str_radix(&content[1..], 8).ok()?
        }
        [b'\\', letter] => {
            let at = b"bfnrtv\\'\"?".iter().position(|known| known == letter)?;
            b"\x08\x0C\n\r\t\x0B\\'\"?"[at]
        }
        _ => return None,
    };
    code.is_ascii().then(|| Number::signed(code))
}

struct Parser<'a> {
    macros: &'a Macros,
    rest: &'a str,
}

impl Parser<'_> {
    fn take(&mut self, sign: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), Malformed> {
        if self.take(sign) { Ok(()) } else { Err(Malformed) }
    }

    /// Reads operators that bind at least as tightly as `loosest`.
    fn expression(&mut self, loosest: u8, depth: usize) -> Result<Value, Malformed> {
        let mut left = self.operand(depth + 1)?;
        loop {
            self.rest = self.rest.trim_start();
            let next = OPERATORS.iter().find(|(sign, _)| self.rest.starts_with(sign));
            let Some(&(sign, level)) = next.filter(|(_, level)| *level >= loosest) else {
                return Ok(left);
            };
            self.take(sign);
            left = if sign == "?" {
                let yes = self.expression(0, depth + 1)?;
                self.expect(":")?;
                choice(left, yes, self.expression(level, depth + 1)?)
            } else {
                binary(sign, left, self.expression(level + 1, depth + 1)?)
            };
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Value, Malformed> {
        if depth > MAX_DEPTH {
            return Err(Malformed);
        }
        if let Some(sign) = ["!", "~", "-", "+"].into_iter().find(|sign| self.take(sign)) {
            return Ok(self.operand(depth + 1)?.map(|number| match sign {
                "!" => Number::signed(number.bits == 0),
                "~" => Number { bits: !number.bits, ..number },
                "-" => Number { bits: number.bits.wrapping_neg(), ..number },
                _ => number,
            }));
        } else if self.take("(") {
            let value = self.expression(0, depth)?;
            return self.expect(")").map(|()| value);
        } else if self.take("'") {
            let escape = if self.rest.starts_with('\\') { 2 } else { 1 };
            let end = self.rest.bytes().skip(escape).position(|byte| byte == b'\'');
            let content;
            (content, self.rest) = self.rest.split_at(escape + end.ok_or(Malformed)?);
            return self.expect("'").map(|()| character(content));
        }
        let word;
        (word, self.rest) =
            self.rest.split_at(self.rest.bytes().take_while(|&byte| is_word_byte(byte)).count());
        match word.as_bytes() {
            [] => Err(Malformed),
            [b'0'..=b'9', ..] => literal(word).map(Some).ok_or(Malformed),
            b"defined" => self.defined(),
            _ => self.name(word, depth),
        }
    }

    fn defined(&mut self) -> Result<Value, Malformed> {
        let has_brackets = self.take("(");
        let name;
        (name, self.rest) = split_name(self.rest);
        if name.is_empty() || has_brackets && !self.take(")") {
            return Err(Malformed);
        }
        Ok(self.macros.in_condition(name).is_defined().map(Number::signed))
    }

    fn name(&mut self, name: &str, depth: usize) -> Result<Value, Malformed> {
        match self.macros.in_condition(name) {
            Meaning::MinVersion(versions) if self.take("(") => {
                let mut wanted = Vec::new();
                for end in [",", ",", ")"] {
                    let value = self.expression(1, depth)?;
                    wanted.push(value.and_then(|number| u32::try_from(number.bits).ok()));
                    self.expect(end)?;
                }
                let wanted: Option<Vec<u32>> = wanted.into_iter().collect();
                Ok(wanted.and_then(|wanted| versions.is_at_least(&wanted)).map(Number::signed))
            }
            Meaning::Undefined | Meaning::Known(_) | Meaning::MinVersion(_) => {
                Ok(Some(Number::signed(false)))
            }
            Meaning::Open | Meaning::Hidden | Meaning::Uncertain(_) => {
                self.skip_arguments()?;
                Ok(None)
            }
        }
    }

    fn skip_arguments(&mut self) -> Result<(), Malformed> {
        let mut open = usize::from(self.take("("));
        while open > 0 {
            let at = self.rest.find(['(', ')']).ok_or(Malformed)?;
            open = if self.rest[at..].starts_with('(') { open + 1 } else { open - 1 };
            self.rest = &self.rest[at + 1..];
        }
        Ok(())
    }
}
