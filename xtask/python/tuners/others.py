"""The other tuners, each set up as a careful user would for a noisy objective.

All begin from the planner's own values. Their candidates share each batch of train scenarios, and
no batch is used twice. They keep part of the budget to race their finalists on validation.
"""

import random
import warnings
from collections.abc import Callable, Sequence
from statistics import fmean

import optuna

from .harness import Harness, Place

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # That it cannot plot.
    import cma

TRAIN_SHARE = 0.8
FINALISTS = 8


def race(harness: Harness, finalists: Sequence[Place], episodes: int) -> Place:
    """Successive halving with what is left of `episodes`. The start runs to the end."""
    running, totals = list(finalists), [0.0] * len(finalists)
    start_total, first = 0.0, 0
    for rounds_left in range(max((len(running) - 1).bit_length(), 1), 0, -1):
        count = (episodes - harness.episodes) // rounds_left // (len(running) + 1)
        start, *means = harness.drive([harness.start, *running], "validation", first, count)
        start_total, first = start_total + start * count, first + count
        totals = [total + mean * count for total, mean in zip(totals, means, strict=True)]
        order = sorted(range(len(running)), key=lambda index: -totals[index])
        kept = order[: (len(running) + 1) // 2]
        running, totals = [running[i] for i in kept], [totals[i] for i in kept]
    return running[0] if totals[0] > start_total else harness.start


def gains(harness: Harness, places: Sequence[Place], generation: int, batch: int) -> list[float]:
    """Over the start on the same scenarios, so that generations can be compared."""
    start, *scores = harness.drive([harness.start, *places], "train", generation * batch, batch)
    return [score - start for score in scores]


def generations(episodes: int, drivers: int, batch: int) -> range:
    return range(max(round(TRAIN_SHARE * episodes / (drivers * batch)), 1))


def random_search(harness: Harness, episodes: int, population: int = 16, batch: int = 80) -> Place:
    """Uniform over every range."""
    draw, tried = random.Random(harness.seed), []
    for generation in generations(episodes, population + 1, batch):
        places = [[draw.random() for _ in harness.start] for _ in range(population)]
        tried += list(zip(gains(harness, places, generation, batch), places, strict=True))
    return race(harness, [place for _, place in sorted(tried, reverse=True)[:FINALISTS]], episodes)


def tpe(harness: Harness, episodes: int, population: int = 12, batch: int = 80) -> Place:
    """Optuna's multivariate TPE, asked for a batch of trials at a time."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # That these options are experimental.
        sampler = optuna.samplers.TPESampler(
            seed=harness.seed, multivariate=True, constant_liar=True
        )
    study = optuna.create_study(direction="maximize", sampler=sampler)
    start = {str(index): own for index, own in enumerate(harness.start)}
    space = dict.fromkeys(start, optuna.distributions.FloatDistribution(0.0, 1.0))
    study.add_trial(optuna.trial.create_trial(params=start, distributions=space, value=0.0))

    def place(trial: optuna.Trial | optuna.trial.FrozenTrial) -> Place:
        return [trial.params[name] for name in space]

    for generation in generations(episodes, population + 1, batch):
        trials = [study.ask(space) for _ in range(population)]
        found = gains(harness, [place(trial) for trial in trials], generation, batch)
        for trial, gain in zip(trials, found, strict=True):
            study.tell(trial, gain)
    best = sorted(study.trials[1:], key=lambda trial: -trial.value)[:FINALISTS]
    return race(harness, [place(trial) for trial in best], episodes)


def pycma(
    harness: Harness, episodes: int, population: int = 16, batch: int = 30, step_size: float = 0.2
) -> Place:
    """Its finalists are its last centre, and its mean centre over the last third of the run."""
    options = {"popsize": population, "bounds": [0, 1], "seed": harness.seed + 1, "verbose": -9}
    search, centres = cma.CMAEvolutionStrategy(harness.start, step_size, options), []
    for generation in generations(episodes, population, batch):
        places = search.ask()
        scores = harness.drive(places, "train", generation * batch, batch)
        search.tell(places, [-score for score in scores])
        centres.append([float(own) for own in search.result.xfavorite])
    recent = centres[len(centres) * 2 // 3 :]
    averaged = [fmean(column) for column in zip(*recent, strict=True)]
    return race(harness, [averaged, centres[-1]], episodes)


OTHERS: dict[str, Callable[[Harness, int], Place]] = {
    "random search": random_search,
    "Optuna's TPE": tpe,
    "pycma": pycma,
}
