//! Which method takes which problem.

use crate::methods::{Algorithm, Descriptor};
use crate::problem::{Kind, Request, Statement};
use crate::status::{Error, ErrorKind};

/// Up to here a dense metric is affordable, and saves evaluations. Above it the two subgradient
/// methods solve as many problems, and the scaled CG's iteration is several times cheaper.
const LARGEST_DENSE_METRIC: usize = 1000;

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
        DirectSearch, FischerBurmeister, ScaledCg, SmoothingFilter, SubgradientTrustRegion,
    };
    let is_large = statement.n > LARGEST_DENSE_METRIC;
    match statement.kind {
        Kind::LeastSquares => &[SmoothingFilter, DirectSearch],
        Kind::Complementarity => &[FischerBurmeister, SmoothingFilter],
        Kind::SumAbs | Kind::MaxAbs | Kind::Max => {
            &[DirectSearch, SubgradientTrustRegion, ScaledCg]
        }
        Kind::Minimize if statement.has(Request::Prox) || is_large => {
            &[ScaledCg, SubgradientTrustRegion, DirectSearch]
        }
        Kind::Minimize => &[SubgradientTrustRegion, ScaledCg, DirectSearch],
    }
}
