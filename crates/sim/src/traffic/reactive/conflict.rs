//! How much one vehicle is in another's way, now and in the recording.

use crate::traffic::Body;

/// The following model is IDM+ (Schakel, van Arem and Netten, 2010), with these constants.
pub const ACCEL_MPS2: f64 = 1.5;
const COMFORTABLE_BRAKE_MPS2: f64 = 2.0;
const STANDSTILL_GAP_M: f64 = 2.0;
const HEADWAY_S: f64 = 1.0;
/// A driver who followed closely in the recording goes on so, down to this share of the usual gap.
const TIGHTEST: f64 = 0.3;
/// Drivers expect each other to go on sideways for this long.
const DRIFT_S: f64 = 0.7;
/// A driver does not move sideways to within this of a neighbour.
const SIDE_ROOM_M: f64 = 0.4;
/// How much worse than the recording things may be before a driver minds.
const SLACK_M: f64 = 0.3;
const SLACK_MPS: f64 = 0.3;

/// A body in the road frame.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub s_m: f64,
    pub d_m: f64,
    pub s_dot_mps: f64,
    pub d_dot_mps: f64,
    pub accel_mps2: f64,
    half_span_s_m: f64,
    half_span_d_m: f64,
}

impl Placement {
    /// `None` if it is absent.
    #[inline]
    pub fn of(body: &Body) -> Option<Self> {
        let &Body {
            s_m, d_m, s_dot_mps, d_dot_mps, accel_mps2, half_span_s_m, half_span_d_m, ..
        } = body;
        body.present.then_some(Self {
            s_m,
            d_m,
            s_dot_mps,
            d_dot_mps,
            accel_mps2,
            half_span_s_m,
            half_span_d_m,
        })
    }

    #[inline]
    fn gap_to_m(&self, ahead: &Self) -> f64 {
        ahead.s_m - self.s_m - ahead.half_span_s_m - self.half_span_s_m
    }

    #[inline]
    fn side_gap_m(&self, other: &Self) -> f64 {
        (other.d_m - self.d_m).abs() - other.half_span_d_m - self.half_span_d_m
    }

    /// The side gap that is left soon, if they are closing it.
    #[inline]
    fn coming_side_gap_m(&self, other: &Self) -> f64 {
        let closing_mps = (self.d_dot_mps - other.d_dot_mps) * (other.d_m - self.d_m).signum();
        self.side_gap_m(other) - closing_mps.max(0.0) * DRIFT_S
    }

    /// Whether `other` is in its path, or nearer to it than `margin_m`.
    #[inline]
    fn follows(&self, other: &Self, margin_m: f64) -> bool {
        let is_ahead =
            other.s_m > self.s_m && (self.gap_to_m(other) > 0.0 || self.side_gap_m(other) < 0.0);
        is_ahead && self.coming_side_gap_m(other) < margin_m
    }

    /// The gap that it wants over the gap that it has.
    fn pressure(&self, leader: &Self, tightness: f64) -> f64 {
        let (speed_mps, closing_mps) = (self.s_dot_mps, self.s_dot_mps - leader.s_dot_mps);
        let approach_m =
            speed_mps * closing_mps / (2.0 * (ACCEL_MPS2 * COMFORTABLE_BRAKE_MPS2).sqrt());
        let wanted_m = tightness * STANDSTILL_GAP_M
            + (tightness * HEADWAY_S * speed_mps + approach_m).max(0.0);
        wanted_m / self.gap_to_m(leader).max(0.05)
    }

    /// How far `other` is from being alongside, where one that closes in from behind counts sooner.
    fn lengthways_room_m(&self, other: &Self) -> f64 {
        let closing_m = 1.5 * (other.s_dot_mps - self.s_dot_mps).max(0.0);
        self.gap_to_m(other).max(other.gap_to_m(self) - closing_m).max(0.0)
    }

    fn is_beside(&self, other: &Self) -> bool {
        self.lengthways_room_m(other) < 1.0
            && self.side_gap_m(other) > 0.0
            && self.coming_side_gap_m(other) < SIDE_ROOM_M
    }

    /// Whether it could not appear here without someone having to brake hard.
    fn is_too_near(&self, other: &Self) -> bool {
        let (behind, ahead) = if other.s_m > self.s_m { (self, other) } else { (other, self) };
        self.coming_side_gap_m(other) < SIDE_ROOM_M && behind.pressure(ahead, 0.6) > 1.0
    }

    /// The speed at which it can appear here among `others`, if there is room.
    pub fn entry_speed_mps(self, mut others: impl Iterator<Item = Self> + Clone) -> Option<f64> {
        let leaders =
            others.clone().filter(|other| other.s_m > self.s_m && self.is_too_near(other));
        let s_dot_mps =
            leaders.map(|leader| leader.s_dot_mps.max(0.0)).fold(self.s_dot_mps, f64::min);
        (!others.any(|other| Self { s_dot_mps, ..self }.is_too_near(&other))).then_some(s_dot_mps)
    }
}

/// A vehicle and another, as they are and as the recording has them.
pub struct Pair {
    pub actual: (Placement, Placement),
    pub recorded: Option<(Placement, Placement)>,
}

impl Pair {
    /// The two in the recording if the first followed there too, made worse by the slack.
    fn recorded_following(&self) -> Option<(Placement, Placement)> {
        let (own, leader) = self.recorded.filter(|(own, other)| own.follows(other, SLACK_M))?;
        Some((
            own,
            Placement {
                s_m: leader.s_m - SLACK_M,
                s_dot_mps: leader.s_dot_mps - SLACK_MPS,
                ..leader
            },
        ))
    }

    /// The share of the usual gap that the recording shows the driver to accept.
    pub fn tightness(&self) -> Option<f64> {
        let (own, leader) = self.recorded_following()?;
        Some(
            (own.gap_to_m(&leader) / (STANDSTILL_GAP_M + HEADWAY_S * own.s_dot_mps))
                .clamp(TIGHTEST, 1.0),
        )
    }

    #[inline]
    pub fn is_following(&self) -> bool {
        self.actual.0.follows(&self.actual.1, 0.0)
    }

    /// Whether the first would have to leave its recording for the second.
    pub fn is_worse_than_recorded(&self) -> bool {
        let is_pressed = || {
            let tightness = self.tightness().unwrap_or(1.0);
            let accepted = self
                .recorded_following()
                .map_or(1.0, |(own, leader)| own.pressure(&leader, tightness));
            self.actual.0.pressure(&self.actual.1, tightness) > accepted.clamp(1.0, 1.0 / TIGHTEST)
        };
        let (own, other) = &self.actual;
        (self.is_following() && is_pressed())
            || (own.d_dot_mps * (other.d_m - own.d_m) > 0.0 && self.is_blocked())
    }

    /// Whether the second is alongside, and closer than the recording had it.
    #[inline]
    pub fn is_blocked(&self) -> bool {
        let (own, other) = &self.actual;
        own.is_beside(other)
            && self.recorded.is_none_or(|(own_then, other_then)| {
                own.side_gap_m(other)
                    < (own_then.side_gap_m(&other_then) - SLACK_M)
                        .max(0.5 * own_then.side_gap_m(&other_then))
                    || own.lengthways_room_m(other)
                        < own_then.lengthways_room_m(&other_then) - SLACK_M
            })
    }

    /// Whether the first, whose recording begins now, has to wait for the second.
    pub fn bars_entry(&self) -> bool {
        let (own, other) = &self.actual;
        let had_room = self.recorded.is_none_or(|(own_then, other_then)| {
            let room_m = |a: &Placement, b: &Placement| a.gap_to_m(b).max(b.gap_to_m(a));
            !own_then.is_too_near(&other_then)
                || room_m(own, other) < room_m(&own_then, &other_then) - SLACK_M
        });
        own.is_too_near(other) && had_room
    }

    /// The most that the first may accelerate behind the second.
    pub fn accel_limit_mps2(&self, tightness: f64) -> f64 {
        let (own, leader) = &self.actual;
        let wanted_mps2 = ACCEL_MPS2 * (1.0 - own.pressure(leader, tightness).powi(2))
            + leader.accel_mps2.max(0.0);
        // A short gap that does not shrink is opened gently.
        let closing_mps = (own.s_dot_mps - leader.s_dot_mps).max(0.0);
        let needed_mps2 = closing_mps.powi(2) / (2.0 * (own.gap_to_m(leader) - 0.5).max(0.02))
            - leader.accel_mps2.min(0.0);
        wanted_mps2.max(-COMFORTABLE_BRAKE_MPS2.max(1.3 * needed_mps2 + 0.5))
    }
}
