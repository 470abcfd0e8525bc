//! Runs tree-sitter.

use std::ops::{ControlFlow, Range};

use tree_sitter::{ParseOptions, Parser, Tree};

use crate::limits::Interrupt;
use crate::syntax::lexer::Lexer;

/// The grammar fails somewhere past 100 nested brackets, and takes quadratic time to recover.
const MAX_DEPTH: isize = 32;

/// `text` with what is nested deeper replaced by one name. No declaration starts or ends in there,
/// and every byte keeps its place.
fn shallow(text: &str) -> Vec<u8> {
    let (mut bytes, mut depth, mut start) = (text.as_bytes().to_vec(), 0, 0);
    let mut blank = |inside: Range<usize>| {
        bytes[inside.clone()]
            .iter_mut()
            .filter(|byte| **byte != b'\n')
            .for_each(|byte| *byte = b' ');
        bytes[inside.end - 1] = b'X';
    };
    let mut tokens = Lexer::new(text, 0..text.len(), 1).peekable();
    while let Some(token) = tokens.next() {
        let before = depth;
        depth += token.kind.nesting();
        if before <= MAX_DEPTH && depth > MAX_DEPTH {
            start = token.start as usize;
        }
        // A bracket left open, as in a quasiquote, does not count past its declaration.
        let is_last = tokens.peek().is_none_or(|next| text[..next.start as usize].ends_with('\n'));
        if before.max(depth) > MAX_DEPTH && (is_last || depth <= MAX_DEPTH) {
            blank(start..token.end as usize);
        }
        if is_last {
            depth = 0;
        }
    }
    bytes
}

/// If the time runs out, the tree is that of an empty module: nothing will be concluded from it.
pub(super) fn parse(text: &str, interrupt: &Interrupt) -> Option<Tree> {
    let (mut parser, bytes) = (Parser::new(), shallow(text));
    parser.set_language(&tree_sitter_haskell::LANGUAGE.into()).ok()?;
    let mut on_progress =
        |_: &_| if interrupt.is_due() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let options = ParseOptions::new().progress_callback(&mut on_progress);
    let tree = parser.parse_with_options(
        &mut |offset, _| bytes.get(offset..).unwrap_or_default(),
        None,
        Some(options),
    );
    tree.or_else(|| {
        parser.reset();
        parser.parse("", None)
    })
}
