//! What an examination saw, and the words for it.

use std::fmt::Write;

use super::Test;
use super::site::{Site, Vector};
use crate::message::{COUNTED, Index, Number};

/// A variable takes part in a direction if its effect is this share of the largest.
const SHARE: f64 = 0.01;
/// A message names at most this many variables.
const MOST_NAMED: usize = 6;
/// Noise above this fraction of the objective is more than rounding is usually worth.
const NOTABLE_NOISE: f64 = 1e-11;

/// How one test of a point came out.
#[derive(Clone, Copy)]
pub(super) enum Finding {
    /// A materially lower point was found.
    Lower,
    Minimum(Test),
    Doubt(Doubt),
}

/// Why a point can be neither accepted nor improved.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    /// A model promises a fall that no search delivers.
    Promise(Test),
    /// The slopes could not be measured.
    Unreadable,
    Noise,
    /// The function turns undefined at once: along this variable, if one is known.
    Edge(Option<usize>),
    Jump(usize),
    /// The caller's derivative by this variable is one thing, and the values say another.
    Derivative {
        variable: usize,
        given: f64,
        seen: f64,
    },
    /// f falls along variables, this one among them, whose subgradient is always zero.
    Unwritten(usize),
    /// Each round finds a lower point, but only a little lower.
    Crawling,
    /// The tests pass, in a valley too narrow and curved for them to mean much.
    Narrow,
}

/// What is worth telling, however the examination ends.
#[derive(Default)]
pub(super) struct Remarks {
    /// Variables that can move far, alone or together, and leave the objective as it is.
    undetermined: Vec<usize>,
    /// A variable along which F has a step, near the point.
    pub jump: Option<usize>,
    /// The variables that have a plateau's or a valley's width.
    pub inert: Vec<usize>,
}

impl Remarks {
    pub fn note_undetermined(&mut self, j: usize) {
        if let Err(place) = self.undetermined.binary_search(&j) {
            self.undetermined.insert(place, j);
        }
    }

    /// Notes the variables of a flat direction. `steepness` compares their effects.
    pub fn note_flat(&mut self, direction: &Vector, steepness: &Vector) {
        let effects = direction.abs().component_mul(steepness);
        let least = SHARE * effects.max();
        let is_in = |&j: &usize| direction[j] != 0.0 && effects[j] >= least;
        (0..direction.len()).filter(is_in).for_each(|j| self.note_undetermined(j));
    }

    /// The sentences to add to a message.
    pub fn words(&self, site: &Site) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        if !self.undetermined.is_empty() {
            let subject = if site.values.len() == 1 { "objective does" } else { "data do" };
            let _ = write!(
                text,
                "; but the {subject} not determine {}{COUNTED} here, on a plateau or along a valley: if \
                 it matters, try another start, or the option `starts`",
                variables(&self.undetermined)
            );
        }
        if site.noise > NOTABLE_NOISE * site.f.abs() {
            let _ = write!(
                text,
                "; the objective has noise or rounding of about {:.2}",
                Number(site.noise)
            );
        }
        text
    }
}

fn variables(list: &[usize]) -> String {
    let mut names: Vec<_> = list.iter().take(MOST_NAMED).map(|&j| Index(j).to_string()).collect();
    if list.len() > MOST_NAMED {
        names.push(format!("{} more", list.len() - MOST_NAMED));
    }
    match names.split_last() {
        Some((only, [])) => format!("variable {only}"),
        Some((last, others)) => format!("variables {} and {last}", others.join(", ")),
        None => String::new(),
    }
}

impl Doubt {
    /// What was seen, and what to do about it.
    pub fn words(self, site: &Site) -> String {
        const ELSEWHERE: &str = "try another start, or the option `starts`";
        match self {
            Self::Promise(test) => format!("{test}, but no search finds that fall; {ELSEWHERE}"),
            Self::Unreadable => format!("the slopes here change too abruptly to be measured; {ELSEWHERE}"),
            Self::Noise => "the noise hides the slopes, so the point cannot be tested, though it may \
                            be as good as the noise allows; compute more digits, or shift variables \
                            and data that lie far from zero"
                .to_owned(),
            Self::Edge(variable) => {
                let along = variable.map(|j| format!(", along variable {}{COUNTED}", Index(j)));
                format!(
                    "the way down leads to where the function is undefined{}; state that edge as a \
                     bound or a constraint",
                    along.unwrap_or_default()
                )
            }
            Self::Jump(j) => format!(
                "the function jumps in variable {}{COUNTED}, so lower steps may lie further off; \
                 compute more digits, fix that variable, or try NSO_DIRECT_SEARCH with the option \
                 `starts`",
                Index(j)
            ),
            Self::Derivative { variable, given, seen } => {
                let name = if site.values.len() == 1 && !site.statement.has_jacobian() { "subgradient" } else { "Jacobian" };
                let (variable, seen) = (Index(variable), Number(seen));
                let said = if given == 0.0 { "is zero".to_owned() } else { format!("differs from that by {:.3}", Number(given)) };
                format!(
                    "the function changes with variable {variable}{COUNTED} at a rate of {seen:.3}, \
                     where its {name} {said}; see that it is written, and test it with the option \
                     check_derivatives"
                )
            }
            Self::Unwritten(j) => format!(
                "f falls along variables whose entries in the subgradient are always zero, such as \
                 variable {}{COUNTED}; test the subgradient with the option check_derivatives",
                Index(j)
            ),
            Self::Narrow => "the point may be a minimum, but it lies in a curved valley too narrow to be \
                             tested; give the terms of the objective as rows, and state any heavily \
                             weighted one as a constraint"
                .to_owned(),
            Self::Crawling => format!(
                "the objective still falls, ever more slowly, along a curved valley or a ridge; set \
                 bounds, take logarithms of variables that sink towards zero, or {ELSEWHERE}"
            ),
        }
    }
}
