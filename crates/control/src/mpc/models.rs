//! The prepared QPs, kept by speed and shared between the episodes of a thread.
//!
//! Each is a pure function of its design and its speed band, so no result depends on the cache.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use super::design::{Design, SLOWEST_MPS};
use super::lateral_model::LateralModel;
use super::longitudinal::LongitudinalModel;

const FASTEST_MPS: f64 = 95.0;
/// A speed's exponent and five leading bits name its band, which is 1.6 to 3.1% wide.
const BAND_SHIFT: u32 = 52 - 5;
const DESIGNS_KEPT: usize = 16;

const fn band(speed_mps: f64) -> u64 {
    speed_mps.to_bits() >> BAND_SHIFT
}

pub struct Models {
    pub design: Design,
    /// Filled on first use, in place, so that even that step does not allocate.
    lateral: Box<[OnceLock<LateralModel>]>,
    driving: LongitudinalModel,
    braking: LongitudinalModel,
}

thread_local! {
    /// The most recently used first.
    static RECENT: RefCell<Vec<Arc<Models>>> = const { RefCell::new(Vec::new()) };
}

impl Models {
    pub fn shared(design: &Design) -> Arc<Self> {
        RECENT.with_borrow_mut(|recent| {
            let models = match recent.iter().position(|models| models.design == *design) {
                Some(place) => recent.remove(place),
                None => Arc::new(Self::new(design)),
            };
            recent.truncate(DESIGNS_KEPT - 1);
            recent.insert(0, Arc::clone(&models));
            models
        })
    }

    fn new(design: &Design) -> Self {
        Self {
            design: *design,
            lateral: (band(SLOWEST_MPS)..=band(FASTEST_MPS)).map(|_| OnceLock::new()).collect(),
            driving: LongitudinalModel::new(design, design.vehicle.drive_lag_s),
            braking: LongitudinalModel::new(design, design.vehicle.brake_lag_s),
        }
    }

    /// The model for the middle of the band that holds this speed.
    #[inline(always)]
    pub fn lateral(&self, speed_mps: f64) -> &LateralModel {
        let own =
            band(if speed_mps > SLOWEST_MPS { speed_mps.min(FASTEST_MPS) } else { SLOWEST_MPS });
        self.lateral[(own - band(SLOWEST_MPS)) as usize].get_or_init(|| {
            let middle_mps = f64::from_bits((2 * own + 1) << (BAND_SHIFT - 1));
            LateralModel::new(&self.design, middle_mps)
        })
    }

    pub fn longitudinal(&self, is_braking: bool) -> &LongitudinalModel {
        if is_braking { &self.braking } else { &self.driving }
    }
}
