//! The smoothing trust-region method of Wang, Ma and Li (2011), for complementarity problems.
//!
//! It drives Phi_mu to zero, where each component is the generalised Fischer-Burmeister function
//! |(a, b, mu)|_p - a - b. "The merit" is |Phi_mu|, and the paper's theta is half its square. Step
//! and equation numbers are the paper's.
//!
//! `printed` is the paper's loop. `tuned` is the loop of the `default` preset, and `retries` is what
//! follows when that fails. The other files are parts, which know nothing of the loops.

mod active_set;
mod central_path;
mod extrapolation;
mod iterate;
mod monotone;
mod newton;
mod newton_system;
mod pivoting;
mod printed;
mod progress;
mod retries;
mod row_weights;
mod scaling;
mod settings;
mod smoothing;
mod system;
mod trust_region;
mod tuned;

use central_path::CentralPath;
use iterate::Iterate;
use newton_system::NewtonSystem;
use pivoting::Pivoting;
use row_weights::RowWeights;
use scaling::Equilibration;
use settings::Settings;
use trust_region::TrustRegion;
use tuned::Parts;

use super::{Descriptor, Method, Run};
use crate::evaluator::Evaluator;
use crate::numerics::damped::DampedLeastSquares;
use crate::numerics::memory::{OutOfMemory, bytes_of};
use crate::options::Options;
use crate::problem::{Kind, Statement};
use crate::status::{Error, Interrupt};
use crate::verdict::{Proposal, Test};

/// The current Jacobian, the trial point's, the saved point's, the system's, and a sparse one's mirror.
const JACOBIANS: f64 = 5.0;
/// An upper bound on the vectors, beside the central path's and the symmetriser's row weights.
const VECTORS: f64 = 40.0;

pub(super) static DESCRIPTOR: Descriptor = Descriptor {
    name: "NSO_FISCHER_BURMEISTER",
    options: settings::ALL,
    figures: &["mu", "radius", "trust_steps", "escapes", "retries", "pivots", "sparse_analyses"],
    accepts: |statement| match statement.kind {
        Kind::Complementarity => Ok(()),
        _ => Err("it takes complementarity only".to_owned()),
    },
    takes_losses: false,
    takes_constraints: false,
    check_options: settings::check,
    stays_inside: settings::stays_inside,
    workspace_bytes: |statement, _| {
        JACOBIANS * statement.jacobian_bytes()
            + DampedLeastSquares::bytes(statement.n, statement.n, statement.sparsity.is_some())
            + bytes_of((VECTORS + CentralPath::VECTORS + RowWeights::VECTORS) * statement.n as f64)
            + Pivoting::bytes(statement.n)
    },
    uses_kernels: true,
    memory_remedy: "if the Jacobian is sparse, set its sparsity; otherwise use fewer variables",
    build: |statement, _| Ok(Box::new(Workspace::new(statement))),
};

fn out_of_memory(request: OutOfMemory) -> Interrupt {
    let remedy = "use a sparser model, or fewer variables";
    Error::memory("the sparse factorisation, with its fill-in,", request, remedy).into()
}

struct Workspace {
    iterate: Iterate,
    parts: Parts,
    pivoting: Pivoting,
}

impl Workspace {
    fn new(statement: &Statement) -> Self {
        let n = statement.n;
        let parts = Parts {
            equilibration: Equilibration::new(n),
            newton: NewtonSystem::new(statement.new_jacobian()),
            trust_region: TrustRegion::new(n),
            path: CentralPath::new(n),
            escapes: 0,
        };
        Self { iterate: Iterate::new(statement), parts, pivoting: Pivoting::default() }
    }
}

impl Method for Workspace {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> Run<'a> {
        let (Self { iterate, parts, pivoting }, settings) = (self, Settings::new(options));
        Box::pin(async move {
            parts.begin();
            iterate.begin(evaluator, &settings, x0).await?;
            let failure = if iterate.is_solved(evaluator) {
                None
            } else if settings.is_as_printed() {
                let Parts { trust_region, newton, .. } = parts;
                printed::solve(iterate, trust_region, newton, evaluator, &settings).await?
            } else {
                retries::solve(iterate, parts, pivoting, evaluator, &settings, x0).await?
            };
            let (value, threshold) = (evaluator.best_objective(), settings.tolerance);
            evaluator.set_stationarity(value);
            let test = Test { measure: "the natural residual", value, threshold };
            Ok(failure.unwrap_or(Proposal::Proved(test)))
        })
    }
}
