//! A module's language and extensions. Its pragmas name only what the language does not give.

use fastrand::Rng;

const IN_GHC2021: &str = "ConstraintKinds DeriveGeneric FlexibleContexts FlexibleInstances \
    GeneralizedNewtypeDeriving ImportQualifiedPost PolyKinds RankNTypes StandaloneDeriving \
    StandaloneKindSignatures TypeApplications TypeOperators EmptyCase";
const ADDED_IN_GHC2024: &str = "DataKinds DerivingStrategies GADTs";
const ALWAYS_NEEDED: &str = "DataKinds TypeFamilies TypeOperators UndecidableInstances \
    ConstraintKinds FlexibleContexts FlexibleInstances TypeApplications";

#[derive(Default)]
pub struct Dialect {
    language: &'static str,
    /// The extensions that differ from the language's own.
    settings: Vec<String>,
}

impl Dialect {
    fn new(rng: &mut Rng) -> Self {
        let language = rng.choice(["Haskell2010", "GHC2021", "GHC2024"]).unwrap();
        let mut dialect = Self { language, settings: Vec::new() };
        ALWAYS_NEEDED.split(' ').for_each(|extension| dialect.enable(extension));
        dialect
    }

    pub fn random(rng: &mut Rng) -> Self {
        let mut dialect = Self::new(rng);
        for (extension, percent) in [
            ("PolyKinds", 70),
            ("StarIsType", 50),
            ("ListTuplePuns", 70),
            ("LinearTypes", 35),
            ("StrictData", 25),
            ("DeriveAnyClass", 50),
            ("CUSKs", 25),
        ] {
            dialect.set(extension, rng.u32(..100) < percent);
        }
        dialect
    }

    /// That of the module that holds the wanteds, in which a type reads as it does in an `.eqs` file.
    pub fn of_queries(rng: &mut Rng) -> Self {
        let mut dialect = Self::new(rng);
        for extension in ["PolyKinds", "LinearTypes", "EmptyCase", "AllowAmbiguousTypes"] {
            dialect.enable(extension);
        }
        dialect.set("StarIsType", false);
        dialect
    }

    fn language_has(&self, extension: &str) -> bool {
        let is_in = |list: &str| list.split(' ').any(|listed| listed == extension);
        match self.language {
            _ if is_in("StarIsType ListTuplePuns") => true,
            "Haskell2010" => false,
            "GHC2021" => is_in(IN_GHC2021),
            _ => is_in(IN_GHC2021) || is_in(ADDED_IN_GHC2024),
        }
    }

    pub fn has(&self, extension: &str) -> bool {
        self.language_has(extension) != self.settings.iter().any(|setting| setting == extension)
    }

    fn set(&mut self, extension: &str, is_on: bool) {
        if self.has(extension) != is_on {
            self.settings.push(extension.to_owned());
        }
    }

    pub fn enable(&mut self, extension: &str) {
        self.set(extension, true);
    }

    pub fn pragmas(&self) -> String {
        let mut settings = self.settings.clone();
        // StandaloneKindSignatures turns CUSKs off, so that must come later.
        settings.sort_by_key(|extension| extension == "CUSKs");
        let mut words = vec![self.language.to_owned()];
        for extension in settings {
            let is_off = self.language_has(&extension);
            words.push(if is_off { format!("No{extension}") } else { extension });
        }
        words.chunks(5).map(|line| format!("{{-# LANGUAGE {} #-}}\n", line.join(", "))).collect()
    }
}
