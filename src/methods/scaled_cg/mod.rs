//! The scaled conjugate gradient of Woldu, Zhang and Fissuh (2020), on the Moreau-Yosida envelope.
//!
//! A larger lambda makes the envelope better conditioned. So the default takes plain proximal steps
//! while lambda can adapt, and conjugate directions once it can grow no more.

mod conjugate;
mod envelope;
mod exact;
mod inner;
mod options;

use super::cutting_planes::{
    Oracle, Points, Terms, chain_rule_bytes, floats_for_bounds, proximal_steps, require_subgradient,
};
use super::{Descriptor, Method, Run, until_exit};
use crate::evaluator::Evaluator;
use crate::numerics::bundle::Bundle;
use crate::numerics::memory::bytes_of;
use crate::options::Options;
use crate::problem::{Request, Statement};
use crate::status::Error;
use conjugate::Conjugate;
use envelope::Envelope;
use exact::Exact;
use inner::Inner;
use options::{BUNDLE_SIZE, Settings};

/// The figure that holds the lambda in use.
const CURRENT_LAMBDA: &str = "current_lambda";

pub(super) static DESCRIPTOR: Descriptor = Descriptor {
    name: "NSO_SCALED_CG",
    options: options::ALL,
    figures: &[CURRENT_LAMBDA],
    accepts,
    takes_losses: true,
    takes_constraints: false,
    check_options: options::check,
    stays_inside: |_| true,
    workspace_bytes,
    uses_kernels: false,
    memory_remedy: "lower `bundle_size`, or give a prox",
    build,
};

fn accepts(statement: &Statement) -> Result<(), String> {
    if !statement.has(Request::Prox) {
        require_subgradient(statement, "a prox or a subgradient function")
    } else if statement.bounds.constrains() {
        Err("it takes no bounds beside a prox; put them in the prox, as an indicator function, or \
             give a subgradient in its place"
            .to_owned())
    } else if statement.primal > 0 {
        Err("it would use the prox, which gives no primal solution; leave the prox out".to_owned())
    } else {
        Ok(())
    }
}

fn workspace_bytes(statement: &Statement, options: &Options) -> f64 {
    let n = statement.n as f64;
    if statement.has(Request::Prox) {
        return bytes_of((Conjugate::VECTORS + 1.0) * n);
    }
    let conjugate =
        if Settings::new(options).can_reach_conjugate() { Conjugate::VECTORS } else { 0.0 };
    let bundle = Bundle::floats(n, options.number(&BUNDLE_SIZE));
    bytes_of((conjugate + Points::VECTORS + 2.0) * n + bundle + floats_for_bounds(statement))
        + chain_rule_bytes(statement)
}

fn build(statement: &Statement, options: &Options) -> Result<Box<dyn Method>, Error> {
    let n = statement.n;
    if statement.has(Request::Prox) {
        return Ok(Box::new(WithProx { p: vec![0.0; n], conjugate: Conjugate::new(n) }));
    }
    let conjugate_length = if Settings::new(options).can_reach_conjugate() { n } else { 0 };
    Ok(Box::new(WithSubgradient {
        points: Points::new(n),
        bundle: Bundle::new(n, options.count(&BUNDLE_SIZE)),
        work: [vec![0.0; n], vec![0.0; conjugate_length]],
        conjugate: Conjugate::new(conjugate_length),
    }))
}

struct WithProx {
    p: Vec<f64>,
    conjugate: Conjugate,
}

impl Method for WithProx {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> Run<'a> {
        until_exit(async move {
            let settings = Settings::new(options);
            let mut envelope = Exact::new(evaluator, options, x0, &mut self.p);
            let (x, g) = self.conjugate.start_at(x0);
            let value = envelope.choose_lambda(&settings, x, g).await?;
            self.conjugate.run(&mut Envelope::Exact(&mut envelope), &settings, value).await
        })
    }
}

struct WithSubgradient {
    points: Points,
    bundle: Bundle,
    /// The second, like `conjugate`, is empty unless the run can reach conjugate directions.
    work: [Vec<f64>; 2],
    conjugate: Conjugate,
}

impl Method for WithSubgradient {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> Run<'a> {
        until_exit(async move {
            let settings = Settings::new(options);
            let mut oracle = Oracle::start(evaluator, options, x0, &mut self.points).await?;
            self.bundle.reset();
            oracle.restart(&mut self.bundle);
            let fitted = oracle.progress.certificate.first_radius() / oracle.slope();
            let mut lambda = settings.first_lambda(fitted);
            let terms = Terms {
                lambda_max: settings.lambda_max,
                until_lambda_max: settings.lambda_max.is_finite(),
                figure: Some(CURRENT_LAMBDA),
                ..Terms::TO_THE_END
            };
            if settings.adapts {
                proximal_steps(&mut oracle, &mut self.bundle, &mut self.work[0], lambda, terms)
                    .await?;
                lambda = settings.lambda_max;
            }
            let mut inner = Inner::new(oracle, &mut self.bundle, lambda, &mut self.work);
            loop {
                let (x, g) = self.conjugate.start_at(inner.oracle.x());
                let value = inner.approximate(x, g).await?;
                let Err(exit) =
                    self.conjugate.run(&mut Envelope::Inner(&mut inner), &settings, value).await;
                if !exit.is_stall() {
                    return Err(exit);
                }
                if settings.adapts {
                    inner.resume_proximal_steps(Terms { until_lambda_max: false, ..terms }).await?;
                }
                if !inner.start_afresh().await? {
                    return Err(exit);
                }
            }
        })
    }
}
