//! Files as people save them, and imports between them.

use crate::{Ran, Sandbox, assert_has, json};

const CLEAN: &str = "type family Café (a :: Type) where\n  Café (a -> b) = '[b]\n  Café a = \"naïve\"\nproblem a b\n  lemma forall x y. x + y = y + x\n  wanted Café (x -> 'y') = '[ 'y'], Café 1 = \"naïve\"\n  wanted Café z = z\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let (clean, marked) = (json(CLEAN), format!("\u{FEFF}{CLEAN}"));
    assert_eq!(clean.verdicts(), "proved proved stuck");
    let variants: [(&str, Vec<u8>); 13] = [
        ("mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(CLEAN, u16::to_le_bytes)),
        ("Windows-1252", CLEAN.chars().map(|c| c as u8).collect()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace("  ", "\t").into()),
        ("non-breaking spaces", CLEAN.replace(' ', "\u{A0}").into()),
        (
            "curly quotes",
            CLEAN.replace("\"naïve\"", "“naïve”").replace("'y'", "‘y’").replace("'[", "‘[").into(),
        ),
        (
            "UnicodeSyntax",
            CLEAN.replace("::", "∷").replace("->", "→").replace("forall ", "∀").into(),
        ),
        ("no final newline", CLEAN.trim_end().into()),
        ("trailing blanks", CLEAN.replace('\n', " \t\n").into()),
    ];
    for (name, bytes) in variants {
        let ran = json(bytes);
        assert_eq!(ran.stdout, clean.stdout, "{name}");
        assert_eq!(ran.stderr.contains("read as Windows-1252"), name == "Windows-1252");
    }
}

#[test]
fn what_is_no_text_is_refused_by_name() {
    assert_has(&json(b"\x7FELF\x02\x01\x01\0\0\0").stderr, "binary file");
    assert_has(&json(b"\xFF\xFE\0\0w\0\0\0").stderr, "UTF-32");
    assert_has(&json(b"\xFF\xFEw\0\x00\xD8a\0").stderr, "not valid UTF-16");
    assert_eq!(
        json("problem a\nwanted a = a\nproblem b\nwanted a = a\0").verdicts(),
        "proved error"
    );
}

#[test]
fn imports_are_relative_and_may_be_cyclic() {
    let sandbox = Sandbox::new(&[
        (
            "my files/main.eqs",
            "import \"lib dir/one.eqs\"\ntype family Late a\naxiom Late a = a\nwanted One Int = 2 :+ 3 :+ Int, x = y",
        ),
        (
            "my files/lib dir/one.eqs",
            "import \"two.eqs\"\nimport \"../main.eqs\"\ntype family One a\naxiom One a = Two :+ 3 :+ Late a\nlocal x = y\nproblem own\n wanted (",
        ),
        ("my files/lib dir/two.eqs", "import \"one.eqs\"\ninfixr 5 :+\ntype Two = 1 + 1"),
    ]);
    assert_eq!(
        Ran::of(sandbox.command("check --format json").arg("my files/main.eqs")).verdicts(),
        "proved stuck"
    );
}

#[test]
fn a_fault_in_an_import_is_placed_there() {
    let sandbox = Sandbox::new(&[
        ("a.eqs", "import \"b.eqs\"\nwanted a = a"),
        ("lib/b.eqs", "\ntype family F a\naxiom F a = b"),
    ]);
    assert_has(&sandbox.run("check -i lib a.eqs").stderr, "b.eqs:3:7: error");
}

#[test]
fn an_importer_does_not_capture_a_built_in() {
    let sandbox = Sandbox::new(&[
        ("a.eqs", "import \"b.eqs\"\ntype family a + b\nwanted Two = 2, 1 + 1 = 2"),
        ("b.eqs", "type Two = 1 + 1"),
    ]);
    assert_eq!(sandbox.run("check --format json a.eqs").verdicts(), "proved stuck");
}
