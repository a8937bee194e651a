//! A trace that stays small, however long and crowded its episode is.

use crate::trace::{Frame, PlanFrame, Recorder, Trace};

/// An hour at the default rates fits.
const MOST_FRAMES: usize = 100_000;
/// Over all frames.
const MOST_OTHERS: usize = 1_000_000;
/// Over all plans.
const MOST_PLAN_POINTS: usize = 400_000;
/// In both frames. Thinking counts as the points that would take as much room.
const BYTES_PER_PLAN_POINT: usize = 48;

/// Keeps an ordinary episode whole. Of a larger one it keeps evenly spaced frames and plans, and
/// the other vehicles in only some of those frames. The first and the last are always kept.
pub struct Sketch<'w> {
    watch: &'w mut dyn FnMut(&Frame),
    /// Without their other vehicles.
    frames: Thinned<Frame, MOST_FRAMES>,
    whole_frames: Thinned<Frame, MOST_OTHERS>,
    plans: Thinned<PlanFrame, MOST_PLAN_POINTS>,
}

impl Recorder for Sketch<'_> {
    fn frame(&mut self, frame: Frame) {
        (self.watch)(&frame);
        self.frames.push(Frame { others: Vec::new(), ..frame }, 1);
        // An empty frame takes room too.
        let weight = frame.others.len() + 4;
        self.whole_frames.push(frame, weight);
    }

    fn plan(&mut self, plan: PlanFrame) {
        let weight = plan.path.len() + 4 + plan.thought.bytes() / BYTES_PER_PLAN_POINT;
        self.plans.push(plan, weight);
    }

    fn wants_thinking(&self) -> bool {
        true
    }
}

impl<'w> Sketch<'w> {
    /// `watch` is shown every frame, kept or not.
    pub fn new(watch: &'w mut dyn FnMut(&Frame)) -> Self {
        Self {
            watch,
            frames: Thinned::default(),
            whole_frames: Thinned::default(),
            plans: Thinned::default(),
        }
    }

    pub fn finish(self) -> Trace {
        let mut frames = self.whole_frames.kept;
        frames.extend(self.frames.kept);
        frames.sort_by_key(|frame| frame.number);
        frames.dedup_by_key(|frame| frame.number);
        Trace {
            frames: frames.into_iter().map(|frame| frame.item).collect(),
            plans: self.plans.kept.into_iter().map(|plan| plan.item).collect(),
        }
    }
}

struct Numbered<Item> {
    number: usize,
    weight: usize,
    item: Item,
}

/// Every `stride`-th item and the latest. The stride doubles when their weights pass `MOST`.
struct Thinned<Item, const MOST: usize> {
    kept: Vec<Numbered<Item>>,
    stride: usize,
    weight: usize,
}

impl<Item, const MOST: usize> Default for Thinned<Item, MOST> {
    fn default() -> Self {
        Self { kept: Vec::new(), stride: 1, weight: 0 }
    }
}

impl<Item, const MOST: usize> Thinned<Item, MOST> {
    fn push(&mut self, item: Item, weight: usize) {
        let number = self.kept.last().map_or(0, |latest| latest.number + 1);
        if let Some(passing) = self.kept.pop_if(|last| !last.number.is_multiple_of(self.stride)) {
            self.weight -= passing.weight;
        }
        while self.weight + weight > MOST && self.kept.len() > 1 {
            self.stride *= 2;
            self.kept.retain(|kept| kept.number.is_multiple_of(self.stride));
            self.weight = self.kept.iter().map(|kept| kept.weight).sum();
        }
        self.weight += weight;
        self.kept.push(Numbered { number, weight, item });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_even_steps_and_both_ends() {
        let kept = |count: usize, weight| {
            let mut thinned = Thinned::<usize, 6>::default();
            (0..count).for_each(|item| thinned.push(item, weight));
            thinned.kept.iter().map(|kept| kept.item).collect::<Vec<_>>()
        };
        assert_eq!(kept(6, 1), [0, 1, 2, 3, 4, 5]);
        assert_eq!(kept(8, 1), [0, 2, 4, 6, 7]);
        assert_eq!(kept(100, 1), [0, 32, 64, 96, 99]);
        assert_eq!(kept(100, 7), [0, 99]);
    }
}
