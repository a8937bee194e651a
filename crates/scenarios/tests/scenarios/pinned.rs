//! Users keep ids in corpora and baselines, so an id must give the same scenario in every release.
//! If this fails, undo the change, or make it in a new revision of the family.

use lanebench_core::seed;
use lanebench_scenarios::{ScenarioSet, Suite, families, scenario_from_id, scenario_to_toml};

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
    ("r157-cut-in", 1, 0xca44_cdaf_8325_4ec5),
    ("r157-cut-out", 1, 0x3228_f1cf_6a1f_ed23),
    ("r157-lead-braking", 1, 0xc9f4_e93d_2000_81f1),
    ("ncap-ccrs", 1, 0x40f9_b358_4e2d_bf9d),
    ("ncap-ccrm", 1, 0xd6a7_f9f9_6be5_a8c4),
    ("ncap-ccrb", 1, 0x0884_aede_b62b_393c),
    ("lane-change", 2, 0x64e0_fc54_e9a5_c54d),
    ("stopped-obstacle", 2, 0x451e_88a3_f14e_2463),
    ("evasive-steer", 2, 0xce52_def0_588d_24c7),
    ("overtake", 2, 0x411c_16d2_4425_0589),
    ("slow-down", 2, 0x3bb5_f429_e004_b4ae),
    ("accelerating-follower", 2, 0x467a_8d56_4e62_b46d),
    ("braking-leader", 2, 0xb746_4a07_6024_7880),
    ("cut-in", 2, 0x3390_3310_4453_dedb),
    ("cut-out", 2, 0x8684_70d6_81cd_1703),
    ("emergency-stop", 2, 0x6b9f_c215_6c91_4c83),
    ("lane-drop", 2, 0x7062_2317_c72f_ee9e),
    ("dense-traffic", 2, 0x9b7f_ecaf_09bb_9450),
    ("stop-and-go", 2, 0x5012_a63e_3a3e_a2b8),
    ("obstacle-row", 2, 0xa4b7_5bd5_5e1f_d4b8),
    ("pull-out", 2, 0xa25f_4af6_f4e1_b05a),
    ("drifting-neighbour", 2, 0x172b_08e8_aaf9_419f),
    ("partly-blocked", 1, 0xcd72_b252_b654_4883),
    ("lanes-blocked", 1, 0xb049_a455_4a6c_7fc2),
    ("car-alongside", 1, 0xd66e_c2b2_97ad_3254),
    ("exit", 1, 0xe48e_7cb8_83e1_bcd7),
    ("roadworks", 1, 0x737a_ab79_6407_f05d),
    ("crossing-person", 1, 0xac8c_25f2_6abc_f834),
    ("waved-across", 1, 0xb523_944d_5b61_5e29),
    ("cyclist", 1, 0x006d_f7f3_9d73_73fc),
    ("icy-bend", 1, 0xf623_9185_e75d_deb5),
    ("icy-queue", 1, 0x3097_adcc_8b14_24e8),
    ("oncoming-pass", 1, 0x1f4f_8dc4_a147_8d49),
    ("oncoming-overtaker", 1, 0x5e85_48b7_a5fb_75e2),
    ("wrong-way", 1, 0x2b5f_cfab_d5f9_8f1b),
    ("reversing-out", 1, 0x9642_ce7a_d494_007b),
    ("held-change", 1, 0x7978_ed46_d5fc_b13f),
    ("near-obstacle", 1, 0x6cea_1d2e_71ef_9ada),
    ("leader-slows", 1, 0xe7ed_ef41_1d4b_995a),
    ("follower-surges", 1, 0xcb3e_df10_77eb_69d8),
    ("huang-overtake", 1, 0x05f8_7dea_8451_14c8),
    ("yang-obstacle", 1, 0xf381_e872_7f99_b7c2),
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
    let lines = families().iter().map(|f| (f.name, f.revision, digest(f.name, f.revision)));
    let missing: Vec<_> = lines.filter(|line| !PINNED.contains(line)).collect();
    assert!(missing.is_empty(), "pin {missing:x?}");
}

/// An id spells out every range that is not its family's own, so the ids pin the whole suite.
#[test]
fn the_highway_suite_keeps_its_ids() {
    let set = ScenarioSet::from_suite(&Suite::load("highway").unwrap(), 0, None, None).unwrap();
    let round = &PINNED[PINNED.iter().position(|line| line.1 == 2).unwrap()..][..30];
    assert_eq!(set.len(), 2000);
    for (place, scenario) in set.iter().enumerate() {
        let (name, revision, _) = round[place % 30];
        assert_eq!(scenario.id(), format!("{name}-v{revision}-0-{}", place / 30));
    }
}
