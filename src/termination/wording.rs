//! What was found out about each family, in words.

use famsat_kernel::totality::dependency::Site;
use famsat_kernel::totality::norms::{Measure, Norm};

use super::loops::witness::{Loop, Sequel};
use super::proofs::interpretation::{Function, Interpretation, Operator};
use super::proofs::proof::Step;
use super::proofs::strategy::Outcome;
use crate::error::{Cite, counted};
use crate::term::{Printer, TermId, Terms};
use crate::theory::{Family, FamilyKind, Problem};

/// The reasons or the calls that one sentence lists.
const MAX_LISTED: usize = 4;

const UNCHECKED: &str = "the time ran out before the axioms were checked";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Answer {
    Terminates,
    /// It terminates if some outside families do.
    Conditional,
    Unknown,
    Diverges,
}

/// About one family, or all.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub name: String,
    pub answer: Answer,
    pub reason: String,
    /// For a loop, its first equation, and its terms, each one step from the last.
    pub axiom: String,
    pub reduction: Vec<String>,
    /// The calls that are not known to make progress.
    pub open: Vec<String>,
    /// For a conditional answer, the families that it rests on.
    pub conditions: Vec<String>,
    /// Whether the user has neither declared it nor given it an instance.
    pub is_imported: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub whole: Finding,
    pub families: Vec<Finding>,
}

impl Finding {
    pub fn new(name: &str, answer: Answer, reason: String) -> Self {
        Self {
            name: name.to_owned(),
            answer,
            reason,
            axiom: String::new(),
            reduction: Vec::new(),
            open: Vec::new(),
            conditions: Vec::new(),
            is_imported: false,
        }
    }
}

pub(super) struct Words<'a> {
    pub problem: &'a Problem,
    pub terms: &'a Terms,
    /// Whether the time ran out.
    pub is_late: bool,
}

fn listed(items: &[String], separator: &str) -> String {
    let shown = items[..items.len().min(MAX_LISTED)].join(separator);
    match items.len().saturating_sub(MAX_LISTED) {
        0 => shown,
        more => format!("{shown}{separator}and {more} more"),
    }
}

/// Why the family may have equations that are not here at all. A closed one is marked as incomplete only
/// for its injectivity.
pub(super) fn why_incomplete(family: &Family) -> Option<&str> {
    if family.kind == FamilyKind::Closed { None } else { family.incomplete.as_deref() }
}

impl Words<'_> {
    pub fn name(&self, family: TermId) -> String {
        self.printer().name(family).to_owned()
    }

    fn printer(&self) -> Printer<'_> {
        self.problem.theory.printer(self.terms)
    }

    /// `outcome` is that of its recursion, if it has any. If it `is_excused`, the equations that it may
    /// lack are not the user's.
    pub fn finding(&self, family: &Family, outcome: Option<&Outcome>, is_excused: bool) -> Finding {
        let finding = |answer: Answer, reason: String| {
            Finding::new(self.printer().name(family.name), answer, reason)
        };
        match outcome {
            _ if self.problem.theory.unchecked => finding(Answer::Unknown, UNCHECKED.to_owned()),
            Some(Outcome::Loops(found)) if found.families.contains(&family.name) => {
                self.looping(finding(Answer::Diverges, String::new()), found)
            }
            Some(Outcome::Loops(found)) => finding(
                Answer::Unknown,
                format!("it leads to `{}`, which diverges", self.printer().name(found.equation.0)),
            ),
            Some(Outcome::Open(sites)) => {
                let own: Vec<&Site> =
                    sites.iter().filter(|site| site.family == family.name).collect();
                let shown =
                    if own.is_empty() { sites.iter().take(MAX_LISTED).collect() } else { own };
                let open: Vec<String> = shown.into_iter().map(|&site| self.site(site)).collect();
                let start = if self.is_late {
                    "the time ran out, with no measure"
                } else {
                    "no loop was found, and no measure"
                };
                let reason = format!("{start} for {}", listed(&open, "; "));
                Finding { open, ..finding(Answer::Unknown, reason) }
            }
            _ if let Some(gap) = self.gap(family) => match is_excused {
                true => Finding {
                    conditions: vec![self.name(family.name)],
                    ..finding(Answer::Conditional, format!("its known equations do, but {gap}"))
                },
                false => finding(Answer::Unknown, gap),
            },
            Some(Outcome::Proved(steps)) => finding(Answer::Terminates, self.proof(family, steps)),
            None => finding(Answer::Terminates, "it is not recursive".to_owned()),
        }
    }

    /// The equations of the family that cannot be used, if it may have any.
    fn gap(&self, family: &Family) -> Option<String> {
        let left_out = family.equations.iter().find_map(|equation| {
            let why = equation.left_out()?;
            Some(format!("the {} is left out: {why}", self.problem.cite_axiom(equation)))
        });
        left_out
            .or_else(|| Some(format!("it may have further equations: {}", why_incomplete(family)?)))
    }

    /// `answer` is that for `callee`, if it was read.
    pub fn add_doubt(&self, finding: &mut Finding, callee: TermId, answer: Option<Answer>) {
        let doubt = match (answer, self.problem.theory.names.unknown.get(&callee)) {
            (Some(Answer::Diverges), _) => "which diverges".to_owned(),
            (Some(_), _) => "which is not known to terminate".to_owned(),
            (None, Some(why)) => format!("and {why}"),
            (None, None) => "whose equations were not read".to_owned(),
        };
        finding.reason += &format!(", but it calls `{}`, {doubt}", self.name(callee));
    }

    /// `outside` are the families in doubt that are not the user's.
    pub fn report(&self, mut families: Vec<Finding>, outside: Vec<String>) -> Report {
        families.sort_by_key(|family| family.is_imported);
        let whole = |answer: Answer, reason: &str| {
            Finding::new(&self.problem.name, answer, reason.to_owned())
        };
        let unknown = families
            .iter()
            .filter(|family| family.answer == Answer::Unknown && !family.is_imported);
        let unknown: Vec<String> = unknown.map(|family| format!("`{}`", family.name)).collect();
        let mut whole = match families.iter().find(|family| family.answer == Answer::Diverges) {
            Some(looping) => Finding { name: self.problem.name.clone(), ..looping.clone() },
            None if !unknown.is_empty() => {
                whole(Answer::Unknown, &format!("nothing is shown of {}", listed(&unknown, ", ")))
            }
            None if self.problem.theory.unchecked => whole(Answer::Unknown, UNCHECKED),
            None if !outside.is_empty() => {
                let reason =
                    format!("only outside families are in doubt: `{}`", outside.join("`, `"));
                Finding { conditions: outside, ..whole(Answer::Conditional, &reason) }
            }
            None if families.is_empty() => whole(Answer::Terminates, "no family has equations"),
            None => whole(Answer::Terminates, "every reduction of every term ends"),
        };
        if whole.answer == Answer::Terminates && !self.problem.theory.lemmas().is_empty() {
            whole.reason += "; lemmas are not counted";
        }
        Report { whole, families }
    }

    fn site(&self, site: Site) -> String {
        let equation = site.equation(&self.problem.theory);
        let [caller, callee] =
            [equation.sides().0, site.call].map(|term| self.printer().brief(term));
        format!("`{caller}` calling `{callee}` {}", equation.origin.cite(self.problem.file))
    }

    fn looping(&self, finding: Finding, found: &Loop) -> Finding {
        let printer = self.printer();
        let reduction: Vec<String> = found.terms.iter().map(|&term| printer.full(term)).collect();
        let last = found.terms[found.terms.len() - 1];
        let [start, end, again] =
            [found.terms[0], last, found.again].map(|term| printer.brief(term));
        let within =
            if last == found.again { String::new() } else { format!(", which holds `{again}`") };
        let sequel = match &found.sequel {
            Sequel::Instance if found.again == found.terms[0] => "and so on for ever".to_owned(),
            Sequel::Instance => "an instance of the start".to_owned(),
            Sequel::CountsUpwards => {
                "and so on, since no pattern tells such numbers apart".to_owned()
            }
            Sequel::Invariant { round, assumed } => {
                let assumed: Vec<String> =
                    assumed.iter().map(|&sides| printer.brief_equation(sides)).collect();
                let [from, to] = [round.0, round.1].map(|term| printer.brief(term));
                format!(
                    "and so on: `{from}` leads to `{to}` where `{}`, which then holds again",
                    assumed.join("` and `")
                )
            }
        };
        let equation =
            &self.problem.theory.families()[&found.equation.0].equations[found.equation.1];
        Finding {
            reason: format!(
                "`{start}` reduces in {} to `{end}`{within}, {sequel}",
                counted(reduction.len() - 1, "step")
            ),
            axiom: format!(
                "{}, `{}`",
                self.problem.cite_axiom(equation),
                printer.brief_equation(equation.sides())
            ),
            reduction,
            ..finding
        }
    }

    fn proof(&self, family: &Family, steps: &[Step]) -> String {
        let mut reasons: Vec<String> = Vec::new();
        for reason in steps.iter().filter_map(|step| self.step(family, step)) {
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        let is_unfolded =
            steps.iter().any(|step| matches!(step, Step::Rewrite | Step::Narrow | Step::Chain));
        let start = if is_unfolded { "with its calls unfolded, " } else { "" };
        match reasons.is_empty() {
            true if steps
                .iter()
                .all(|step| matches!(step, Step::Rewrite | Step::Narrow | Step::Chain)) =>
            {
                format!("{start}no call can lead back to itself")
            }
            true => format!("{start}every cycle of its calls lowers another family's measure"),
            false => format!("{start}{}", listed(&reasons, "; otherwise ")),
        }
    }

    fn step(&self, family: &Family, step: &Step) -> Option<String> {
        let kinds = self.problem.theory.layout().kinds(family.name);
        let argument = |position: usize| {
            position
                .checked_sub(kinds)
                .map_or_else(|| "a kind".to_owned(), |shown| format!("argument {}", shown + 1))
        };
        Some(match step {
            Step::Projection(norm, projection) => {
                match norm.measures(family.arity)[*projection.get(&family.name)?] {
                    Measure::Argument(position) if *norm == Norm::Values => {
                        format!("{} counts down", argument(position))
                    }
                    Measure::Argument(position) => format!("{} gets smaller", argument(position)),
                    Measure::All => "the arguments together get smaller".to_owned(),
                    Measure::Gap { lower, upper } => format!(
                        "{} counts up to {}",
                        argument(lower),
                        upper.map_or_else(|| "a bound".to_owned(), argument)
                    ),
                }
            }
            Step::SizeChange(_) => {
                "every cycle of calls makes some argument smaller (size-change)".to_owned()
            }
            Step::Interpretation(interpretation) => {
                self.interpretation(family.name, interpretation)?
            }
            Step::Rewrite | Step::Narrow | Step::Chain => return None,
        })
    }

    fn interpretation(&self, family: TermId, interpretation: &Interpretation) -> Option<String> {
        let size = interpretation.dimension;
        let measure = formula(interpretation.functions.get(&Operator::Measure(family))?, size, 1);
        let printer = self.printer();
        let weight = |(operator, function): (&Operator, &Function<u64>)| {
            let name = match *operator {
                Operator::Measure(other) if other != family => {
                    format!("the measure of {}", printer.name(other))
                }
                Operator::Measure(_) => return None,
                Operator::Family(name) | Operator::Constructor(name, _) => {
                    printer.name(name).to_owned()
                }
                Operator::Literal => "a literal".to_owned(),
                Operator::Application => "an application".to_owned(),
            };
            Some(formula(function, size, size))
                .filter(|formula| formula != "0")
                .map(|formula| format!("{name} is {formula}"))
        };
        let weights: Vec<String> = interpretation
            .functions
            .iter()
            .filter_map(weight)
            .chain(["all else is 0".to_owned()])
            .collect();
        Some(format!("the measure {measure} falls, where {}", weights.join(", ")))
    }
}

/// `2 x1 + x2 + 1`, in the arguments `x1`, `x2` and so on. A matrix is written `[1 0; 0 1]`.
fn formula(function: &Function<u64>, dimension: usize, rows: usize) -> String {
    let written = |entries: &[u64], columns: usize| {
        let row = |row: &[u64]| row.iter().map(u64::to_string).collect::<Vec<String>>().join(" ");
        let text = entries.chunks(columns).take(rows).map(row).collect::<Vec<String>>().join("; ");
        entries
            .iter()
            .any(|&entry| entry > 0)
            .then(|| if dimension == 1 { text } else { format!("[{text}]") })
    };
    let term = |(position, matrix): (usize, &Vec<u64>)| {
        let factor = written(matrix, dimension)?;
        Some(if factor == "1" {
            format!("x{}", position + 1)
        } else {
            format!("{factor} x{}", position + 1)
        })
    };
    let terms: Vec<String> = function
        .matrices
        .iter()
        .enumerate()
        .filter_map(term)
        .chain(written(&function.constant, 1))
        .collect();
    match function.decrement {
        _ if terms.is_empty() => "0".to_owned(),
        0 => terms.join(" + "),
        decrement => format!("max(0, {} - {decrement})", terms.join(" + ")),
    }
}
