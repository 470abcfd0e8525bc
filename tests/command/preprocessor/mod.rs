//! CPP and literate files: what is read as GHC reads it, and what is unknown.

mod generator;
mod oracle;
mod tally;

pub use self::tally::Tally;
use crate::{Ran, Sandbox, assert_has};

const PACKAGE: &str = "cabal-version: 2.4\nname: p\nversion: 0.1\nlibrary\n  exposed-modules: M
  build-depends: base, containers, ghc-prim, wide >= 1.2 && < 3\n  include-dirs: include\n";

const HEAD: &str = "{-# LANGUAGE CPP, TypeFamilies #-}\nmodule M where\ntype family F a\n";
const CHOICE: &str = "type instance F () = Int\n#else\ntype instance F () = Bool\n#endif\n";
const QUERIES: &str = "import \"M.hs\"\nwanted F () = Int\nwanted F () = Bool\n";

/// Their verdicts if `F ()` is `Int`, is `Bool`, has no instance, or cannot be told.
const INT: &str = "proved refuted";
const BOOL: &str = "refuted proved";
const NONE: &str = "stuck stuck";
const UNKNOWN: &str = "unknown unknown";

fn check(module: &str, flags: &str) -> Ran {
    let sandbox = Sandbox::new(&[
        ("p.cabal", PACKAGE),
        ("M.hs", module),
        ("include/macros.h", "#pragma once\n#define T Int\n"),
        ("include/one.h", "/* One line. */\ntype instance F () = Int\n"),
        ("include/two.h", "type instance F () = Int\ntype instance F Int = Int\n"),
        ("include/itself.h", "#include <itself.h>\n#include <itself.h>\n"),
        ("q.eqs", QUERIES),
    ]);
    sandbox.run(&format!("check --format json --ghc-version {flags} q.eqs"))
}

#[track_caller]
fn assert_bodies(cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        assert_eq!(check(&format!("{HEAD}{body}\n"), "9.0.2").verdicts(), *expected, "{body}");
    }
}

#[test]
fn conditions_are_those_of_c() {
    for (opening, expected) in [
        ("#if MIN_VERSION_base(4,15,2)", BOOL),
        ("#if MIN_VERSION_base(4,15,1)", INT),
        ("#if MIN_VERSION_containers(0,7,0)", BOOL),
        ("#if MIN_VERSION_p(0,1,0) && MIN_VERSION_wide(1,2,0) && !MIN_VERSION_wide(3,0,0)", INT),
        ("#if MIN_VERSION_wide(1,2,1)", UNKNOWN),
        ("#if MIN_VERSION_wide(2,0,0) && 0", BOOL),
        ("#ifdef MIN_VERSION_nosuchpackage", BOOL),
        ("#ifdef __GLASGOW_HASKELL_TH__", INT),
        ("#if __GLASGOW_HASKELL__ >= 900 && MIN_VERSION_GLASGOW_HASKELL(9,0,2,0)", INT),
        ("#if defined linux_HOST_OS && !defined(mingw32_HOST_OS)", INT),
        ("#ifdef __AVX2__", UNKNOWN),
        ("#define V 2 & 1\n#if V", BOOL),
        ("#define V 1 << 2\n#if V == 1", BOOL),
        ("#define A 1 || 1\n#if A && 0", INT),
        ("#define X\n#ifdef X /* set above */", INT),
        ("#define X\n#undef X /* gone */\n#ifdef X", BOOL),
        ("#if 0 /* old */ || 1", INT),
        ("#if 010 == 10", BOOL),
        ("#if -1 < 0u", BOOL),
        ("#if 'a' == 0x61 ? ~0 : 1 / 0 ? 0 : 0", UNKNOWN),
        ("#if 1 || 1 / 0", INT),
        ("#if '\\377' < 0", UNKNOWN),
        ("#include \"MachDeps.h\"\n#if WORD_SIZE_IN_BITS == 64", INT),
        ("#include \"MachDeps.h\"\n#if SIZEOF_HSINT == 8", UNKNOWN),
    ] {
        assert_bodies(&[(&format!("{opening}\n{CHOICE}"), expected)]);
    }
}

#[test]
fn text_is_rewritten_as_in_traditional_mode() {
    assert_bodies(&[
        ("-- a path c:\\\ntype instance F () = Int", NONE),
        ("/*\ntype instance F () = Int\n*/", NONE),
        ("-- it's /*\ntype instance F () = Int\n-- */", INT),
        ("#define WIDE(t) \\ \n  type instance F t = Int\nWIDE(())", INT),
        ("# 12 \"Marker.y\"\ntype instance F () = Int", INT),
        ("#define CAT(a,b) a/**/b\ntype instance F () = CAT(Bo,ol)", BOOL),
        ("#define SECOND(a,b) b\ntype instance F () = SECOND(Int,\nBool)", BOOL),
        ("#define Int Bool\ntype instance F () = Int", BOOL),
        ("#define Int Bool\ntype instance F () = {- it's -} Int", INT),
        ("#include <macros.h>\ntype instance F () = T", INT),
        ("#include <macros.h>\n#define T Bool\n#include <macros.h>\ntype instance F () = T", BOOL),
        ("#include \"one.h\"", INT),
        ("#include \"two.h\"", UNKNOWN),
    ]);
}

#[test]
fn what_an_undecided_condition_may_change_is_unknown() {
    for (body, expected) in [
        ("@\n#define T Int\n#else\n#define T Bool\n#endif\ntype instance F () = T", UNKNOWN),
        ("@\n#define I\n#else\n#define I type instance F () = Int\n#endif\nI", UNKNOWN),
        ("@\n#else\n{-\n#endif\ntype instance F () = Int\n-- -}", UNKNOWN),
        ("type instance F () = Int\n@\n#else\n  -> Int\n#endif", UNKNOWN),
        ("#define P(x) x\n@\n-- P\n#endif\n#if 1\ntype instance F () = Int\n#endif", UNKNOWN),
        ("@\n#include \"absent.h\"\n#endif\ntype instance F () = Int", UNKNOWN),
        ("type instance F () = Int\n@\nx = 1\n#else\n#error too old\n#endif", INT),
        ("@\n#define T Int\n#endif\n-- T\ntype instance F () = Int", INT),
    ] {
        assert_bodies(&[(&body.replace('@', "#if MIN_VERSION_wide(2,0,0)"), expected)]);
    }
}

#[test]
fn what_cpp_rejects_is_unknown_and_has_a_warning() {
    let doubling: String = (0..60).map(|n| format!("#define M{n} M{0} M{0}\n", n + 1)).collect();
    for (body, warning) in [
        ("#error no", "M.hs:5:1: warning: CPP stops at this `#error`"),
        ("#if 1 +\n#endif", "M.hs:5:1: warning: this is no condition"),
        (
            &format!("#if {}1\n#endif", "(".repeat(100_000)),
            "M.hs:5:1: warning: this is no condition",
        ),
        ("#if 1", "M.hs:5:1: warning: this conditional has no `#endif`"),
        ("#else", "M.hs:5:1: warning: this `#else` belongs to no `#if`"),
        ("-- src/*.hs", "M.hs:5:1: warning: CPP finds no end"),
        ("#define A A\n-- A", "M.hs:6:1: warning: a macro uses itself"),
        ("#define P(x) x\n-- P(1,2)", "M.hs:6:1: warning: a macro has the wrong number"),
        ("#pragma push_macro(\"A\")", "M.hs:5:1: warning: famsat does not follow"),
        ("#include <itself.h>", "itself.h:1:1: warning: CPP was stopped here"),
        (&format!("{doubling}-- M0"), "M.hs:65:1: warning: CPP was stopped here"),
    ] {
        let ran = check(&format!("{HEAD}type instance F () = Int\n{body}\n"), "9.0.2");
        assert_eq!(ran.verdicts(), UNKNOWN, "{warning}");
        assert_has(&ran.stderr, warning);
    }
}

#[test]
fn pragmas_decide_whether_and_how_cpp_runs() {
    for (pragmas, expected) in [
        ("", INT),
        ("{-# OPTIONS_GHC -DInt=Bool #-}", INT),
        ("{-# OPTIONS_GHC -cpp -DInt=Bool #-}", BOOL),
        ("{-# OPTIONS_GHC -cpp -optP-DInt=Bool -UInt #-}", INT),
        ("{-# OPTIONS_GHC -cpp -DInt=Bool #-} {-# LANGUAGE NoCPP #-}", INT),
        ("{- {-# LANGUAGE CPP #-} -} {-# OPTIONS_GHC -DInt=Bool #-}", INT),
        ("{-# LANGUAGE CPP #-}\n#if 1\n{-# OPTIONS_GHC -DInt=Bool #-}\n#endif", INT),
        ("{-# LANGUAGE CPP #-}\n#if 1\n{-# OPTIONS_GHC -F -pgmF tool #-}\n#endif", UNKNOWN),
        ("{-# OPTIONS_GHC -cpp -pgmP cpphs #-}", UNKNOWN),
        ("{-# OPTIONS_GHC -cpp -optP-C #-}", UNKNOWN),
        ("#if 1\n#endif", UNKNOWN),
        ("{-\n#if 0\n-}", INT),
    ] {
        let module = format!("{pragmas}\n{}type instance F () = Int", HEAD.replace("CPP, ", ""));
        assert_eq!(check(&module, "9.0.2").verdicts(), expected, "{pragmas}");
    }
}

#[test]
fn the_command_chooses_the_release_and_the_platform() {
    for (opening, flags, expected) in [
        ("#if MIN_VERSION_containers(0,7,0)", "9.10.3", INT),
        ("#if MIN_VERSION_containers(0,7,0)", "9.10.99", UNKNOWN),
        ("#if MIN_VERSION_base(4,20,0)", "9.10.99", INT),
        ("#if MIN_VERSION_base(4,20,0)", "12.2", UNKNOWN),
        ("#if MIN_VERSION_wide(2,0,0)", "9.0.2 -D MIN_VERSION_wide(a,b,c)=1", INT),
        ("#ifdef linux_HOST_OS", "9.0.2 -D darwin_HOST_OS", BOOL),
    ] {
        assert_eq!(
            check(&format!("{HEAD}{opening}\n{CHOICE}"), flags).verdicts(),
            expected,
            "{flags}"
        );
    }
}

#[test]
fn literate_files_are_read_as_unlit_reads_them() {
    let birds = "> {-# LANGUAGE TypeFamilies #-}\n> module M where\n> type family F a\n";
    for (text, expected) in [
        (format!("{birds}> type instance F () =\n>\tInt"), INT),
        (format!("{birds}\n  \\begin{{code}} \n  type instance F () = Int\n\\end{{code}}"), INT),
        (format!("{birds}\n\\begin{{code}} no\n  type instance F () = Int\n\\end{{code}}"), NONE),
        (format!("{birds}\n```haskell\ntype instance F () = Int\n```"), NONE),
        (format!("{birds}> type instance F () = Int\nProse."), UNKNOWN),
        (format!("{birds}\n\\begin{{code}}\n  type instance F () = Int"), UNKNOWN),
        (format!("# Title\n> A quotation.\n```haskell\n{HEAD}type instance F () = Int\n```"), INT),
    ] {
        let queries = QUERIES.replace(".hs", ".lhs");
        let sandbox = Sandbox::new(&[("M.lhs", &text), ("q.eqs", &queries)]);
        assert_eq!(sandbox.run("check --format json q.eqs").verdicts(), expected, "{text}");
    }
}
