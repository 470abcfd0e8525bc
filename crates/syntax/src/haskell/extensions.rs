//! The language extensions of a module, and what each means to famsat.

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
pub(super) const GLASGOW: &str = "-fglasgow-exts";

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

/// Each setting in the order given, as in `PolyKinds`, `NoStarIsType` or `Haskell2010`.
#[derive(Clone, Debug, Default)]
pub(super) struct Extensions(pub Vec<String>);

impl Extensions {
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
