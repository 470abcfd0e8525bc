//! The front end reads a whole package from files that are on no disk.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use famsat_syntax::error::Error;
use famsat_syntax::limits::Interrupt;
use famsat_syntax::{Context, Files, ImportOptions, Prelude, Splitter};

#[derive(Debug)]
struct Memory(Vec<(&'static str, &'static str)>);

impl Files for Memory {
    fn is_plain(&self, path: &Path) -> io::Result<bool> {
        self.open(path).map(|_| true)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let found = self.0.iter().find(|(name, _)| Path::new(name) == path);
        Ok(Box::new(found.ok_or(io::ErrorKind::NotFound)?.1.as_bytes()))
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let paths = self.0.iter().map(|(name, _)| Path::new(name));
        let inside = paths.filter(|path| path.parent() == Some(folder));
        inside.map(|path| path.file_name().unwrap().to_owned()).collect()
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Some(path.components().collect())
    }
}

fn load(text: &str, files: Memory) -> Result<Prelude, Error> {
    let search = ImportOptions { files: Arc::new(files), ..ImportOptions::new(&[]) };
    let context = Arc::new(Context::file(Path::new("/nowhere/main.eqs"), search));
    let (mut splitter, mut pieces) = (Splitter::new(text.as_bytes(), context.file), Vec::new());
    while splitter.read(&mut pieces) {}
    Prelude::load(&context, pieces.remove(0), &Interrupt::default())
}

#[test]
fn a_package_is_read_with_its_cabal_file_and_its_header() {
    let module = "{-# LANGUAGE CPP, TypeFamilies #-}\nmodule Shape where\n#include \"sizes.h\"\n\
        #if WIDE\ntype family Wide a\n#else\ntype family Narrow a b\n#endif\n";
    let files = Memory(vec![
        ("/nowhere/shape.cabal", "name: shape\nlibrary\n  hs-source-dirs: lib\n"),
        ("/nowhere/lib/Shape.hs", module),
        ("/nowhere/lib/sizes.h", "#define WIDE 1\n"),
        ("/nowhere/more.eqs", "type family More a b c\n"),
    ]);
    let prelude = load("import Shape\nimport \"more.eqs\"\n", files).unwrap();
    let arities = ["Wide", "Narrow", "More"].map(|name| prelude.family(name).map(|found| found.1));
    assert_eq!(arities, [Some(1), None, Some(3)]);
}

#[test]
fn a_file_on_the_disk_is_not_seen() {
    let text = format!("import {:?}\n", concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"));
    let error = load(&text, Memory(Vec::new())).err().unwrap().to_string();
    assert!(error.contains("cannot import") && error.contains("not found"), "{error}");
}
