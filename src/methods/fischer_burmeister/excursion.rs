//! Steps that no search has vetted, from a home point to which the run can go back.

use std::mem::swap;

use super::Run;
use crate::status::Interrupt;

pub(super) struct Excursion {
    has_left: bool,
}

impl Run<'_> {
    /// Makes the current point home.
    pub(super) fn set_out(&mut self) -> Excursion {
        self.work.home.copy_from(&self.work.at);
        Excursion { has_left: false }
    }

    /// Moves to the trial point, whatever its merit. False if F or its Jacobian is undefined there.
    pub(super) async fn wander(&mut self, excursion: &mut Excursion) -> Result<bool, Interrupt> {
        if !(self.evaluate_trial().await? && self.accept_trial().await?) {
            return Ok(false);
        }
        if !std::mem::replace(&mut excursion.has_left, true) {
            // Accepting has just set the home point's Jacobian aside.
            swap(&mut self.work.next_jacobian, &mut self.work.home_jacobian);
        }
        Ok(true)
    }

    pub(super) fn go_home(&mut self, excursion: Excursion) {
        if excursion.has_left {
            let work = &mut *self.work;
            swap(&mut work.at, &mut work.home);
            swap(&mut work.jacobian, &mut work.home_jacobian);
        }
    }
}
