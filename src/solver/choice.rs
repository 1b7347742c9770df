//! Which method takes which problem.

use crate::methods::{Algorithm, Descriptor};
use crate::numerics::quasi_newton::Metric;
use crate::options::Options;
use crate::problem::{Kind, Objective, Request, Statement};
use crate::status::{Error, ErrorKind};

/// Above this size, the first release chose the scaled CG for a subgradient.
const ONCE_SCALED_CG: usize = 1000;

/// The method that will run: the one asked for, or else the first preference that can.
pub(super) fn choose(
    statement: &Statement,
    wanted: Algorithm,
) -> Result<(Algorithm, &'static Descriptor), Error> {
    statement.check_complete()?;
    let algorithm = match wanted {
        Algorithm::Auto => able(statement).next().map_or(preferences(statement)[0], |able| able.0),
        _ => wanted,
    };
    let descriptor = algorithm.descriptor();
    confirm(statement, descriptor)?;
    Ok((algorithm, descriptor))
}

/// The methods to which an automatic solver may move, best first, if it is given an option that
/// its first choice lacks. They are there for the problems on which that choice has changed, so
/// that a program which sets the options of the earlier one goes on working.
pub(super) fn alternatives(statement: &Statement, wanted: Algorithm) -> Vec<Algorithm> {
    let methods = able(statement).map(|(algorithm, _)| algorithm);
    let mut methods: Vec<_> = methods.filter(|_| wanted == Algorithm::Auto).collect();
    let (first, is_bounded) = (methods.first().copied(), statement.bounds.constrains());
    if first == Some(Algorithm::ProxLinear)
        || statement.kind == Kind::Minimize && statement.has_constraints() && is_bounded
    {
        return methods;
    }
    let earlier = match statement.kind {
        Kind::Minimize if is_bounded => Algorithm::DirectSearch,
        Kind::Minimize if statement.n > ONCE_SCALED_CG => Algorithm::ScaledCg,
        _ => return Vec::new(),
    };
    methods.retain(|&method| Some(method) == first || method == earlier);
    methods
}

/// The names of the figures of all these methods.
pub(super) fn figures(first: Algorithm, alternatives: &[Algorithm]) -> Vec<&'static str> {
    let mut names = first.descriptor().figures.to_vec();
    for name in alternatives.iter().flat_map(|method| method.descriptor().figures) {
        if !names.contains(name) {
            names.push(name);
        }
    }
    names
}

/// Applies `change` to the option `name`. If the present method lacks that option, or the `paper`
/// preset, this moves to the first alternative that has it and takes all that has been set. That
/// preset keeps its iterates, so it always leads away from a first choice that has changed.
pub(super) fn change_options(
    (algorithm, options): (Algorithm, &Options),
    alternatives: impl Iterator<Item = Algorithm>,
    name: &str,
    change: impl Fn(&mut Options) -> Result<(), Error>,
) -> Result<(Algorithm, Options), Error> {
    let mut alternatives = alternatives.peekable();
    let newcomer = alternatives.peek().copied();
    let carried =
        |other: Algorithm| Some((other, options.carried_to(other.descriptor().options).ok()?));
    let mut first = None;
    for (method, mut options) in
        [(algorithm, options.clone())].into_iter().chain(alternatives.filter_map(carried))
    {
        let outcome = change(&mut options);
        let lacks_preset =
            options.is_paper() && (!method.follows_a_paper() || Some(method) == newcomer);
        let has_it = options.find(name).is_some() || outcome.is_ok() && !lacks_preset;
        let outcome = outcome.map(|()| (method, options));
        if has_it {
            return outcome;
        }
        first.get_or_insert(outcome);
    }
    first.expect("the present method has been tried")
}

/// Refuses a problem that this method cannot take.
pub(super) fn confirm(statement: &Statement, method: &Descriptor) -> Result<(), Error> {
    method.check(statement).map_err(|reason| refusal(statement, method.name, &reason))
}

fn refusal(statement: &Statement, name: &str, reason: &str) -> Error {
    let others: Vec<_> = able(statement).map(|(_, method)| method.name).collect();
    let mut text = format!("{name} cannot take this {} problem: {reason}", statement.kind.name());
    let closest = preferences(statement)[0].descriptor();
    if !others.is_empty() {
        text += &format!("; it can be solved as it stands with {}", others.join(" or "));
    } else if let Some(obstacle) = closest.check(statement).err().filter(|it| it != reason) {
        text += &format!("; nor can {}: {obstacle}", closest.name);
    }
    Error::new(ErrorKind::Unsupported, text)
}

fn able(statement: &Statement) -> impl Iterator<Item = (Algorithm, &'static Descriptor)> {
    let methods = preferences(statement).iter().map(|&method| (method, method.descriptor()));
    methods.filter(|(_, method)| method.check(statement).is_ok())
}

/// The methods for this kind, best first. The most informative function decides.
fn preferences(statement: &Statement) -> &'static [Algorithm] {
    use Algorithm::{
        DirectSearch, FischerBurmeister, ProxLinear, ScaledCg, SmoothingFilter,
        SubgradientTrustRegion,
    };
    let has_rows = statement.kind != Kind::Minimize || statement.has_constraints();
    let is_plain_fit = statement.objective() == Objective::Squares && !statement.has_constraints();
    match statement.kind {
        Kind::Complementarity => &[FischerBurmeister, SmoothingFilter],
        _ if is_plain_fit => &[SmoothingFilter, DirectSearch, ProxLinear],
        _ if has_rows && statement.has(Request::Jacobian) => {
            &[ProxLinear, DirectSearch, SubgradientTrustRegion, ScaledCg]
        }
        _ if has_rows => &[DirectSearch, ProxLinear, SubgradientTrustRegion, ScaledCg],
        // Without a dense metric the two solve as many problems, and the scaled CG is cheaper.
        _ if statement.has(Request::Prox) || !Metric::can_be_dense(statement.n) => {
            &[ScaledCg, SubgradientTrustRegion, DirectSearch]
        }
        _ => &[SubgradientTrustRegion, ScaledCg, DirectSearch],
    }
}
