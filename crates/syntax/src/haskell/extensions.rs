//! The language extensions that bear on the type level.

/// Each setting in the order given, as in `PolyKinds`, `NoStarIsType` or `Haskell2010`.
#[derive(Clone, Debug, Default)]
pub(super) struct Extensions(pub Vec<String>);

impl Extensions {
    /// Adds those of the pragmas in `header`.
    pub fn read_pragmas(&mut self, header: &str) {
        let code: Vec<&str> = header.lines().filter_map(|line| line.split("--").next()).collect();
        for (pragma, _) in
            code.join(" ").split("{-#").skip(1).filter_map(|rest| rest.split_once("#-}"))
        {
            let mut words = pragma.split([' ', '\t', ',']).filter(|word| !word.is_empty());
            match words.next().map(str::to_uppercase).as_deref() {
                Some("LANGUAGE") => self.0.extend(words.map(str::to_owned)),
                Some("OPTIONS_GHC") => self
                    .0
                    .extend(words.filter_map(|flag| flag.strip_prefix("-X")).map(str::to_owned)),
                _ => {}
            }
        }
    }

    pub fn has(&self, extension: &str) -> bool {
        let setting = |name: &String| match (name.as_str(), extension) {
            ("TypeInType", "PolyKinds") => Some(true),
            ("RebindableSyntax", "ImplicitPrelude") => Some(false),
            _ if name == extension => Some(true),
            _ => name.strip_prefix("No").filter(|&rest| rest == extension).map(|_| false),
        };
        let language =
            self.0.iter().rfind(|name| name.starts_with("Haskell") || name.starts_with("GHC20"));
        self.0.iter().rev().find_map(setting).unwrap_or_else(|| match extension {
            "StarIsType" | "ImplicitPrelude" => true,
            "PolyKinds" => language.is_none_or(|language| language.starts_with("GHC")),
            _ => false,
        })
    }
}
