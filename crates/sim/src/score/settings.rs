//! The score's version, weights and thresholds.

use lanebench_core::{ParamSpec, Params, names};
use serde::{Deserialize, Serialize};

/// The version that new runs take.
pub const SCORE_VERSION: u32 = 2;

lanebench_core::parameters! {
    /// The settings that both versions have, with version 2's defaults.
    #[derive(Serialize, Deserialize)]
    pub struct CommonSettings {
        /// The weight of progress.
        progress_weight = 5.0, "", 0.0..=1000.0;
        /// The weight of the safety margin.
        margin_weight = 5.0, "", 0.0..=1000.0;
        /// The weight of comfort; 4 in version 1.
        comfort_weight = 3.0, "", 0.0..=1000.0;
        /// The weight of keeping the rules; 2 in version 1.
        rules_weight = 4.0, "", 0.0..=1000.0;
        /// Standing for longer than this while there is a way on closes the gate.
        stall_limit_s = 4.0, "s", 0.0..=3600.0;
        /// The share that a wholly missed task costs; in version 1, 0.5 and of progress alone.
        missed_task_cost = 0.6, "", 0.0..=1.0;
        /// A time to collision of this or more costs no margin.
        safe_ttc_s = 3.0, "s", 0.1..=30.0;
        /// A gap of this or more costs no margin; 1 in version 1.
        safe_gap_m = 0.5, "m", 0.01..=50.0;
        /// The peak lateral acceleration that earns half its part of comfort.
        half_lat_accel_mps2 = 3.0, "m/s²", 0.1..=50.0;
        /// The peak acceleration or braking that earns half its part of comfort.
        half_lon_accel_mps2 = 4.0, "m/s²", 0.1..=50.0;
        /// The root mean square jerk that earns half its part of comfort, on either axis.
        half_jerk_mps3 = 2.0, "m/s³", 0.1..=100.0;
        /// The mean speed above the limit at which the rules term is zero.
        worst_speeding_mps = 3.0, "m/s", 0.1..=50.0;
        /// The share of the time across a lane line that costs nothing.
        free_straddle_share = 0.25, "", 0.0..=0.99;
        /// The share of the rules term that each needless lane change costs.
        needless_change_cost = 0.5, "", 0.0..=1.0;
        /// The braking that may be asked of a follower at no cost; three times this gives zero.
        free_imposed_braking_mps2 = 2.0, "m/s²", 0.1..=20.0;
    }
}

lanebench_core::parameters! {
    /// The settings that version 2 added.
    #[derive(Serialize, Deserialize)]
    pub struct AddedSettings {
        /// The score's version. The settings below this one need version 2.
        version = 2.0, "", 1.0..=2.0, integer;
        /// Leaving a follower this time gap or more after a merge costs no margin.
        safe_follower_gap_s = 0.8, "s", 0.01..=10.0;
        /// The share of the rules term that each crossing of a solid line costs.
        solid_line_cost = 0.5, "", 0.0..=1.0;
        /// The share of the rules term that each pass on the inside costs; 0 where it is legal.
        inside_pass_cost = 0.0, "", 0.0..=1.0;
    }
}

/// Version 1's are stored exactly as the first release stored them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScoreSettings {
    #[serde(flatten)]
    pub common: CommonSettings,
    /// `None` in version 1.
    #[serde(flatten)]
    pub added: Option<AddedSettings>,
}

impl Default for ScoreSettings {
    fn default() -> Self {
        Self { common: CommonSettings::default(), added: Some(AddedSettings::default()) }
    }
}

impl ScoreSettings {
    pub fn version_1() -> Self {
        let common = CommonSettings {
            comfort_weight: 4.0,
            rules_weight: 2.0,
            missed_task_cost: 0.5,
            safe_gap_m: 1.0,
            ..CommonSettings::default()
        };
        Self { common, added: None }
    }

    pub fn version(&self) -> u32 {
        if self.added.is_some() { SCORE_VERSION } else { 1 }
    }

    pub fn specs() -> Vec<ParamSpec> {
        [CommonSettings::specs(), AddedSettings::specs()].concat()
    }

    /// Every setting that this version has, with its value.
    pub fn values(&self) -> Vec<(&'static str, f64)> {
        [self.common.values(), self.added.map(|added| added.values()).unwrap_or_default()].concat()
    }

    /// These with some changed by name. A change of version starts from that version's defaults.
    pub fn with(&self, changes: &[(String, f64)]) -> Result<Self, String> {
        let version = changes.iter().rfind(|(name, _)| names::same(name, "version"));
        let start = match version.map(|(_, version)| *version as u32) {
            Some(1) if self.version() != 1 => Self::version_1(),
            Some(SCORE_VERSION) if self.version() != SCORE_VERSION => Self::default(),
            _ => *self,
        };
        let mut params = Params::defaults(Self::specs());
        let changed = changes.iter().map(|(name, value)| (name.as_str(), *value));
        for (name, value) in start.values().into_iter().chain(changed) {
            params.set(name, value).map_err(|error| error.to_string())?;
            let is_common = start.common.values().iter().any(|known| names::same(known.0, name));
            if start.added.is_none() && !is_common && !names::same(name, "version") {
                return Err(format!("`{name}` is no setting of score version 1"));
            }
        }
        let common = CommonSettings::read(&params);
        if common.progress_weight + common.quality_weight() <= 0.0 {
            return Err("at least one of the score's weights must be above zero".to_owned());
        }
        Ok(Self { common, added: start.added.map(|_| AddedSettings::read(&params)) })
    }
}

impl CommonSettings {
    /// The weights of margin, comfort and rules together.
    pub fn quality_weight(&self) -> f64 {
        self.margin_weight + self.comfort_weight + self.rules_weight
    }
}
