//! Algorithm 2.1 inside the loop over mu of Algorithm 4.1, as printed.

use std::convert::Infallible;

use super::search::Search;
use super::steps::{CONTRACTION, Steps};
use crate::methods::Exit;

pub(super) async fn run(steps: &mut Steps, search: &mut Search<'_>) -> Result<Infallible, Exit> {
    let settings = search.settings;
    steps.begin(search).await?;
    if !search.form.scales_given {
        search.scale.fill(1.0);
    }
    search.step = first_step(search);
    steps.begin_smoothing(search, 1.0).await?;
    loop {
        steps.check_extremes(search)?;
        // Steps 1 and 2 of Algorithm 2.1 are the search and the poll. Step 3 sets alpha.
        if steps.search_step(search).await?.success || steps.poll.run(search).await? {
            search.step = (search.step * settings.expansion).min(f64::MAX);
        } else {
            search.step *= CONTRACTION;
            // Algorithm 4.1: a stage ends once alpha is below r(mu), and its step 2 lowers mu.
            if search.step < settings.tolerance.max(search.mu.powf(settings.step_exponent)) {
                let mu = steps.next_mu(search);
                if mu == 0.0 {
                    return finish(steps, search).await;
                }
                search.step = first_step(search);
                search.set_mu(mu).await?;
            }
        }
        search.end_iteration().await?;
    }
}

/// alpha_0 = max(1, |x|), in the scales, times the option `first_step`.
fn first_step(search: &Search<'_>) -> f64 {
    let sizes = search.at.x.iter().zip(&search.scale).map(|(x, scale)| x.abs() / scale);
    (search.settings.first_step * sizes.fold(1.0, f64::max)).min(f64::MAX)
}

async fn finish(steps: &mut Steps, search: &mut Search<'_>) -> Result<Infallible, Exit> {
    if search.mu > 0.0 {
        search.set_mu(0.0).await?;
    }
    search.move_to_best();
    steps.check_extremes(search)?;
    Err(search.finished("the poll failed at the last step size"))
}
