//! `falsify` on a real planner with faults planted in it.

#[path = "../../benches/failure_modes/design.rs"]
mod design;
#[path = "../../benches/failure_modes/planted.rs"]
mod planted;

#[test]
fn three_planted_faults_come_out_as_separate_modes() {
    for &(family, faults) in &design::CASES[..2] {
        let blamed = planted::search(family, faults, 500, 0).unwrap();
        for (fault, (description, _)) in faults.iter().enumerate() {
            assert!(blamed.is_apart(fault), "{description}: {:?}", blamed.blame);
            assert!((1..=3).contains(&blamed.modes_of(fault)), "{description}: {:?}", blamed.blame);
        }
    }
}
