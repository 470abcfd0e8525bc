//! How reasoning beyond the axioms joins a closure.

use std::any::Any;
use std::fmt::Debug;

use egg::Id;

use super::graph::{Graph, Ids};
use crate::theory::Family;

/// A kind of reasoning, with its own state. While one of its methods has the e-graph to change, the
/// closure's [`Extensions`] are out of it.
pub(crate) trait Extension: Any + Debug + Send + Sync {
    fn fork(&self) -> Box<dyn Extension>;

    /// A look at a queued application, before the axioms have theirs. Congruence may be pending.
    /// Without lemmas, it gets none at a [plain](Family::is_plain) family.
    fn examine(&mut self, graph: &mut Graph, family: &Family, node: Id);

    /// Whether it does more here than give single applications their values. It then gets rounds.
    fn is_active(&self, _graph: &Graph) -> bool {
        false
    }

    /// Whether, while it is active, a term that one wanted mentions may help it to decide another.
    fn reads_every_term(&self) -> bool {
        false
    }

    /// Work on the whole of a clean e-graph. Returns whether another round might find more.
    /// `goals` are the wanteds that are still open.
    fn round(&mut self, _graph: &mut Graph, _goals: &[Ids]) -> bool {
        false
    }

    /// Adds to `pairs` what would follow if two classes were equal.
    fn implied(&self, _graph: &Graph, _classes: Ids, _pairs: &mut Vec<Ids>) {}

    /// Whether its last round has shown that two classes cannot be equal.
    fn refutes(&self, _graph: &Graph, _classes: Ids) -> bool {
        false
    }

    /// Pairs that are all equal exactly if two classes are.
    fn equivalent(&self, _graph: &Graph, _classes: Ids) -> Option<Vec<Ids>> {
        None
    }
}

#[derive(Debug, Default)]
pub(crate) struct Extensions(pub Vec<Box<dyn Extension>>);

impl Clone for Extensions {
    fn clone(&self) -> Self {
        Self(self.iter().map(Extension::fork).collect())
    }
}

impl Extensions {
    pub fn iter(&self) -> impl Iterator<Item = &dyn Extension> {
        self.0.iter().map(Box::as_ref)
    }

    pub fn get<E: Extension>(&self) -> Option<&E> {
        self.iter().find_map(|extension| (extension as &dyn Any).downcast_ref())
    }

    pub fn active(graph: &Graph) -> impl Iterator<Item = &dyn Extension> {
        graph.analysis.extensions.iter().filter(|extension| extension.is_active(graph))
    }

    /// Hands the e-graph to each of its extensions in turn.
    #[inline]
    pub fn each(graph: &mut Graph, mut work: impl FnMut(&mut dyn Extension, &mut Graph)) {
        let mut extensions = std::mem::take(&mut graph.analysis.extensions);
        for extension in &mut extensions.0 {
            work(extension.as_mut(), graph);
        }
        graph.analysis.extensions = extensions;
    }
}
