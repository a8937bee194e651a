//! The search. As in MAP-Elites (Mouret and Clune, 2015), it keeps scenarios by how they behaved
//! and varies those, so that a common failure cannot crowd out a rare one.

use std::collections::{BTreeMap, HashSet};

use lanebench_core::seed;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::probe::{Point, Probe, Prober};
use super::reading::APPROACHABLE;
use super::space::Space;
use super::symptom::Symptom;
use crate::Result;

/// The part of the budget that opens the search with random draws alone.
const OPENING_SHARE: f64 = 0.15;
/// The rest is spent in this many rounds, unless that makes them too small to share among threads.
const ROUNDS: usize = 40;
const SMALLEST_ROUND: usize = 16;
/// A round's shares of random draws and of steps along leads. The rest varies known failures.
const DRAW_SHARE: f64 = 0.2;
const LEAD_SHARE: f64 = 0.4;
/// The scenarios that a lead keeps.
const ELITES: usize = 6;
/// A lead's weight halves after this many steps that came no nearer, and after this many finds.
const PATIENCE: f64 = 60.0;
const ENOUGH_FINDS: f64 = 10.0;
const MIN_RISE: f64 = 0.01;
/// A variation changes one of these shares of the parameters. The small one keeps a fragile
/// failure alive, and the large one soon frees the parameters that play no part in it.
const CHANGED_SHARES: [f64; 3] = [0.12, 0.3, 0.5];
/// The finds among which a variation's parent is chosen.
const COMPARED_FINDS: usize = 4;
/// The longest step along a lead, as a share of a range.
const LONGEST_STEP: f64 = 0.4;
/// How often a scenario that has been tried is replaced, before it is driven again after all.
const RETRIES: usize = 5;

/// The passes of one family that came nearest to one kind of failure.
#[derive(Default)]
struct Lead {
    /// Nearness and index of the probe, the nearest first.
    elites: Vec<(f64, usize)>,
    idle_steps: usize,
    finds: usize,
}

impl Lead {
    fn weight(&self) -> f64 {
        let nearest = self.elites.first().map_or(0.0, |elite| elite.0);
        nearest
            / (1.0 + self.idle_steps as f64 / PATIENCE)
            / (1.0 + self.finds as f64 / ENOUGH_FINDS)
    }

    fn offer(&mut self, nearness: f64, probe: usize) {
        if self.elites.first().is_none_or(|nearest| nearness > nearest.0 + MIN_RISE) {
            self.idle_steps = 0;
        }
        self.elites.insert(self.elites.partition_point(|it| it.0 > nearness), (nearness, probe));
        self.elites.truncate(ELITES);
    }
}

/// The failures with one symptom.
#[derive(Default)]
struct Niche {
    /// Indices of probes, by their space.
    finds: BTreeMap<usize, Vec<usize>>,
    variations: usize,
}

struct Search<'a> {
    spaces: &'a [Space],
    rng: Pcg64Mcg,
    probes: Vec<(Probe, bool)>,
    draws: usize,
    tried: HashSet<(usize, Vec<u64>)>,
    /// For each space, one for each of [`APPROACHABLE`].
    leads: Vec<Lead>,
    niches: BTreeMap<Symptom, Niche>,
}

/// Each probe, with whether it was an ordinary draw.
pub(super) fn search(prober: &mut Prober) -> Result<Vec<(Probe, bool)>> {
    let (spaces, settings) = (&prober.falsifier.spaces, &prober.falsifier.settings);
    let mut search = Search {
        spaces,
        rng: Pcg64Mcg::seed_from_u64(seed::derive(settings.seed, "search")),
        probes: Vec::new(),
        draws: 0,
        tried: HashSet::new(),
        leads: (0..spaces.len() * APPROACHABLE.len()).map(|_| Lead::default()).collect(),
        niches: BTreeMap::new(),
    };
    let opening = (OPENING_SHARE * settings.budget as f64).ceil() as usize;
    let mut size = opening.max(spaces.len()).max(SMALLEST_ROUND);
    while search.probes.len() < settings.budget {
        let size_now = size.min(settings.budget - search.probes.len());
        let (points, ordinary): (_, Vec<bool>) = (0..size_now).map(|_| search.propose()).unzip();
        for (probe, is_ordinary) in prober.probe(points)?.into_iter().zip(ordinary) {
            search.add(probe, is_ordinary);
        }
        size = (settings.budget / ROUNDS).max(SMALLEST_ROUND);
    }
    Ok(search.probes)
}

impl Search<'_> {
    fn propose(&mut self) -> (Point, bool) {
        let choice: f64 = self.rng.random();
        for _ in 0..RETRIES {
            let varied = match choice {
                _ if choice < DRAW_SHARE => None,
                _ if choice < DRAW_SHARE + LEAD_SHARE => self.follow_lead(),
                _ => self.vary_failure().or_else(|| self.follow_lead()),
            };
            let Some((space, values)) = varied else { break };
            if self.tried.insert((space, values.iter().map(|it| it.to_bits()).collect())) {
                return ((space, values), false);
            }
        }
        // Every other turn through the spaces is uniform, which holds more ice, noise and delay.
        let (turn, space) = (self.draws / self.spaces.len(), self.draws % self.spaces.len());
        self.draws += 1;
        let is_ordinary = turn.is_multiple_of(2);
        ((space, self.spaces[space].draw(&mut self.rng, is_ordinary)), is_ordinary)
    }

    /// A step from a pass that came near a kind of failure, above all one that is still unseen.
    fn follow_lead(&mut self) -> Option<Point> {
        let all: Vec<usize> = (0..self.leads.len()).collect();
        let chosen = *all.choose_weighted(&mut self.rng, |&at| self.leads[at].weight()).ok()?;
        let lead = &mut self.leads[chosen];
        lead.idle_steps += 1;
        let parent = lead.elites.choose(&mut self.rng)?.1;
        Some(self.vary(parent, |_, old, random| old + LONGEST_STEP * (2.0 * random - 1.0)))
    }

    /// A failure of the symptom that has had the fewest variations, with some parameters drawn anew.
    /// This walks through the region in which it occurs, and steps over its edges.
    fn vary_failure(&mut self) -> Option<Point> {
        let niche = self.niches.values_mut().min_by_key(|niche| niche.variations)?;
        niche.variations += 1;
        let finds = niche.finds.values().nth(self.rng.random_range(0..niche.finds.len()))?;
        // Of a few, the one least like the rest, or one find's descendants would soon be all.
        let few: Vec<usize> =
            finds.choose_multiple(&mut self.rng, COMPARED_FINDS).copied().collect();
        let isolation = |one: &usize| -> f64 {
            few.iter().map(|&other| self.probes[*one].0.distance(&self.probes[other].0)).sum()
        };
        let parent = *few.iter().max_by(|a, b| isolation(a).total_cmp(&isolation(b)))?;
        let (space, is_ordinary) = (&self.spaces[self.probes[parent].0.space], self.rng.random());
        let drawn = space.place_of(&space.draw(&mut self.rng, is_ordinary));
        Some(self.vary(parent, |index, _, _| drawn[index]))
    }

    /// `change` takes a coordinate's index, its value and a random number from 0 to 1.
    fn vary(&mut self, parent: usize, change: impl Fn(usize, f64, f64) -> f64) -> Point {
        let (parent, rng) = (&self.probes[parent].0, &mut self.rng);
        let mut place = parent.place.clone();
        let share = CHANGED_SHARES[rng.random_range(0..CHANGED_SHARES.len())];
        let certain = rng.random_range(0..place.len());
        for (index, coordinate) in place.iter_mut().enumerate() {
            if index == certain || rng.random_bool(share) {
                *coordinate = change(index, *coordinate, rng.random()).clamp(0.0, 1.0);
            }
        }
        (parent.space, self.spaces[parent.space].values_at(&place))
    }

    fn add(&mut self, probe: Probe, is_ordinary: bool) {
        let (index, reading) = (self.probes.len(), &probe.reading);
        let leads = self.leads[probe.space * APPROACHABLE.len()..].iter_mut();
        for ((lead, kind), nearness) in leads.zip(APPROACHABLE).zip(reading.detail.nearness) {
            if reading.is_pass() {
                lead.offer(nearness, index);
            }
            lead.finds += usize::from(reading.failure().is_some_and(|it| it.event.kind() == kind));
        }
        if let Some(symptom) = reading.failure() {
            let niche = self.niches.entry(symptom.clone()).or_default();
            niche.finds.entry(probe.space).or_default().push(index);
        }
        self.probes.push((probe, is_ordinary));
    }
}
