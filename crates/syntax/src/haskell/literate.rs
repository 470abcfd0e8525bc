//! Literate Haskell.

/// The code of a literate file: its `>` lines, and what stands in `\begin{code}` or a Markdown `haskell` block.
pub(super) fn unlit(text: &str) -> String {
    let (mut code, mut inside) = (String::with_capacity(text.len()), false);
    let opens_block =
        |line: &str| line.strip_prefix("```").is_some_and(|language| language.trim() == "haskell");
    let is_markdown = text.lines().any(opens_block);
    for line in text.lines() {
        inside &= !line.starts_with("\\end{code}") && !line.starts_with("```");
        match line.strip_prefix('>') {
            _ if inside
                || ["#if", "#el", "#endif", "#define", "#include"]
                    .iter()
                    .any(|directive| line.starts_with(directive)) =>
            {
                code.push_str(line)
            }
            Some(_) if is_markdown => {}
            Some(rest) => code.extend([" ", rest]),
            None => inside = line.starts_with("\\begin{code}") || opens_block(line),
        }
        code.push('\n');
    }
    code
}
