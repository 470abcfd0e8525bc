//! The language extensions of a module, and what each means to famsat.

use crate::lex::lexer::{Kind, Lexer, skip_comments};

/// famsat follows these, and each changes what some type or declaration means.
pub(super) const MEANINGFUL: [&str; 9] = [
    "DeriveAnyClass",
    "ImplicitPrelude",
    "LinearTypes",
    "ListTuplePuns",
    "PolyKinds",
    "StarIsType",
    "StrictData",
    "UnicodeSyntax",
    "UnliftedNewtypes",
];

/// The rest of GHC 9.14's, but for those that change the rules of layout or add brackets. Each is about
/// values, or admits syntax that means the same whenever it is admitted, or is followed by the lexer.
const ADMITTED: &str = "AllowAmbiguousTypes ApplicativeDo Arrows AutoDeriveTypeable BangPatterns BinaryLiterals \
    BlockArguments CApiFFI CPP CUSKs ConstrainedClassMethods ConstraintKinds DataKinds DatatypeContexts \
    DeepSubsumption DefaultSignatures DeriveDataTypeable DeriveFoldable DeriveFunctor DeriveGeneric DeriveLift \
    DeriveTraversable DerivingStrategies DerivingVia DisambiguateRecordFields DoAndIfThenElse DoRec \
    DuplicateRecordFields EmptyCase EmptyDataDecls EmptyDataDeriving ExistentialQuantification ExplicitForAll \
    ExplicitLevelImports ExplicitNamespaces ExtendedDefaultRules ExtendedLiterals FieldSelectors FlexibleContexts \
    FlexibleInstances ForeignFunctionInterface FunctionalDependencies GADTSyntax GADTs GHCForeignImportPrim \
    GeneralisedNewtypeDeriving GeneralizedNewtypeDeriving HexFloatLiterals ImplicitParams ImplicitStagePersistence \
    ImportQualifiedPost ImpredicativeTypes IncoherentInstances InstanceSigs InterruptibleFFI JavaScriptFFI \
    KindSignatures LambdaCase LexicalNegation LiberalCoverageCondition LiberalTypeSynonyms MagicHash \
    MonadComprehensions MonadFailDesugaring MonoLocalBinds MonoPatBinds MonomorphismRestriction \
    MultiParamTypeClasses MultiWayIf MultilineStrings NPlusKPatterns NamedDefaults NamedFieldPuns NamedWildCards \
    NegativeLiterals NondecreasingIndentation NullaryTypeClasses NumDecimals NumericUnderscores OrPatterns \
    OverlappingInstances OverloadedLabels OverloadedLists OverloadedRecordDot OverloadedRecordUpdate \
    OverloadedStrings PackageImports ParallelListComp PartialTypeSignatures PatternGuards PatternSignatures \
    PatternSynonyms PolymorphicComponents PostfixOperators QualifiedDo QuantifiedConstraints QuasiQuotes Rank2Types \
    RankNTypes RebindableSyntax RecordPuns RecordWildCards RecursiveDo RelaxedPolyRec RequiredTypeArguments \
    RoleAnnotations Safe ScopedTypeVariables StandaloneDeriving StandaloneKindSignatures StaticPointers Strict \
    TemplateHaskell TemplateHaskellQuotes TraditionalRecordSyntax TransformListComp Trustworthy TupleSections \
    TypeAbstractions TypeApplications TypeData TypeFamilies TypeFamilyDependencies TypeInType TypeOperators \
    TypeSynonymInstances UnboxedSums UnboxedTuples UndecidableInstances UndecidableSuperClasses UnliftedDatatypes \
    UnliftedFFITypes Unsafe ViewPatterns";

const LANGUAGES: [&str; 4] = ["Haskell98", "Haskell2010", "GHC2021", "GHC2024"];

/// The flag that turns on many old extensions at once.
const GLASGOW: &str = "-fglasgow-exts";

/// Whether famsat can read a module that has this setting.
pub(super) fn is_understood(setting: &str) -> bool {
    let is_known = |name: &str| {
        MEANINGFUL.contains(&name) || ADMITTED.split_whitespace().any(|known| known == name)
    };
    LANGUAGES.contains(&setting)
        || setting == GLASGOW
        || is_known(setting)
        || setting.strip_prefix("No").is_some_and(is_known)
}

/// A word of a `LANGUAGE` pragma, or a flag that means the same.
pub(super) struct Setting {
    pub name: String,
    /// The line on which its pragma starts.
    pub line: u32,
}

/// The settings of the pragmas that come before the first token of `text`. CPP's directives are passed over.
pub(super) fn pragma_settings(text: &str) -> Vec<Setting> {
    let mut settings = Vec::new();
    let mut line = 1;
    let mut rest = text;
    while let Some(length) = blank_length(rest) {
        let blank;
        (blank, rest) = rest.split_at(length);
        if let Some(pragma) = blank.strip_prefix("{-#").and_then(|rest| rest.strip_suffix("#-}")) {
            settings.extend(names(pragma).into_iter().map(|name| Setting { name, line }));
        }
        line += blank.matches('\n').count() as u32;
    }
    settings
}

/// The length of the space, comment, pragma or directive that `text` starts with.
fn blank_length(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    if let Some(inside) = text.strip_prefix("{-") {
        Some(2 + skip_comments(inside, 1).0)
    } else if text.starts_with("--") || first == '#' {
        Some(text.find('\n').unwrap_or(text.len()))
    } else {
        (first.is_whitespace() || first == '\u{FEFF}').then_some(first.len_utf8())
    }
}

fn names(pragma: &str) -> Vec<String> {
    let pragma = pragma.trim_start();
    let (sort, rest) = pragma.split_at(pragma.find(char::is_whitespace).unwrap_or(pragma.len()));
    match sort.to_uppercase().as_str() {
        "LANGUAGE" => {
            // Directives between the names are still there when the pragmas are first read, before CPP.
            let lines: Vec<&str> = rest.lines().filter(|line| !line.starts_with('#')).collect();
            let code = lines.join("\n");
            let words = Lexer::new(&code, 0..code.len(), 1).filter(|word| word.kind != Kind::Comma);
            words.map(|word| code[word.start as usize..word.end as usize].to_owned()).collect()
        }
        "OPTIONS_GHC" | "OPTIONS" => {
            let flags = rest.split_whitespace().map(|flag| flag.trim_matches('"'));
            flags
                .filter_map(
                    |flag| if flag == GLASGOW { Some(flag) } else { flag.strip_prefix("-X") },
                )
                .map(str::to_owned)
                .collect()
        }
        _ => Vec::new(),
    }
}

/// Each setting in the order given, as in `PolyKinds`, `NoStarIsType` or `Haskell2010`.
#[derive(Clone, Debug, Default)]
pub(super) struct Extensions(pub Vec<String>);

impl Extensions {
    /// Adds those of the pragmas that `header` starts with.
    pub fn read_pragmas(&mut self, header: &str) {
        self.0.extend(pragma_settings(header).into_iter().map(|setting| setting.name));
    }

    pub fn has(&self, extension: &str) -> bool {
        let setting = |name: &String| match (name.as_str(), extension) {
            ("TypeInType", "PolyKinds")
            | ("Strict", "StrictData")
            | ("TemplateHaskell", "TemplateHaskellQuotes")
            | (GLASGOW, "MagicHash" | "UnicodeSyntax") => Some(true),
            ("RebindableSyntax", "ImplicitPrelude") => Some(false),
            _ if name == extension => Some(true),
            _ => (name.strip_prefix("No") == Some(extension)).then_some(false),
        };
        let language = self.0.iter().rfind(|name| LANGUAGES.contains(&name.as_str()));
        self.0.iter().rev().find_map(setting).unwrap_or_else(|| match extension {
            "StarIsType" | "ImplicitPrelude" | "ListTuplePuns" => true,
            "PolyKinds" | "BinaryLiterals" => {
                language.is_none_or(|language| language.starts_with("GHC"))
            }
            _ => false,
        })
    }
}
