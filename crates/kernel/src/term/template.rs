//! An equation with variables, flattened for matching and instantiation.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Atom, Pair, Shape, TermId, Terms};

/// One distinct subterm. Children are positions in the template, always lower ones.
#[derive(Clone, Debug)]
pub enum Part {
    /// The variable with this number, counting by first occurrence.
    Var(u32),
    Constant(TermId),
    App([u32; 2]),
    Call(TermId, Box<[u32]>),
}

impl Part {
    pub fn children(&self) -> &[u32] {
        match self {
            Self::Var(_) | Self::Constant(_) => &[],
            Self::App(pair) => pair,
            Self::Call(_, arguments) => arguments,
        }
    }
}

/// Both sides share one list of parts. The left side's are `0..=left`.
#[derive(Clone, Debug)]
pub struct Template {
    pub parts: Box<[Part]>,
    /// The term that each part stands for.
    pub sources: Box<[TermId]>,
    pub variables: usize,
    pub left: usize,
    pub right: usize,
}

impl Template {
    pub fn new(terms: &Terms, left: TermId, right: TermId) -> Self {
        Self::of(terms, &terms.subterms([left, right]), (left, right), |_| false)
    }

    /// `sources` has children first. Those that `is_whole` accepts count as constants.
    #[inline]
    pub(super) fn of(
        terms: &Terms,
        sources: &[TermId],
        (left, right): Pair,
        is_whole: impl Fn(TermId) -> bool,
    ) -> Self {
        let mut positions: FxHashMap<TermId, u32> = FxHashMap::default();
        if sources.len() > 32 {
            positions.extend(sources.iter().copied().zip(0..));
        }
        let position = |term: TermId| match positions.get(&term) {
            Some(&position) => position,
            None => sources.iter().take_while(|&&source| source != term).count() as u32,
        };
        let mut variables = 0;
        let part = |&term: &TermId| match terms.shape(term) {
            Shape::Atom(Atom::Var, _) => {
                variables += 1;
                Part::Var(variables - 1)
            }
            Shape::Atom(..) => Part::Constant(term),
            _ if is_whole(term) => Part::Constant(term),
            Shape::App(function, argument) => Part::App([position(function), position(argument)]),
            Shape::Call(family, arguments) => {
                Part::Call(family, arguments.iter().map(|&term| position(term)).collect())
            }
        };
        let parts = sources.iter().map(part).collect();
        let (left, right) = (position(left) as usize, position(right) as usize);
        Self { parts, sources: sources.into(), variables: variables as usize, left, right }
    }

    /// An equation whose sides have no variables and need not be taken apart.
    pub fn constant(left: TermId, right: TermId) -> Self {
        let parts = [Part::Constant(left), Part::Constant(right)].into();
        Self { parts, sources: [left, right].into(), variables: 0, left: 0, right: 1 }
    }

    /// The patterns of an axiom, as positions.
    pub fn patterns(&self) -> &[u32] {
        self.parts[self.left].children()
    }

    /// The variables, in the order of their numbers.
    pub fn variable_terms(&self) -> impl Iterator<Item = TermId> + '_ {
        self.parts
            .iter()
            .zip(&self.sources)
            .filter(|(part, _)| matches!(part, Part::Var(_)))
            .map(|(_, &term)| term)
    }

    /// Both sides with `values`, one for each variable, filled in.
    pub fn instantiate(&self, terms: &mut Terms, values: &[TermId]) -> (TermId, TermId) {
        let mut built: SmallVec<[TermId; 16]> = SmallVec::with_capacity(self.parts.len());
        for part in &self.parts {
            let term = match part {
                Part::Var(number) => values[*number as usize],
                Part::Constant(term) => *term,
                Part::App([function, argument]) => {
                    terms.app(built[*function as usize], built[*argument as usize])
                }
                Part::Call(family, arguments) => {
                    let arguments: SmallVec<[TermId; 4]> =
                        arguments.iter().map(|&at| built[at as usize]).collect();
                    terms.call(*family, &arguments)
                }
            };
            built.push(term);
        }
        (built[self.left], built[self.right])
    }

    /// The values that make the left side equal to `target`, letter for letter.
    pub fn match_left(&self, terms: &Terms, target: TermId) -> Option<SmallVec<[TermId; 4]>> {
        let mut found: SmallVec<[Option<TermId>; 16]> = smallvec::smallvec![None; self.left + 1];
        let mut values = SmallVec::new();
        found[self.left] = Some(target);
        for (position, part) in self.parts[..=self.left].iter().enumerate().rev() {
            let term = found[position]?;
            match (part, terms.shape(term)) {
                (Part::Var(_), _) => values.push(term),
                (Part::Constant(constant), _) if *constant == term => {}
                (Part::App(_), Shape::App(..)) => {}
                (Part::Call(family, patterns), Shape::Call(name, arguments))
                    if *family == name && patterns.len() == arguments.len() => {}
                _ => return None,
            }
            for (&at, &child) in part.children().iter().zip(terms.children(term)) {
                if *found[at as usize].get_or_insert(child) != child {
                    return None;
                }
            }
        }
        values.reverse();
        Some(values)
    }

    /// Whether no variable occurs twice on the left.
    pub fn is_left_linear(&self) -> bool {
        let mut counts = self.parts.iter().zip(self.occurrences(self.left));
        counts.all(|(part, count)| count <= 1 || !matches!(part, Part::Var(_)))
    }

    /// How many times each part occurs in the part `root` when it is written out (saturating).
    pub fn occurrences(&self, root: usize) -> Vec<u64> {
        let mut counts = vec![0u64; self.parts.len()];
        counts[root] = 1;
        for position in (0..=root).rev() {
            for &child in self.parts[position].children() {
                counts[child as usize] = counts[child as usize].saturating_add(counts[position]);
            }
        }
        counts
    }
}
