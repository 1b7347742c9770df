//! Problems without end: each has a known answer, and wears a disguise of real data.

mod composite;
mod draw;
mod fit;
mod judge;
mod trial;
mod twin;

#[test]
fn a_success_is_a_minimum_and_a_minimum_is_a_success() {
    let tally = trial::survey(0..800);
    assert_eq!(tally.false_successes, 0);
    assert!(100 * tally.false_alarms < tally.runs);
    assert!(100 * tally.solved >= 97 * tally.runs);
}

#[test]
fn the_judge_sees_a_way_down_from_each_start_and_none_from_an_answer() {
    for seed in 0..30 {
        let mut draw = draw::Draw::new(seed);
        let norm = draw.pick(&[twin::Norm::Squares, twin::Norm::Sum, twin::Norm::Largest]);
        let fit = fit::Fit::draw(&mut draw, fit::Disguise::None, norm);
        let goal = |z: &[f64]| fit.exact(z) * (1.0 - 1e-9);
        assert!(judge::descends(&fit, &fit.start, goal(&fit.start)), "seed {seed}");
        assert!(!judge::descends(&fit, &fit.twin.answer, goal(&fit.twin.answer)), "seed {seed}");
    }
}

/// A heavy row, or a huge offset, makes a valley in which every point passes a local test.
#[test]
fn a_valley_too_narrow_to_test_is_no_success() {
    assert_eq!(
        trial::survey([9390, 12623, 16815, 21757, 1_003_546, 1_008_816].into_iter())
            .false_successes,
        0
    );
}
