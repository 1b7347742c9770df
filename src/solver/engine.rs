//! Owns a method's paused run, and resumes it. There is no runtime and no thread.

use std::pin::Pin;
use std::sync::Arc;
use std::task::Poll;

use crate::evaluator::{Custody, Evaluator, Record};
use crate::methods::{Descriptor, Method};
use crate::numerics::kernel_buffer;
use crate::numerics::memory::{OutOfMemory, ensure_fits};
use crate::options::{Options, common};
use crate::problem::{Reply, Statement};
use crate::status::{Ending, Error};

/// All that outlives a run. The run's future owns it, and hands it back at the end.
struct Workspace {
    method: Box<dyn Method>,
    evaluator: Evaluator,
    options: Arc<Options>,
    x0: Vec<f64>,
}

impl Workspace {
    async fn run(mut self: Box<Self>) -> Box<Self> {
        let (Ok(ending) | Err(ending)) = self.check_and_solve().await;
        self.evaluator.finish(ending);
        self
    }

    async fn check_and_solve(&mut self) -> Result<Ending, Ending> {
        if self.options.is_on(&common::CHECK_DERIVATIVES) {
            let seed = self.options.number(&common::SEED) as u64;
            self.evaluator.check_derivatives(&self.x0, seed).await?;
        }
        self.method.run(&mut self.evaluator, &self.options, &self.x0).await
    }
}

pub(super) struct Engine {
    pub descriptor: &'static Descriptor,
    /// The request of a paused run.
    pub mailbox: Custody,
    record: Arc<Record>,
    /// At most one of these two is present. A panic in a method leaves neither.
    paused: Option<Pin<Box<dyn Future<Output = Box<Workspace>> + Send>>>,
    idle: Option<Box<Workspace>>,
}

impl Engine {
    pub fn new(descriptor: &'static Descriptor, record: Arc<Record>) -> Self {
        Self { descriptor, mailbox: Custody::default(), record, paused: None, idle: None }
    }

    pub fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    /// Ends any run under way, and readies a new one, which does nothing until it is resumed.
    pub fn start(
        &mut self,
        statement: &Statement,
        options: Arc<Options>,
        x0: &[f64],
    ) -> Result<(), Error> {
        (self.descriptor.check_options)(statement, &options)?;
        if self.descriptor.uses_kernels {
            kernel_buffer::take().map_err(|request| {
                let remedy = "raise the limit on the address space (ulimit -v)";
                Error::memory("the buffer for matrix products", request, remedy)
            })?;
        }
        self.withdraw();
        let kept = self.idle.take().filter(|kept| options.shares_workspace_with(&kept.options));
        let mut workspace = kept.map_or_else(|| self.build(statement, &options), Ok)?;
        let Workspace { evaluator, x0: start, .. } = &mut *workspace;
        start.copy_from_slice(x0);
        let inside = (self.descriptor.stays_inside)(&options);
        evaluator.begin(&statement.bounds, &options, inside, start);
        workspace.options = options;
        self.record.set_cancelled(false);
        self.paused = Some(Box::pin(workspace.run()));
        Ok(())
    }

    /// Gives the method a reply, and runs it to its next request or its end.
    pub fn resume(&mut self, reply: Option<Reply>) {
        let Some(mut run) = self.paused.take() else { return };
        match self.mailbox.resume(run.as_mut(), reply) {
            Poll::Ready(workspace) => self.idle = Some(workspace),
            Poll::Pending => self.paused = Some(run),
        }
    }

    /// Ends a paused run as cancelled. Letting it unwind, not dropping it, saves the workspace.
    pub fn withdraw(&mut self) {
        while self.is_paused() {
            self.record.set_cancelled(true);
            self.resume(None);
        }
    }

    fn build(
        &self,
        statement: &Statement,
        options: &Arc<Options>,
    ) -> Result<Box<Workspace>, Error> {
        let for_evaluator = Evaluator::workspace_bytes(statement, options);
        let bytes = (self.descriptor.workspace_bytes)(statement, options) + for_evaluator;
        ensure_fits(bytes).map_err(|request| self.refusal(statement, "", request))?;
        let method = (self.descriptor.build)(statement, options)?;
        // A sparse factor's fill-in was not in that sum, and the evaluator allocates as it goes.
        ensure_fits(for_evaluator)
            .map_err(|request| self.refusal(statement, ", beyond its factors,", request))?;
        Ok(Box::new(Workspace {
            method,
            evaluator: Evaluator::new(statement, Arc::clone(&self.record)),
            options: Arc::clone(options),
            x0: vec![0.0; statement.n],
        }))
    }

    fn refusal(&self, statement: &Statement, part: &str, request: OutOfMemory) -> Error {
        let Descriptor { name, memory_remedy, .. } = self.descriptor;
        let what = format!("{name} with n = {} and m = {}{part}", statement.n, statement.m);
        Error::memory(&what, request, memory_remedy)
    }
}
