//! The subgradient trust region of Akbari, Peyghami and Yousefpour (2018).
//!
//! `printed` is their Algorithm 2.1 with the line search of section 3. `kept_cuts` is the default,
//! which makes a variable-metric bundle method from the same parts.

mod descent;
mod kept_cuts;
mod options;
mod printed;
mod steihaug;

use super::cutting_planes::{chain_rule_bytes, floats_for_bounds, require_subgradient};
use super::{Descriptor, Method};
use crate::evaluator::Evaluator;
use crate::numerics::memory::bytes_of;
use crate::options::Options;
use crate::problem::Statement;
use crate::status::Error;
use kept_cuts::KeptCuts;
use options::KEEP_CUTS;
use printed::Printed;

pub(super) static DESCRIPTOR: Descriptor = Descriptor {
    name: "NSO_SUBGRADIENT_TRUST_REGION",
    options: options::ALL,
    figures: &["radius", "line_searches", "subproblems"],
    accepts: |statement| require_subgradient(statement, "a subgradient function"),
    takes_losses: true,
    takes_constraints: false,
    check_options: options::check,
    stays_inside: |_| true,
    workspace_bytes,
    uses_kernels: false,
    memory_remedy: "set `memory` to a few pairs in the default preset, lower `bundle_size`, or use NSO_SCALED_CG",
    build,
};

fn workspace_bytes(statement: &Statement, options: &Options) -> f64 {
    let (n, capacity) = (statement.n as f64, options::capacity(statement, options) as f64);
    let floats = if options.is_on(&KEEP_CUTS) {
        KeptCuts::floats(n, options::pairs(statement, options) as f64, capacity)
    } else {
        Printed::floats(n, capacity)
    };
    bytes_of(floats + floats_for_bounds(statement)) + chain_rule_bytes(statement)
}

fn build(statement: &Statement, options: &Options) -> Result<Box<dyn Method>, Error> {
    let (n, capacity) = (statement.n, options::capacity(statement, options));
    Ok(if options.is_on(&KEEP_CUTS) {
        Box::new(KeptCuts::new(n, options::pairs(statement, options), capacity))
    } else {
        Box::new(Printed::new(n, capacity))
    })
}

/// The radius, and the counts that the paper's tables and figures give.
struct Figures {
    radius: f64,
    line_searches: usize,
    subproblems: usize,
}

impl Figures {
    fn new(radius: f64) -> Self {
        Self { radius, line_searches: 0, subproblems: 0 }
    }

    fn publish(&self, evaluator: &Evaluator) {
        evaluator.set_figures(&[
            ("radius", self.radius),
            ("line_searches", self.line_searches as f64),
            ("subproblems", self.subproblems as f64),
        ]);
    }
}
