//! Who is ahead of whom. Bodies are kept in order of s, so a search only visits those nearby.

use super::Body;

/// Drivers ignore what is further away than this.
const SIGHT_M: f64 = 200.0;

#[derive(Clone, Debug)]
pub(super) struct Order {
    by_s: Vec<usize>,
    rank: Vec<usize>,
}

impl Order {
    pub fn new(count: usize) -> Self {
        Self { by_s: (0..count).collect(), rank: (0..count).collect() }
    }

    /// An insertion sort, as the order hardly changes in a step.
    #[inline]
    pub fn update(&mut self, bodies: &[Body]) {
        for start in 1..self.by_s.len() {
            let mut place = start;
            while place > 0 && bodies[self.by_s[place - 1]].s_m > bodies[self.by_s[place]].s_m {
                self.by_s.swap(place - 1, place);
                self.rank[self.by_s[place]] = place;
                self.rank[self.by_s[place - 1]] = place - 1;
                place -= 1;
            }
        }
    }

    pub fn by_s(&self) -> &[usize] {
        &self.by_s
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

    /// The nearest body ahead that claims any of these offsets.
    #[inline]
    pub fn leader(&self, corridor_m: (f64, f64)) -> Option<&'t Body<'a>> {
        self.nearest(self.order.by_s[self.order.rank[self.index] + 1..].iter(), corridor_m)
    }

    /// The nearest body behind that claims any of these offsets.
    pub fn follower(&self, corridor_m: (f64, f64)) -> Option<&'t Body<'a>> {
        self.nearest(self.order.by_s[..self.order.rank[self.index]].iter().rev(), corridor_m)
    }

    #[inline]
    fn nearest<'i>(
        &self,
        indices: impl Iterator<Item = &'i usize>,
        (right_m, left_m): (f64, f64),
    ) -> Option<&'t Body<'a>> {
        let own_s_m = self.own().s_m;
        indices
            .map(|&index| &self.bodies[index])
            .take_while(|body| (body.s_m - own_s_m).abs() < SIGHT_M)
            .find(|body| {
                let claim_m = body.claim_m();
                body.present && claim_m.0 < left_m && claim_m.1 > right_m
            })
    }
}
