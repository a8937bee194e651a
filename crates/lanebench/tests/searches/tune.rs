use lanebench_core::Split;
use lanebench_sim::Episode;
use lanebench_study::tune::{Conclusion, Findings, Side};

use crate::landscape::{Asked, Formula, Landscape, crash, with_progress};

/// A gate that lets the score fall, for studies that trade it for something else.
pub const ANY_SCORE: &str = "gate = { margin = 1, family_margin = 1 }";

/// A small study of `x` alone.
pub fn of_x(more: &str) -> String {
    let search = "generations = 12, population = 8, batch = 10, validate_every = 4";
    format!("count = 1500\nparameters = 'x'\nsearch = {{ {search} }}\n{more}")
}

pub fn picked(findings: &Findings, name: &str) -> f64 {
    findings.picked().params[name]
}

/// Best at x = 0.7, gain = 10, cells = 5, edge = 1 and a = 0.6, whatever `idle` is.
fn bowl(asked: &Asked) -> Episode {
    let value = |name: &str| asked.params[name];
    let misses = [
        value("x") - 0.7,
        (value("gain").log10() - 1.0) / 4.0,
        (value("cells") - 5.0) / 6.0,
        value("a") - 0.6,
    ];
    let loss = misses.iter().map(|miss| miss * miss).sum::<f64>() + 0.2 * (1.0 - value("edge"));
    with_progress(1.0 - 0.3 * loss - 0.2 * asked.chance())
}

pub fn rising(asked: &Asked) -> Episode {
    with_progress(0.2 + 0.5 * asked.params["x"] * (0.5 + asked.chance()))
}

/// `x` buys progress with comfort.
pub fn hasty(asked: &Asked) -> Episode {
    let mut episode = with_progress(0.2 + 0.8 * asked.params["x"].sqrt());
    episode.metrics.max_lat_accel_mps2 = 3.0 * asked.params["x"];
    episode
}

#[test]
fn finds_a_known_optimum_within_every_kind_of_range() {
    let text = "count = 400\nparameters = 'own'\nrandom_search = true\nsearch = { generations = 40, population = 16, batch = 2 }";
    let findings = Landscape::new(bowl).study(text);
    assert_eq!(findings.verdict, Conclusion::GainHolds);
    for (name, best, within) in
        [("x", 0.7, 0.03), ("gain", 10.0, 3.0), ("cells", 5.0, 0.0), ("a", 0.6, 0.03)]
    {
        assert!((picked(&findings, name) - best).abs() <= within, "{:?}", findings.picked());
    }
    let (random, dimensions) =
        (findings.random_search.as_ref().unwrap(), &findings.settings.space.dimensions);
    assert!(random.test.gain.value > 0.0 && random.test.gain.value < findings.test.gain.value);

    let searches = [&findings.search, &random.search];
    let trials = searches.iter().flat_map(|search| &search.generations).flat_map(|one| &one.trials);
    assert!(trials.clone().count() > 200);
    for values in trials.map(|trial| &trial.values) {
        assert!(dimensions.iter().zip(values).all(|(d, v)| (d.axis.min..=d.axis.max).contains(v)));
        assert_eq!(values[2].fract(), 0.0);
        assert!((values[5..8].iter().sum::<f64>() - 1.0).abs() < 1e-9, "{values:?}");
    }

    let finding = |name: &str| findings.parameters.iter().find(|one| one.name == name).unwrap();
    assert_eq!((finding("edge").bound, finding("x").bound), (Some(Side::Max), None));
    assert_eq!(picked(&findings, "idle"), 0.5);
}

#[test]
fn in_noise_it_changes_what_matters_and_the_ablation_says_by_how_much() {
    // Seven more parameters only stir the noise, which is as large as the whole gain.
    let noisy: Formula = |asked| {
        let effects = 0.2 * asked.params["x"] + 0.1 * asked.params["behaviour.gap"];
        with_progress(0.2 + effects + 0.2 * asked.chance() + 0.2 * asked.noise())
    };
    let findings = Landscape::new(noisy).study("count = 10000\nepisodes = 12000");
    assert_eq!(findings.verdict, Conclusion::GainHolds);
    let steps = &findings.search.ablation.steps;
    let name = |step: usize| &*findings.parameters[steps[step].dimensions[0]].name;
    assert_eq!((name(0), name(1)), ("x", "behaviour.gap"));
    // Chance may let one of the five idle levers through.
    assert!(steps.len() <= 3, "{steps:?}");
    assert!(findings.search.generations.last().unwrap().batch > 10);

    // Both go to 1, from 0.2 and from 0.5: 0.16 of progress against 0.05.
    let [own, behaviour] = &findings.parts[..] else { panic!("two parts") };
    assert!((own.gain.value + behaviour.gain.value - findings.test.gain.value).abs() < 1e-12);
    for (x, gap) in [(own.gain, behaviour.gain), (steps[0].gain, steps[1].gain)] {
        assert!(gap.low > 0.0 && (2.2..4.2).contains(&(x.value / gap.value)), "{x:?} {gap:?}");
    }
}

#[test]
fn many_small_gains_do_not_hide_a_rare_crash() {
    // `edge` gains a little nearly everywhere, and crashes in up to a tenth of the scenarios.
    let tempting: Formula = |asked| match asked.params["edge"] {
        edge if asked.chance() < 0.1 * edge => crash(),
        edge => with_progress(0.5 + 0.03 * edge + 0.1 * asked.params["x"]),
    };
    let text = "count = 10000\nparameters = ['x', 'edge']\nepisodes = 8000";
    let findings = Landscape::new(tempting).study(text);
    assert!(
        picked(&findings, "x") > 0.9 && picked(&findings, "edge") <= 0.5,
        "{:?}",
        findings.picked()
    );
}

#[test]
fn a_choice_is_searched_beside_a_number() {
    let stylish: Formula = |asked| {
        let style = match &*asked.choices["style"] {
            "shy" => 0.3,
            "bold" => 0.2,
            "plain" => 0.1,
            _ => 0.0,
        };
        with_progress(style + 0.4 * asked.params["x"] + 0.1 * asked.noise())
    };
    for (ranges, best) in [("", "shy"), ("ranges.style = ['wild', 'bold']", "bold")] {
        let text = format!("count = 1000\nparameters = ['x', 'style']\nepisodes = 3000\n{ranges}");
        let planner = Landscape::new(stylish).study(&text).best();
        assert!(planner.choices["style"] == best && planner.params["x"] > 0.9, "{planner:?}");
    }
}

#[test]
fn the_search_gives_up_a_gain_that_the_gate_would_fail() {
    // `edge` gains on the whole, but at the cost of one family.
    let unfair: Formula = |asked| {
        let slope = if asked.scenario_id.starts_with("cut-in") { -0.6 } else { 0.06 };
        let effects = slope * (asked.params["edge"] - 0.5) + 0.05 * asked.params["x"];
        with_progress(0.5 + effects + 0.01 * asked.noise())
    };
    let text = "count = 10000\nparameters = ['x', 'edge']\nepisodes = 20000";
    let fair = Landscape::new(unfair).study(text);
    assert_eq!(fair.verdict, Conclusion::GainHolds, "{:?}", fair.search.checkpoints);
    assert!(picked(&fair, "x") > 0.9 && picked(&fair, "edge") < 0.65, "{:?}", fair.picked());
    let free = Landscape::new(unfair).study(&format!("{text}\n{ANY_SCORE}"));
    assert!(picked(&free, "edge") > 0.9, "{:?}", free.picked());
}

#[test]
fn the_search_does_not_buy_score_with_missed_tasks() {
    // Above its start, `edge` gains score everywhere and misses the goal in up to a tenth of the scenarios.
    let careless: Formula = |asked| {
        let (edge, x) = (asked.params["edge"], asked.params["x"]);
        let episode = with_progress(0.4 + 0.1 * edge + 0.1 * x + 0.01 * asked.noise());
        Episode { goal_reached: asked.chance() >= 0.2 * (edge - 0.5), ..episode }
    };
    let text = "count = 10000\nparameters = ['x', 'edge']\nepisodes = 8000";
    let findings = Landscape::new(careless).study(text);
    let (x, edge) = (picked(&findings, "x"), picked(&findings, "edge"));
    assert!(x > 0.9 && edge < 0.55, "{:?}", findings.search.checkpoints);
}

#[test]
fn a_parameter_without_effect_is_not_changed_at_any_budget() {
    let stirred: Formula = |asked| {
        let (x, chance) = (asked.params["x"], asked.chance());
        with_progress(0.2 + 0.3 * x + 0.2 * (1000.0 * x * chance).sin().abs())
    };
    for (seed, episodes) in [100, 300, 600, 1000, 2000, 4000].into_iter().enumerate() {
        let text = format!("count = 2000\nseed = {seed}\nepisodes = {episodes}");
        let parameters = "parameters = ['x', 'edge', 'idle']";
        let findings = Landscape::new(stirred).study(&format!("{text}\n{parameters}"));
        assert_eq!((picked(&findings, "edge"), picked(&findings, "idle")), (0.5, 0.5), "{text}");
    }
}

#[test]
fn added_scenarios_are_trained_on_whatever_their_split() {
    // Only the added scenarios, which have another seed, answer to `x`.
    let hidden: Formula = |asked| {
        with_progress(if asked.scenario_id.contains("-77-") { asked.params["x"] } else { 0.5 })
    };
    let ids: Vec<String> = (0..20).map(|index| format!("cut-in-v1-77-{index}")).collect();
    let landscape = Landscape::new(hidden);
    let findings = landscape.study(&of_x(&format!("also = {ids:?}")));
    assert_eq!(findings.verdict, Conclusion::MendsAdded);
    assert!(picked(&findings, "x") > 0.9 && findings.test.gain.value == 0.0);
    assert!(findings.verdict.sentence().contains("seen in training"));
    let page = lanebench_report::tune::study_page(&findings, "").unwrap();
    let table = |heading| page.split_once(heading).unwrap().1.split_once("</table>").unwrap().0;
    let gain = format!("{:+.4}", findings.also.as_ref().unwrap().gain.value);
    assert!(table("Seen in training").contains(&gain));
    assert!(!table("On the test split").contains(&gain));
    let asked = landscape.asked.take();
    assert!(ids.iter().all(|id| asked.iter().filter(|one| one.scenario_id == *id).count() > 8));
}

#[test]
fn best_keeps_the_start_unless_the_gain_holds() {
    let gone_on_test: Formula =
        |asked| if asked.split() == Split::Test { with_progress(0.5) } else { rising(asked) };
    // Ten collisions in a hundred cost less than the progress gains.
    let reckless: Formula = |asked| match asked.params["x"] {
        x if x > 0.5 && asked.split() == Split::Test && asked.chance() < 0.1 => crash(),
        x => with_progress(x),
    };
    let rough_on_test: Formula = |asked| {
        let mut episode = rising(asked);
        episode.metrics.max_roll_rad = f64::from(asked.split() == Split::Test) * asked.params["x"];
        episode
    };
    let one_family_loses: Formula = |asked| match asked.split() {
        Split::Test if asked.scenario_id.starts_with("cut-") => {
            with_progress(0.6 - 0.1 * asked.params["x"])
        }
        _ => rising(asked),
    };
    let gentle = format!("limits.max_lat_accel_mps2.max = 0.3\n{ANY_SCORE}");
    let cases: [(Formula, &str, Conclusion); 7] = [
        (one_family_loses, "", Conclusion::FailsGate),
        (rising, "", Conclusion::GainHolds),
        (|_| with_progress(0.5), "", Conclusion::NothingBetterFound),
        (gone_on_test, "", Conclusion::NoClearGain),
        (reckless, "", Conclusion::MoreCollisions),
        (rough_on_test, "limits.max_roll_rad.max = 'start'", Conclusion::BreaksLimit),
        (hasty, &gentle, Conclusion::MeetsLimits),
    ];
    for (formula, more, verdict) in cases {
        let findings = Landscape::new(formula).study(&of_x(more));
        assert_eq!(findings.verdict, verdict);
        assert_eq!(findings.best().name, "bowl-tuned");
        assert_eq!(findings.best().params["x"] == 0.2, !verdict.adopts(), "{verdict:?}");
    }
}

#[test]
fn a_limit_holds_the_search_back() {
    assert!(picked(&Landscape::new(hasty).study(&of_x("")), "x") > 0.9);
    let limited = Landscape::new(hasty).study(&of_x("limits.max_lat_accel_mps2.max = 1.5"));
    assert!((0.35..=0.5).contains(&picked(&limited, "x")), "{:?}", limited.picked());
}

#[test]
fn the_tail_and_the_mean_pull_apart() {
    // `x` helps four scenarios in five, and harms the others as much.
    let uneven: Formula = |asked| {
        let sign = if asked.chance() < 0.2 { -1.0 } else { 1.0 };
        with_progress(0.5 + 0.4 * sign * asked.params["x"])
    };
    assert!(picked(&Landscape::new(uneven).study(&of_x(ANY_SCORE)), "x") > 0.9);
    let tail = of_x(&format!("objective.worst_share = 0.1\n{ANY_SCORE}"));
    assert!(picked(&Landscape::new(uneven).study(&tail), "x") < 0.1);
}

#[test]
fn restarts_find_a_better_peak_than_the_nearest() {
    let two_peaks: Formula = |asked| {
        let x = asked.params["x"];
        with_progress(f64::max(0.5 - (x - 0.2).abs(), 0.9 - 2.0 * (x - 0.8).abs()))
    };
    let search = "generations = 60, population = 8, batch = 1, step_size = 0.03";
    let text = format!("count = 50\nparameters = 'x'\nsearch = {{ {search} }}");
    let findings = Landscape::new(two_peaks).study(&text);
    let first_runs_end = findings.search.generations.iter().find(|one| one.ends_run).unwrap();
    assert!((first_runs_end.centre.as_ref().unwrap()[0] - 0.2).abs() < 0.05);
    assert!((picked(&findings, "x") - 0.8).abs() < 0.05);
}
