//! Finds the equations that match a call, in the kernel's discrimination tree.

use famsat_kernel::theory::index::{Agenda, Index, ROOT, Symbol};
use smallvec::SmallVec;

pub trait Matching {
    /// The equations that might match `arguments`, in order. `waits` hears of each unknown term
    /// whose constructor could add to them.
    fn matching<T: Copy>(
        &self,
        arguments: &[T],
        symbol: impl Fn(T) -> Symbol<T>,
        waits: impl FnMut(T),
    ) -> SmallVec<[u32; 4]>;
}

impl Matching for Index {
    #[inline]
    fn matching<T: Copy>(
        &self,
        arguments: &[T],
        symbol: impl Fn(T) -> Symbol<T>,
        mut waits: impl FnMut(T),
    ) -> SmallVec<[u32; 4]> {
        match descend(self, arguments, &symbol) {
            Some(Descent { equations, unknown }) => {
                unknown.into_iter().for_each(&mut waits);
                match *equations {
                    [only] => SmallVec::from_buf_and_len([only; 4], 1),
                    _ => SmallVec::from_slice(equations),
                }
            }
            None => search(self, arguments, symbol, waits),
        }
    }
}

/// Where the one path of a search ends.
struct Descent<'a, T> {
    equations: &'a [u32],
    /// The term whose constructor it would take to go on.
    unknown: Option<T>,
}

/// The search for a match, if it has no choice to make and ends soon, as most do.
#[inline(always)]
fn descend<'a, T: Copy>(
    index: &'a Index,
    arguments: &[T],
    symbol: impl Fn(T) -> Symbol<T>,
) -> Option<Descent<'a, T>> {
    let mut arguments = arguments.iter();
    let mut parts = [*arguments.as_slice().first()?; 8];
    let mut height = 0;
    let (mut at, mut state) = (ROOT, index.states().first()?);
    while state.equations.is_empty() {
        let term = match height {
            0 => *arguments.next()?,
            _ => {
                height -= 1;
                parts[height]
            }
        };
        at = match state.reads_term() {
            false => state.wildcard,
            true if state.wildcard != ROOT => return None,
            true => match symbol(term) {
                Symbol::Unknown => {
                    return Some(Descent { equations: &[], unknown: Some(term) });
                }
                Symbol::Constant(constant) => index.edge(at, constant),
                Symbol::App(function, argument) => {
                    parts.get_mut(height..height + 2)?.copy_from_slice(&[argument, function]);
                    height += 2;
                    state.app
                }
            },
        };
        if at == ROOT {
            return Some(Descent { equations: &[], unknown: None });
        }
        state = &index.states()[at as usize];
    }
    let is_leaf = !state.reads_term() && state.wildcard == ROOT;
    is_leaf.then(|| Descent { equations: &state.equations, unknown: None })
}

#[inline(never)]
fn search<T: Copy>(
    index: &Index,
    arguments: &[T],
    symbol: impl Fn(T) -> Symbol<T>,
    mut waits: impl FnMut(T),
) -> SmallVec<[u32; 4]> {
    let mut found: SmallVec<[u32; 4]> = SmallVec::new();
    let mut agenda = Agenda(SmallVec::new());
    let mut branches: SmallVec<[(u32, Option<u32>); 8]> = SmallVec::new();
    branches.push((ROOT, agenda.push_all(arguments, None)));
    while let Some((at, todo)) = branches.pop() {
        let Some(state) = index.states().get(at as usize) else { break };
        state.equations.iter().for_each(|&equation| found.push(equation));
        let Some((term, rest)) = todo.map(|top| agenda.0[top as usize]) else { continue };
        let mut follow = |edge: u32, todo: Option<u32>| {
            if edge != ROOT {
                branches.push((edge, todo));
            }
        };
        if state.reads_term() {
            match symbol(term) {
                Symbol::Unknown => waits(term),
                Symbol::Constant(constant) => follow(index.edge(at, constant), rest),
                Symbol::App(function, argument) => {
                    follow(state.app, agenda.push_all(&[function, argument], rest))
                }
            }
        }
        follow(state.wildcard, rest);
    }
    found.sort_unstable();
    found
}
