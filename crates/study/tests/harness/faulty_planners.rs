use lanebench_core::{Observation, PlanError, Planner, PlannerDef, Trajectory};
use lanebench_runner::registry::Registry;
use lanebench_sim::Outcome;

/// Drives straight on for half a second, and then does this.
struct Then(fn(&mut Trajectory));

impl Planner for Then {
    fn plan(
        &mut self,
        observation: &Observation,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        let ego = observation.ego;
        if observation.time_s < 0.45 {
            trajectory.push(0.0, ego.s_m, ego.d_m, ego.speed_mps);
        } else {
            self.0(trajectory);
        }
        Ok(())
    }
}

#[test]
fn a_faulty_planner_gives_one_row_with_the_cause_and_the_run_goes_on() {
    let mut registry = Registry::default();
    let faulty =
        |name, fault: fn(&mut Trajectory)| PlannerDef::new(name, "", vec![], move |_| Then(fault));
    registry.add(faulty("panics", |_| panic!("lost at {}", "sea"))).unwrap();
    registry.add(faulty("nan", |trajectory| trajectory.push(0.0, f64::NAN, 0.0, 1.0))).unwrap();
    registry.add(faulty("empty", |_| {})).unwrap();
    registry
        .add(PlannerDef::new("unbuildable", "", vec![], |_| -> Then { panic!("no model") }))
        .unwrap();
    let (_, results) =
        crate::bench(registry, &["panics", "nan", "empty", "unbuildable", "lane-keep"], 3);
    let (_, alone) = crate::bench(Registry::default(), &["lane-keep"], 3);

    let expected = [("lost at sea", 0.5), ("NaN", 0.5), ("empty", 0.5), ("no model", 0.0)];
    for (result, alone) in results.iter().zip(&alone) {
        for (row, (text, time_s)) in result.rows.iter().zip(expected) {
            assert!(
                matches!(&row.episode.outcome, Outcome::PlannerError(error) if error.to_string().contains(text)),
                "{row:?}"
            );
            assert_eq!((row.score.total, row.episode.metrics.duration_s), (0.0, time_s));
        }
        assert_eq!(result.rows[4], alone.rows[0]);
    }
    assert_eq!(results.len(), 3);
}
