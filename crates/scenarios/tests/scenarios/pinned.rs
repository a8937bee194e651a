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
    ("r157-cut-in", 1, 0xca44_cdaf_8325_4ec5),
    ("r157-cut-out", 1, 0x3228_f1cf_6a1f_ed23),
    ("r157-lead-braking", 1, 0xc9f4_e93d_2000_81f1),
    ("ncap-ccrs", 1, 0x40f9_b358_4e2d_bf9d),
    ("ncap-ccrm", 1, 0xd6a7_f9f9_6be5_a8c4),
    ("ncap-ccrb", 1, 0x0884_aede_b62b_393c),
    ("lane-change", 2, 0xa7c4_711d_752a_784c),
    ("stopped-obstacle", 2, 0xaf87_baac_9c2a_df67),
    ("evasive-steer", 2, 0x7205_7e47_0ee8_4bcc),
    ("overtake", 2, 0xeadc_ee33_d3bb_1f94),
    ("slow-down", 2, 0xef6c_8f8d_0a3b_c1c7),
    ("accelerating-follower", 2, 0xa1af_d63d_bef2_0b13),
    ("braking-leader", 2, 0x3440_a2a1_5def_6a42),
    ("cut-in", 2, 0x6a5b_7e1f_03a3_7006),
    ("cut-out", 2, 0x3ce8_e5e4_aa55_3a92),
    ("emergency-stop", 2, 0x00b3_e39a_126a_920e),
    ("lane-drop", 2, 0xe3de_7e13_89a0_8faf),
    ("dense-traffic", 2, 0xd4fb_597f_4da3_ec6f),
    ("stop-and-go", 2, 0x4d84_ebb9_0a42_45cf),
    ("obstacle-row", 2, 0xb40f_fa64_8b99_82d2),
    ("pull-out", 2, 0xefaa_f604_0501_0da9),
    ("drifting-neighbour", 2, 0xe634_dc18_6f0b_c6cd),
    ("partly-blocked", 1, 0xd8a2_e459_bcff_b421),
    ("lanes-blocked", 1, 0xc2d1_9f4e_68bb_2294),
    ("car-alongside", 1, 0xc345_625c_1b6b_9821),
    ("exit", 1, 0x9cfb_3dc5_b510_932e),
    ("roadworks", 1, 0xe7dc_cdc7_7775_0863),
    ("crossing-person", 1, 0x2243_7485_2eb2_44ac),
    ("waved-across", 1, 0xf0f7_23d8_e0e9_d20a),
    ("cyclist", 1, 0x6ca6_d30f_67a8_7b70),
    ("icy-bend", 1, 0xf720_318f_ab1d_c41d),
    ("icy-queue", 1, 0x2726_8732_0150_e044),
    ("oncoming-pass", 1, 0x3041_8ad4_203e_06d6),
    ("oncoming-overtaker", 1, 0xb83f_e747_2550_c75b),
    ("wrong-way", 1, 0xc88e_9709_a81d_dd7e),
    ("reversing-out", 1, 0xfcdc_2ec1_f35b_2666),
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
