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
        (self.claim_m.0 < left_m) & (self.claim_m.1 > right_m)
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

    /// An insertion sort, as the order hardly changes in a step.
    #[inline]
    pub fn update(&mut self, bodies: &[Body]) {
        const NO_CLAIM_M: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);
        let by_s = self.by_s.as_mut_slice();
        for start in 0..by_s.len() {
            let body = &bodies[by_s[start].index];
            by_s[start].s_m = body.s_m;
            by_s[start].claim_m = if body.present { body.claim_m() } else { NO_CLAIM_M };
            let mut rank = start;
            while rank > 0 && by_s[rank - 1].s_m > body.s_m {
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
}

/// The traffic around one body.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'t, 'a> {
    pub bodies: &'t [Body<'a>],
    pub order: &'t Order,
    pub index: usize,
}

impl<'t, 'a> Surroundings<'t, 'a> {
    #[inline]
    pub fn own(&self) -> &'t Body<'a> {
        &self.bodies[self.index]
    }

    /// The nearest body that it faces and that claims any of these offsets.
    #[inline]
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
    pub fn follower(&self, corridor_m: (f64, f64)) -> Option<&'t Body<'a>> {
        self.nearest(-self.own().direction(), |place| place.claims(corridor_m))
    }

    #[inline]
    fn nearest(&self, direction: f64, counts: impl Fn(&&Place) -> bool) -> Option<&'t Body<'a>> {
        let (own_s_m, rank) = (self.own().s_m, self.order.rank[self.index]);
        let in_sight = |place: &&Place| (place.s_m - own_s_m).abs() < SIGHT_M;
        let place = if direction > 0.0 {
            self.order.by_s[rank + 1..].iter().take_while(in_sight).find(counts)
        } else {
            self.order.by_s[..rank].iter().rev().take_while(in_sight).find(counts)
        };
        place.map(|place| &self.bodies[place.index])
    }
}
