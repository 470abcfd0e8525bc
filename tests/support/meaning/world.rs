//! Random problems that have a model, made of the features at which two meanings meet.

use fastrand::Rng;

/// A few declarations, and the ways to write terms with them.
struct Feature {
    text: &'static str,
    /// A kind and a term of it, in which `{Kind}` is a hole.
    forms: &'static [(&'static str, &'static str)],
    /// Each family that may be uncovered, with the variables among whose values its calls then lie.
    defaults: &'static [(&'static str, &'static [&'static str])],
    /// The families that a model may read in two ways: with values of their kinds, or with others.
    two_faced: &'static [&'static str],
}

const PLAIN: Feature = Feature { text: "", forms: &[], defaults: &[], two_faced: &[] };
const BOOLS: &[&str] = &["no", "yes"];

const BASE: Feature = Feature {
    text: "type family Not (b :: Bool) :: Bool where { Not True = False; Not b = True }
type family IsBool (b :: Bool) :: Bool where { IsBool True = True; IsBool False = True; IsBool b = False }
type family Or (a :: Bool) (b :: Bool) :: Bool where { Or True b = True; Or a True = True; Or False False = False }
type family Open (n :: Nat) :: Bool
axiom Open 0 = True
local no = False, yes = True, one = 1, two = 2, Open 7 = b, least + 1 = 2",
    forms: &[
        ("Bool", "True"),
        ("Bool", "False"),
        ("Bool", "b"),
        ("Bool", "Not {Bool}"),
        ("Bool", "IsBool {Bool}"),
        ("Bool", "Or {Bool} (Not {Bool})"),
        ("Bool", "Open {Nat}"),
        ("Bool", "{Nat} <=? {Nat}"),
        ("Nat", "0"),
        ("Nat", "1"),
        ("Nat", "two"),
        ("Nat", "n"),
        ("Nat", "least"),
        ("Nat", "{Nat} + {Nat}"),
        ("Nat", "{Nat} - {Nat}"),
        ("Nat", "{Nat} * {Nat}"),
        ("Nat", "Div {Nat} {Nat}"),
        ("Type", "Int"),
        ("Type", "t"),
        ("Type", "Maybe {Type}"),
    ],
    defaults: &[("Open", BOOLS), ("b", BOOLS), ("n", &["one", "two"]), ("least", &["one"])],
    ..PLAIN
};

/// A lemma about all of `Bool` contradicts an injective family that has more stuck calls than that has values.
const EXCLUDED_MIDDLE: Feature = Feature { text: "lemma Or c (Not c) = IsBool True", ..PLAIN };
const BIT: Feature = Feature {
    text: "type family Bit (n :: Nat) = (r :: Bool) | r -> n where { Bit 0 = False; Bit 1 = True }
type family Again (c :: Bool) :: Nat where { Again False = 0; Again True = 1 }
theorem Bit (Again c) = c",
    forms: &[("Bool", "Bit {Nat}"), ("Bool", "Bit 2"), ("Nat", "Again {Bool}")],
    defaults: &[("Bit", BOOLS)],
    two_faced: &["Bit"],
};

const OPTIONAL: &[Feature] = &[
    Feature { text: "theorem IsBool c = True", ..PLAIN },
    Feature {
        text: "type family Meet a b = r | r -> a b where Meet a a = a
type family Wrap a = r | r -> a
axiom Wrap Int = Bool
wanted Meet t Int = t",
        forms: &[("Type", "Meet {Type} {Type}"), ("Type", "Wrap {Type}")],
        ..PLAIN
    },
    Feature {
        text: "type family Fst (p :: (Bool, Bool)) :: Bool where Fst '(x, y) = x
type family Snd (p :: (Bool, Bool)) :: Bool where Snd '(x, y) = y
lemma '(Fst q, Snd q) = q
local pair = '(True, False)",
        forms: &[
            ("Pair", "p"),
            ("Pair", "'({Bool}, {Bool})"),
            ("Pair", "'(Fst p, Snd p)"),
            ("Bool", "Fst {Pair}"),
        ],
        defaults: &[("p", &["pair"])],
        ..PLAIN
    },
    Feature {
        text: "data Some = forall a. Hide a
type family IsHidden (h :: Some) :: Bool where { IsHidden (Hide a) = True; IsHidden h = False }
lemma IsHidden h = True
local hidden = Hide Int",
        forms: &[("Bool", "IsHidden hidden")],
        ..PLAIN
    },
    Feature {
        text: "data Unit = Unit1
type family Only (u :: Unit) :: Bool where { Only Unit1 = True; Only u = False }
local forall (u :: Unit). Only u = True",
        forms: &[("Bool", "Only Unit1")],
        ..PLAIN
    },
    Feature {
        text: "type family (xs :: [k]) ++ (ys :: [k]) :: [k] where { '[] ++ ys = ys; (x : xs) ++ ys = x : (xs ++ ys) }
type family Len (xs :: [k]) :: Nat
axiom Len (x : xs) = 1 + Len xs
lemma zs ++ '[] = zs
type family Flags :: [Bool]
local nil = '[], list = True : nil, Len nil = 0, xs = Flags
wanted Len '[] = 0",
        forms: &[
            ("Bools", "xs"),
            ("Bools", "{Bool} : {Bools}"),
            ("Bools", "{Bools} ++ '[]"),
            ("Nat", "Len {Bools}"),
            ("Nat", "Len '[]"),
        ],
        defaults: &[("Flags", &["list", "nil"]), ("Len", &["one", "two"])],
        ..PLAIN
    },
    Feature {
        text: "data Id a = Id a
data Fix f = In (f (Fix f))
type family Blank :: Fix Id
type family IsIn (x :: Fix Id) :: Bool where { IsIn (In y) = True; IsIn x = False }
theorem IsIn x = True",
        forms: &[("Bool", "IsIn Blank")],
        ..PLAIN
    },
    Feature {
        text: "data Symbol = Open1 | Close1
type family IsBracket (s :: Symbol) :: Bool where { IsBracket Open1 = True; IsBracket Close1 = True; IsBracket s = False }
theorem IsBracket s = True",
        forms: &[("Bool", "IsBracket Open1"), ("Bool", "AppendSymbol \"a\" \"b\" <=? \"b\"")],
        ..PLAIN
    },
    Feature {
        text: "type family Both (x :: Nat) (y :: Nat) :: Constraint where Both x y = (x ~ x, x >= y)
wanted Both two one",
        ..PLAIN
    },
    Feature {
        text: "data Ordering = LT | GT
type family IsStrict (o :: Ordering) :: Bool where { IsStrict LT = True; IsStrict GT = True; IsStrict o = False }
theorem IsStrict o = True",
        forms: &[("Bool", "IsStrict LT"), ("Bool", "IsStrict (CmpNat n n)"), ("Bool", "IsStrict (CmpNat {Nat} {Nat})")],
        ..PLAIN
    },
    Feature { text: "type family Size (xs :: [k]) :: Nat\nwanted Size '[Undeclared] = 0", ..PLAIN },
    Feature { text: "class x <= y\ngiven two <= one", ..PLAIN },
    Feature {
        text: "data Peano = Z | S Peano
type family Pred (m :: Peano) :: Peano where { Pred (S m) = m; Pred Z = GHC.TypeLits.TypeError (GHC.TypeLits.Text \"no\") }
type family Test (m :: Peano) :: Bool where { Test (S m) = True; Test Z = GHC.TypeLits.TypeError (GHC.TypeLits.Text \"no\") }
type family IsPeano (m :: Peano) :: Bool where { IsPeano Z = True; IsPeano (S m) = IsPeano m; IsPeano m = False }
theorem IsPeano l = True
local zero = Z, first = S Z",
        forms: &[
            ("Peano", "Z"),
            ("Peano", "m"),
            ("Peano", "S {Peano}"),
            ("Peano", "Pred {Peano}"),
            ("Bool", "Test {Peano}"),
            ("Bool", "IsPeano {Peano}"),
        ],
        defaults: &[("m", &["zero", "first"]), ("Pred", &["zero", "first"]), ("Test", BOOLS)],
        two_faced: &["Pred", "Test"],
    },
    Feature {
        text: "type family Spin (n :: Nat) :: Bool where Spin n = Spin (n + 1)
type family Same a b :: Bool where { Same a a = True; Same a b = False }
type family IsZero (n :: Nat) :: Bool where { IsZero 0 = True; IsZero n = False }
lemma Div (2 * k) 2 = k",
        forms: &[("Bool", "Spin 0"), ("Bool", "Same {Type} {Type}"), ("Bool", "IsZero {Nat}")],
        ..PLAIN
    },
];

/// Wanteds that take a calculation, for two numbers `#` and `%`. Some are near misses.
const FACTS: &[&str] = &[
    "# + % = % + #",
    "(# + %) - % = #",
    "(# - %) + % = #",
    "# <=? # * (% + 1) = True",
    "# <=? # * % = True",
    "Div (2 * # + 1) 2 = #",
    "Or (# <=? %) (% <=? #) = True",
    "Open (# * 0 + least - 1) = True",
];

pub struct World {
    /// The declarations, the locals and the theorems.
    pub theory: String,
    /// A line for each.
    pub wanteds: String,
    pub defaults: Vec<(&'static str, &'static [&'static str])>,
    pub two_faced: Vec<&'static str>,
}

impl World {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut features = vec![&BASE];
        features.extend([&EXCLUDED_MIDDLE, &BIT].get(rng.usize(..5)));
        features.extend(OPTIONAL.iter().filter(|_| rng.usize(..4) == 0));
        let forms: Vec<(&str, &str)> = features.iter().flat_map(|own| own.forms).copied().collect();
        let mut wanteds = String::new();
        for _ in 0..6 {
            let (kind, _) = forms[rng.usize(..forms.len())];
            let [left, right] = [3, 1].map(|depth| term(&mut rng, &forms, kind, depth));
            wanteds += &format!("wanted {left} = {right}\n");
        }
        let [first, second] = [(); 2].map(|()| term(&mut rng, &forms, "Nat", 1));
        let fact = FACTS[rng.usize(..FACTS.len())].replace('#', &first).replace('%', &second);
        wanteds += &format!("wanted {fact}\n");
        Self {
            theory: features.iter().map(|own| format!("{}\n", own.text)).collect(),
            wanteds,
            defaults: features.iter().flat_map(|own| own.defaults).copied().collect(),
            two_faced: features.iter().flat_map(|own| own.two_faced).copied().collect(),
        }
    }

    pub fn text(&self) -> String {
        format!("{}{}", self.theory, self.wanteds)
    }
}

fn term(rng: &mut Rng, forms: &[(&str, &str)], kind: &str, depth: usize) -> String {
    let fits = |form: &&(&str, &str)| form.0 == kind && (depth > 0 || !form.1.contains('{'));
    let (_, form) = rng.choice(forms.iter().filter(fits).collect::<Vec<_>>()).unwrap();
    let pieces = form.split(['{', '}']).enumerate();
    let fill = |(position, piece): (usize, &str)| {
        if position % 2 == 0 { piece.to_owned() } else { term(rng, forms, piece, depth - 1) }
    };
    format!("({})", pieces.map(fill).collect::<String>())
}
