//! Who is ahead of whom. Bodies are kept in order of s, so a search only visits those nearby.

use super::Body;

/// Drivers ignore what is further away than this.
const SIGHT_M: f64 = 200.0;

/// All that a search reads of a body.
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    index: usize,
    s_m: f64,
    claim_m: (f64, f64),
}

impl Place {
    #[inline]
    fn claims(&self, (right_m, left_m): (f64, f64)) -> bool {
        self.claim_m.0 < left_m && self.claim_m.1 > right_m
    }
}

#[derive(Clone, Debug)]
pub(super) struct Order {
    by_s: Vec<Place>,
    rank: Vec<usize>,
}

impl Order {
    pub fn new(count: usize) -> Self {
        let by_s = (0..count).map(|index| Place { index, ..Place::default() }).collect();
        Self { by_s, rank: (0..count).collect() }
    }

    #[inline(always)]
    pub fn update(&mut self, bodies: &[Body]) {
        const NO_CLAIM_M: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);
        let (mut is_sorted, mut last_m) = (true, f64::NEG_INFINITY);
        for place in &mut self.by_s {
            let body = &bodies[place.index];
            place.s_m = body.s_m;
            place.claim_m = if body.present { body.claim_m() } else { NO_CLAIM_M };
            is_sorted &= last_m <= body.s_m;
            last_m = body.s_m;
        }
        if !is_sorted {
            self.sort();
        }
    }

    /// An insertion sort, as the order hardly changes in a step.
    #[inline(never)]
    fn sort(&mut self) {
        let by_s = self.by_s.as_mut_slice();
        for mut rank in 1..by_s.len() {
            while rank > 0 && by_s[rank - 1].s_m > by_s[rank].s_m {
                by_s.swap(rank - 1, rank);
                self.rank[by_s[rank].index] = rank;
                self.rank[by_s[rank - 1].index] = rank - 1;
                rank -= 1;
            }
        }
    }

    #[inline]
    pub fn by_s(&self) -> impl Iterator<Item = usize> {
        self.by_s.iter().map(|place| place.index)
    }

    #[inline]
    pub fn beyond(&self, s_m: f64) -> impl Iterator<Item = usize> {
        let behind = self.by_s.partition_point(|place| place.s_m <= s_m);
        self.by_s[behind..].iter().map(|place| place.index)
    }
}

/// The traffic around one body.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'t, 'a> {
    bodies: &'t [Body<'a>],
    by_s: &'t [Place],
    own: &'t Body<'a>,
    rank: usize,
}

impl<'t, 'a> Surroundings<'t, 'a> {
    #[inline]
    pub fn new(bodies: &'t [Body<'a>], order: &'t Order, index: usize) -> Self {
        Self { bodies, by_s: &order.by_s, own: &bodies[index], rank: order.rank[index] }
    }

    #[inline]
    pub fn own(&self) -> &'t Body<'a> {
        self.own
    }

    /// [`Body::claim_m`] of its own body, which must be present.
    #[inline]
    pub fn claim_m(&self) -> (f64, f64) {
        self.by_s[self.rank].claim_m
    }

    /// The nearest body that it faces and that claims any of these offsets.
    #[inline(always)]
    pub fn leader(&self, corridor_m: (f64, f64)) -> Option<&'t Body<'a>> {
        self.nearest(self.own().direction(), |place| place.claims(corridor_m))
    }

    /// The nearest body that it faces and that already covers any of these offsets.
    pub fn leader_in_path(&self, corridor_m: (f64, f64)) -> Option<&'t Body<'a>> {
        self.nearest(self.own().direction(), |place| {
            place.claims(corridor_m) && self.bodies[place.index].covers(corridor_m.0, corridor_m.1)
        })
    }

    /// The nearest body behind that claims any of these offsets.
    #[inline(always)]
    pub fn follower(&self, corridor_m: (f64, f64)) -> Option<&'t Body<'a>> {
        self.nearest(-self.own().direction(), |place| place.claims(corridor_m))
    }

    #[inline(always)]
    fn nearest(&self, direction: f64, counts: impl Fn(&Place) -> bool) -> Option<&'t Body<'a>> {
        let own_s_m = self.own.s_m;
        let place = if direction > 0.0 {
            let ahead = self.by_s[self.rank + 1..].iter();
            ahead.take_while(|place| place.s_m < own_s_m + SIGHT_M).find(|place| counts(place))
        } else {
            let behind = self.by_s[..self.rank].iter().rev();
            behind.take_while(|place| place.s_m > own_s_m - SIGHT_M).find(|place| counts(place))
        };
        place.map(|place| &self.bodies[place.index])
    }
}
