//! What the model expects of any set of values: its gain, less the price of the limits that it
//! would break, and of the losses in a family and the new failures that the gate would find.

use nalgebra::DVector;

use super::Settings;
use super::failures::Failures;
use super::model::{Design, Families, Response, Terms};
use super::reading::Reading;
use super::space::Lever;
use crate::optimiser::Place;
use crate::stats::mean;

/// The least gain for which a parameter is changed. Like every merit here it is a multiple of an
/// episode's noise, which makes it about 0.0005 of the score on `highway`.
pub(super) const WORTHWHILE: f64 = 0.004;
/// What a loss in one family costs, beside what it takes from the mean.
const FAMILY_PRICE: f64 = 2.0;
/// The error in a family's expected score. A loss begins to cost this far before the gate's margin.
const FAMILY_DOUBT: f64 = 0.01;
/// What breaking a limit costs, at the least and at the most. It grows while the centre breaks one.
const LIMIT_PRICES: (f64, f64) = (0.5, 100.0);
const LIMIT_SOFTNESS: f64 = 0.02;
/// A limit is aimed at from inside, by the error of a mean over this many scenarios.
const LIMIT_SCENARIOS: f64 = 200.0;

/// What one run of the search is after.
#[derive(Clone, Debug)]
pub(super) enum Aim {
    /// The one column of the objective, as far as the gate allows.
    GainThatHolds,
    /// The same whatever the gate says, or one column of several.
    Column(usize),
    /// To lie beyond this point in every column, by as many of their spans as it can.
    Beyond { point: Vec<f64>, spans: Vec<f64> },
}

/// A limit as the search sees it.
struct Constraint {
    response: usize,
    /// How far the start is within it, as far as that is known.
    slack: f64,
    /// A fixed bound, turned as its response is.
    bound: Option<f64>,
    price: f64,
}

pub(super) struct Guide<'a> {
    settings: &'a Settings,
    terms: Terms,
    /// Each column of the objective, the score unless that is the first, and each limit's quantity.
    responses: Vec<Response>,
    score: usize,
    families: Families,
    failures: Failures,
    constraints: Vec<Constraint>,
    /// That the score stays within the gate's margin, where the objective is something else.
    score_floor: Option<Constraint>,
    pub episodes: usize,
}

/// What a generation's own episodes say of its candidates.
pub(super) struct Lesson {
    /// For each candidate, its gain in each column.
    pub gains: Vec<Vec<f64>>,
    pub is_noisy: bool,
}

/// `excess` where that is well above zero, and nothing where it is well below.
pub(super) fn soft_excess(excess: f64, softness: f64) -> f64 {
    excess.max(0.0) + softness * (-excess.abs() / softness).exp().ln_1p()
}

impl<'a> Guide<'a> {
    /// A restart looks for another peak, so its model does not expect one near the start.
    pub fn new(settings: &'a Settings, is_restart: bool) -> Self {
        let (terms, objective) = (Terms::new(&settings.space), &settings.objective);
        let score = if objective.is_mean_score() { 0 } else { objective.columns() };
        let response = |index| Response::new(&terms, index <= score && !is_restart);
        let constraint = |response, slack, bound| Constraint { response, slack, bound, price: 1.0 };
        let constraints = (score + 1..).zip(&objective.limits).map(|(response, limit)| {
            constraint(response, 0.0, limit.bound.map(|bound| -limit.side.sign() * bound))
        });
        Self {
            settings,
            responses: (0..=score + objective.limits.len()).map(response).collect(),
            score,
            families: Families::default(),
            failures: Failures::new(&terms),
            constraints: constraints.collect(),
            score_floor: (score > 0).then(|| constraint(score, settings.gate.margin, None)),
            terms,
            episodes: 0,
        }
    }

    pub fn terms_at(&self, place: &[f64]) -> DVector<f64> {
        self.terms.at(&self.settings.space.settled(place))
    }

    pub fn learn(&mut self, design: &Design, readings: &[Reading]) -> Lesson {
        let objective = &self.settings.objective;
        let mut lesson = Lesson { gains: Vec::new(), is_noisy: false };
        for (index, response) in self.responses.iter_mut().enumerate() {
            let limit = index.checked_sub(self.score + 1);
            let values = match limit {
                Some(limit) => objective.limited(limit, readings),
                None if index == self.score => readings.iter().map(|one| one.score).collect(),
                None => objective.contributions(index, readings),
            };
            let observed = response.learn(&self.terms, design, &values);
            if index == self.score {
                self.families.add(&self.terms, design, &observed.residuals);
            }
            if index < objective.columns() {
                lesson.gains.resize(observed.gains.len(), Vec::new());
                lesson.gains.iter_mut().zip(observed.gains).for_each(|(all, gain)| all.push(gain));
                lesson.is_noisy |= observed.is_noisy;
            }
            if let Some(constraint) = limit.map(|limit| &mut self.constraints[limit])
                && let Some(bound) = constraint.bound
            {
                let level = mean(values.iter().copied());
                let variance = mean(values.iter().map(|value| (value - level).powi(2)));
                let error = (variance / LIMIT_SCENARIOS).sqrt();
                let slack = level - observed.expected - bound - error;
                let kept = design.kept().powi(2);
                constraint.slack = kept * constraint.slack + (1.0 - kept) * slack;
            }
        }
        self.failures.learn(&self.terms, design, readings);
        self.episodes += readings.len();
        lesson
    }

    /// Raises the price of each limit that `centre` is expected to break, and lowers the others'.
    pub fn reprice(&mut self, centre: &[f64]) {
        let at = self.terms_at(centre);
        for constraint in self.constraints.iter_mut().chain(&mut self.score_floor) {
            let is_broken = constraint.slack + self.responses[constraint.response].gain(&at) < 0.0;
            let growth = if is_broken { 2.0 } else { 0.8 };
            constraint.price = (constraint.price * growth).clamp(LIMIT_PRICES.0, LIMIT_PRICES.1);
        }
    }

    /// The model of one of the objective's columns.
    pub fn column(&self, column: usize) -> &Response {
        &self.responses[column]
    }

    /// The gain over the start that is expected in each column.
    pub fn gains(&self, at: &DVector<f64>) -> Vec<f64> {
        let columns = &self.responses[..self.settings.objective.columns()];
        columns.iter().map(|response| response.gain(at)).collect()
    }

    /// How far the limits are expected to be broken, each in its own unit.
    pub fn excess(&self, at: &DVector<f64>) -> f64 {
        let beyond =
            |one: &Constraint| (-one.slack - self.responses[one.response].gain(at)).max(0.0);
        self.constraints.iter().map(beyond).fold(0.0, |sum, excess| sum + excess)
    }

    pub fn merit(&self, aim: &Aim, place: &[f64]) -> f64 {
        let at = self.terms_at(place);
        self.merit_with(aim, &at, &self.gains(&at))
    }

    /// The merit of values with these terms, if they have these gains.
    pub fn merit_with(&self, aim: &Aim, at: &DVector<f64>, gains: &[f64]) -> f64 {
        /// So that of two points that tie in the aim, the one that is better elsewhere wins.
        const TIE_BREAK: f64 = 0.05;
        let relative = |amounts: &[f64]| {
            mean(amounts.iter().zip(&self.responses).map(|(&amount, own)| own.relative(amount)))
        };
        let worth = match aim {
            Aim::GainThatHolds => relative(gains) - self.gate_price(at),
            Aim::Column(column) => {
                self.responses[*column].relative(gains[*column]) + TIE_BREAK * relative(gains)
            }
            Aim::Beyond { point, spans } => {
                let leads = (0..gains.len()).map(|k| (gains[k] - point[k]) / spans[k]);
                let least = leads.reduce(|a, b| a - soft_excess(a - b, 0.03)).unwrap_or(0.0);
                least * relative(spans) + TIE_BREAK * relative(gains)
            }
        };
        worth - self.constraints.iter().map(|one| self.price(one, at)).sum::<f64>()
    }

    fn price(&self, constraint: &Constraint, at: &DVector<f64>) -> f64 {
        let response = &self.responses[constraint.response];
        let excess = response.relative(-constraint.slack - response.gain(at));
        constraint.price * soft_excess(excess, LIMIT_SOFTNESS)
    }

    fn gate_price(&self, at: &DVector<f64>) -> f64 {
        let score = &self.responses[self.score];
        // The model expects more of the values that it chose than they give.
        let overall = score.gain(at).min(score.gain(at) / 2.0);
        let tolerated = self.settings.gate.family_margin - FAMILY_DOUBT;
        let loss = |departure: f64| soft_excess(-overall - departure - tolerated, FAMILY_DOUBT);
        let losses = mean(self.families.departures(&self.terms, at).map(loss));
        FAMILY_PRICE * score.relative(losses)
            + score.relative(self.failures.price(at))
            + self.score_floor.as_ref().map_or(0.0, |floor| self.price(floor, at))
    }

    /// The merit of going from `from` to `to`, and its standard deviation.
    pub fn change(&self, aim: &Aim, from: &[f64], to: &[f64]) -> (f64, f64) {
        let change = self.terms_at(to) - self.terms_at(from);
        let columns = &self.responses[..self.settings.objective.columns()];
        let doubt = mean(columns.iter().map(|own| own.relative(own.doubt(&change))));
        (self.merit(aim, to) - self.merit(aim, from), doubt)
    }

    /// Whether setting this lever elsewhere than `place` has it may gain more than `least` in any
    /// quantity, if the model is wrong by `doubts` standard deviations.
    pub fn may_gain(&self, lever: &Lever, place: &[f64], doubts: f64, least: f64) -> bool {
        const POINTS: u8 = 12;
        let here = self.terms_at(place);
        lever.members.iter().any(|&index| {
            let mut points = self.settings.space.dimensions[index].options();
            if points.is_empty() {
                points.extend((0..=POINTS).map(|point| f64::from(point) / f64::from(POINTS)));
                points.extend([-0.04, 0.04].map(|step| place[index] + step));
            }
            points.into_iter().any(|point| {
                let change = self.terms_at(&with(place, index, point)) - &here;
                let hope =
                    |own: &Response| own.relative(own.gain(&change) + doubts * own.doubt(&change));
                self.responses.iter().any(|response| hope(response) > least)
            })
        })
    }

    /// `place` with each lever back at the start unless its merit is worthwhile.
    pub fn pruned(&self, aim: &Aim, mut place: Place) -> Place {
        let space = &self.settings.space;
        for lever in space.levers.iter().filter(|lever| !lever.must_move) {
            let without = lever.set(&place, &space.home);
            if self.merit(aim, &place) - self.merit(aim, &without) <= WORTHWHILE {
                place = without;
            }
        }
        place
    }
}

/// `place` with one coordinate changed.
pub(super) fn with(place: &[f64], index: usize, coordinate: f64) -> Place {
    let mut place = place.to_vec();
    place[index] = coordinate;
    place
}
