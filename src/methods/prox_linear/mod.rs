//! The prox-linear method (Madsen, 1975; Fletcher, 1982; Burke, 1985), for h(F(x)) with smooth rows
//! F and a known h: a sum of losses or a maximum, plus an exact penalty on any constraints.
//!
//! `trust_region` linearises F, keeps h whole, and minimises that model, to which `curvature` adds
//! what the rows' second derivatives give. If the rows prove to have kinks of their own, `kinked`
//! takes over. `search` holds what both share, and turns to feasibility alone when they get stuck.

mod curvature;
mod kinked;
mod search;
mod stopping;
mod symmetry;
mod trust_region;
mod units;

use super::composite::{Merit, Stepper};
use super::{Descriptor, Method, Run, proposal_of, until_exit};
use crate::evaluator::Evaluator;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::bytes_of;
use crate::numerics::saddle::Saddle;
use crate::options::{Options, Range, Spec, common};
use crate::problem::{Kind, Request, Statement};
use crate::status::{Error, Interrupt};
use crate::verdict::{Linearisation, Proposal};
use curvature::Curvature;
use search::{Point, Search};
use units::Units;

/// A sparse Jacobian is made dense up to this many variables and entries, since the dense
/// curvature and factors are better and then cost little.
const SMALL_SPARSE: (usize, f64) = (100, 2e5);
/// An upper bound on the vectors of each length, beside the subproblem's.
const VECTORS: f64 = 32.0;

const TOLERANCE: Spec = common::TOLERANCE
    .presets(1e-10, 1e-10)
    .meaning("the model may promise a fall of this times |f|, and of its root without curvature");
const MAX_ITERATIONS: Spec = common::MAX_ITERATIONS.presets(1e5, 1e5);
const INITIAL_RADIUS: Spec = Spec::new(
    "initial_radius",
    Range::Closed(1e-12, 1e12),
    1.0,
    "the first step moves each variable by at most this times its size",
);

pub(super) static DESCRIPTOR: Descriptor = Descriptor {
    name: "NSO_PROX_LINEAR",
    options: &[TOLERANCE, MAX_ITERATIONS, INITIAL_RADIUS],
    figures: &["radius", "penalty"],
    accepts: |statement| match statement.kind {
        Kind::Complementarity => Err("it only minimises".to_owned()),
        Kind::Minimize if !statement.has_constraints() => {
            Err("it needs rows; state a smooth f as a max problem with m = 1".to_owned())
        }
        _ if !statement.has(Request::Residual) => Err("it needs a residual".to_owned()),
        _ => Ok(()),
    },
    takes_losses: true,
    takes_constraints: true,
    check_options: |_, _| Ok(()),
    stays_inside: |_| true,
    workspace_bytes,
    uses_kernels: true,
    memory_remedy: "if the Jacobian is sparse, set its sparsity; otherwise use fewer variables",
    build: |statement, _| Ok(Box::new(Workspace::new(statement)?)),
};

fn is_dense(statement: &Statement) -> bool {
    let entries = statement.m as f64 * statement.n as f64;
    statement.sparsity.is_none() || statement.n <= SMALL_SPARSE.0 && entries <= SMALL_SPARSE.1
}

fn workspace_bytes(statement: &Statement, _: &Options) -> f64 {
    let (m, n) = (statement.m as f64, statement.n as f64);
    let given = statement.jacobian_bytes() / bytes_of(1.0);
    let (entries, curvature) = if is_dense(statement) { (m * n, n * n) } else { (given, given) };
    bytes_of(2.0 * entries + curvature + VECTORS * (m + n))
        + Saddle::bytes(statement.m, statement.n, entries, !is_dense(statement))
}

pub(super) struct Workspace {
    /// The iterate, the trial point, and a second trial that may replace it.
    at: Point,
    trial: Point,
    other: Point,
    jacobian: Matrix,
    trial_jacobian: Matrix,
    /// Receives a sparse Jacobian that is then made dense.
    given: Option<Matrix>,
    merit: Merit,
    stepper: Stepper,
    curvature: Curvature,
    units: Units,
    /// The box of the next subproblem.
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// The multipliers of the last step from the iterate, before any correction.
    multipliers: Vec<f64>,
    by_row: [Vec<f64>; 2],
    by_column: Vec<f64>,
    /// Made at the first need.
    kinked: Option<Box<kinked::Storage>>,
}

impl Workspace {
    /// A run inside another method's, which allocates nothing.
    pub async fn finish(
        &mut self,
        evaluator: &mut Evaluator,
        options: &Options,
        x0: &[f64],
    ) -> Result<Proposal, Interrupt> {
        proposal_of(Search::new(self, evaluator, options, x0).run()).await
    }

    pub fn new(statement: &Statement) -> Result<Self, Error> {
        let Statement { n, m, .. } = *statement;
        let is_converted = statement.sparsity.is_some() && is_dense(statement);
        let new_jacobian =
            || if is_converted { Matrix::zeros(m, n, None) } else { statement.new_jacobian() };
        let jacobian = new_jacobian();
        let stepper = Stepper::new(&jacobian).map_err(|request| {
            let remedy = "use a sparser model, or fewer variables";
            Error::memory("the sparse factor of J'J, with its fill-in,", request, remedy)
        })?;
        let [at, trial, other] = [(); 3].map(|()| Point { x: vec![0.0; n], values: vec![0.0; m] });
        Ok(Self {
            at,
            trial,
            other,
            trial_jacobian: new_jacobian(),
            given: is_converted.then(|| statement.new_jacobian()),
            merit: Merit::new(statement),
            stepper,
            curvature: Curvature::new(&jacobian),
            jacobian,
            units: Units::new(n),
            lower: vec![0.0; n],
            upper: vec![0.0; n],
            multipliers: vec![0.0; m],
            by_row: [vec![0.0; m], vec![0.0; m]],
            by_column: vec![0.0; n],
            kinked: None,
        })
    }
}

impl Method for Workspace {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> Run<'a> {
        until_exit(Search::new(self, evaluator, options, x0).run())
    }

    fn linearisation(&self) -> Option<Linearisation<'_>> {
        let Self { at, jacobian, .. } = self;
        Some(Linearisation {
            x: &at.x,
            values: &at.values,
            jacobian,
            minimum: None,
            has_polled: false,
        })
    }
}
