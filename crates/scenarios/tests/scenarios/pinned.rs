//! Users keep ids in corpora and baselines, so an id must give the same scenario in every release.
//! If this fails, undo the change, or make it in a new revision of the family.

use lanebench_core::seed;
use lanebench_scenarios::{families, scenario_from_id, scenario_to_toml};

const PINNED: &[(&str, u32, u64)] = &[
    ("lane-change", 1, 0x5948_0616_aedd_2186),
    ("stopped-obstacle", 1, 0x3b59_c2b4_debd_75bf),
    ("evasive-steer", 1, 0xd3f7_b92e_5871_fabc),
    ("overtake", 1, 0x1b24_daa5_cf2c_3824),
    ("slow-down", 1, 0xcee4_9582_f45e_e30e),
    ("accelerating-follower", 1, 0x8aa3_9aae_1938_52f8),
    ("braking-leader", 1, 0x9753_59b2_1554_c084),
    ("cut-in", 1, 0x1da2_6f0d_f7a7_7208),
    ("cut-out", 1, 0xe277_5f07_64d7_0d57),
    ("emergency-stop", 1, 0x81be_6bcb_cb60_d3fc),
    ("lane-drop", 1, 0x091f_acd1_865d_4d60),
    ("dense-traffic", 1, 0xfc7b_cc79_3a4b_6b1d),
    ("stop-and-go", 1, 0x171f_4312_7b37_a48c),
    ("obstacle-row", 1, 0xc789_8313_b2e8_3589),
    ("pull-out", 1, 0x500d_fc6a_6816_fbda),
    ("drifting-neighbour", 1, 0xf0c4_937a_a0ec_b84d),
    ("throughput", 1, 0x23cf_edce_c3ca_4199),
    ("r157-cut-in", 1, 0xe7a2_0027_d93a_7125),
    ("r157-cut-out", 1, 0x7f97_0c58_9ab6_c893),
    ("r157-lead-braking", 1, 0x5e00_ba72_d946_65a1),
    ("ncap-ccrs", 1, 0x40f9_b358_4e2d_bf9d),
    ("ncap-ccrm", 1, 0xd6a7_f9f9_6be5_a8c4),
    ("ncap-ccrb", 1, 0x0884_aede_b62b_393c),
];

/// A hash of the values in a family's first scenarios, whatever the order of a file's lines.
fn digest(family: &str, revision: u32) -> u64 {
    (0..16).fold(0, |hash, index| {
        let scenario = scenario_from_id(&format!("{family}-v{revision}-0-{index}")).unwrap();
        let text = scenario_to_toml(&scenario).unwrap();
        let is_value = |line: &&str| line.contains(" = ") && !line.starts_with("format_version");
        let mut lines: Vec<&str> = text.lines().filter(is_value).collect();
        lines.sort_unstable();
        seed::derive(hash, &lines.concat())
    })
}

#[test]
fn ids_keep_their_meaning() {
    for &(family, revision, pinned) in PINNED {
        assert_eq!(digest(family, revision), pinned, "{family}-v{revision} has changed");
    }
}

#[test]
fn every_family_is_pinned() {
    for family in families() {
        let (name, revision) = (family.name, family.revision);
        let line = (name, revision, digest(name, revision));
        assert!(PINNED.contains(&line), "pin {line:x?}");
    }
}
