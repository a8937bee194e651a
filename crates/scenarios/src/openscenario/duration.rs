//! The longest that an episode may last. Its stop trigger usually ends it sooner.

use lanebench_core::storyboard::{Condition, Edge, EntityTest, Rule, Storyboard, Target, Test};

pub const MAX_DURATION_S: f64 = 7200.0;
/// For a trigger that waits for something that the planner may never do.
const PATIENCE_S: f64 = 120.0;

/// `ahead_m` is the road that is left.
pub fn duration_s(board: &Storyboard, desired_speed_mps: f64, ahead_m: f64) -> f64 {
    let due_s = |index: usize, is_alone: bool| {
        let Condition { test, edge, delay_s } = &board.conditions[index];
        let Test::Time(rule @ (Rule::Greater | Rule::GreaterOrEqual), time_s) = *test else {
            return None;
        };
        // An edge is a moment, which the others of its group may miss.
        let rises = *edge == Edge::Rising && is_alone && !rule.holds(0.0, time_s);
        (rises || *edge == Edge::None).then_some(time_s.max(0.0) + delay_s)
    };
    let group_s = |group: &Vec<usize>| {
        group.iter().try_fold(0.1, |all_s, &it| Some(due_s(it, group.len() == 1)?.max(all_s)))
    };
    if let Some(certain_s) = board.stop.iter().filter_map(group_s).reduce(f64::min) {
        return certain_s;
    }
    let ego = board.entities.last().and_then(|ego| ego.start).unwrap_or_default();
    let (mut named_s, mut named_m, mut delays_s) = (0.0_f64, 0.0_f64, 0.0);
    for condition in &board.conditions {
        delays_s += condition.delay_s;
        match &condition.test {
            Test::Time(Rule::Less | Rule::LessOrEqual, _) => {}
            Test::Time(_, time_s) => named_s = named_s.max(*time_s),
            Test::Entities { test, .. } => {
                named_m = named_m.max(match test {
                    EntityTest::TravelledDistance(distance_m) => *distance_m,
                    EntityTest::EndOfRoad(_) => ahead_m,
                    EntityTest::Distance(Target::Position(position), ..) => {
                        let start_of = |entity: usize| board.entities[entity].start.unwrap_or(ego);
                        (position.resolve(&board.map, start_of).s_m - ego.s_m).abs()
                    }
                    _ => 0.0,
                });
            }
            _ => {}
        }
    }
    PATIENCE_S + delays_s + named_s + named_m.min(ahead_m) / desired_speed_mps
}
