//! The loop of `solve`, for a wrapper that answers every request from one function of its own.

use super::{Asked, Solver, Waiting};
use crate::problem::{Reply, Request};
use crate::status::{Error, Status};

impl Solver<'_> {
    /// `answer(request, x, parameter, f, values)` also hears of progress, with empty arrays. Where it
    /// gives `None`, this returns [`Status::Running`], and any request that it left comes again.
    pub(crate) fn drive(
        &mut self,
        mut answer: impl FnMut(Request, &[f64], f64, &mut f64, &mut [f64]) -> Option<Reply>,
    ) -> Result<Status, Error> {
        loop {
            let (request, parameter) = match self.next_request()? {
                Asked::Ended(status) => return Ok(status),
                Asked::Request(request, parameter) => (request, parameter),
            };
            if request == Request::Progress {
                match answer(request, &[], 0.0, &mut 0.0, &mut []) {
                    Some(_) => continue,
                    None => return Ok(Status::Running),
                }
            }
            let k = self.next_point();
            let (x, f, values) = self.engine.mailbox.answer_mut(k);
            let blank_f = *f;
            let Some(reply) = answer(request, x, parameter, f, values) else {
                *f = blank_f;
                values.fill(request.blank());
                return Ok(Status::Running);
            };
            // As under ask and tell, an f that the request lacks can still say "undefined".
            let reply = if request.has_f() || f.is_finite() { reply } else { Reply::Undefined };
            self.waiting = Waiting::Question;
            if self.engine.answer(&self.statement, k, reply) {
                self.resume();
            }
        }
    }
}
