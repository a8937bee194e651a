//! The text of a scenario that a set's fingerprint hashes. Stored runs hold that fingerprint, so a
//! scenario that uses no newer field must keep the text that release 0.1 gave it.

use lanebench_core::Scenario;

/// Each field that is newer than release 0.1 as it stands at its default, and the text without it.
/// Quotes inside a JSON string are escaped, so no id or name can match.
const UNUSED_FIELDS: &[(&str, &str)] = &[
    (r#","solid_right":[],"solid_left":[]"#, ""),
    (r#","oncoming_lanes":[]"#, ""),
    (r#","frictions":[]"#, ""),
    (r#","speed_limits":[]"#, ""),
    (r#","layout":null"#, ""),
    (r#","commanded_at_s":0.0"#, ""),
    (r#","lane_commands":[]"#, ""),
    (r#","traffic":"replay","recorded":null"#, ""),
    (r#","heading_rad":0.0,"speed_mps""#, r#","speed_mps""#),
    (r#","reaction_s":0.0,"temper":"Ordinary""#, ""),
    (r#","accel_noise_mps2":0.0,"heading_noise_rad":0.0,"size_noise_m":0.0"#, ""),
    (r#","occlusion":false,"dropout":0.0,"dropout_s":0.3,"friction_error":0.0"#, ""),
];

pub(super) fn text(scenario: &Scenario) -> String {
    let json = serde_json::to_string(scenario).expect("it has no maps");
    UNUSED_FIELDS.iter().fold(json, |json, (with, without)| json.replace(with, without))
}
