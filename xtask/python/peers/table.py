"""What is compared with what, and the table that says so."""

import statistics
from dataclasses import dataclass

from tables import pages

from .measure import COMPARED, CROWDS, FEW_SCENARIOS, ON_HIGHWAY, PAPERS, Figures


@dataclass(frozen=True)
class Row:
    """The ratio of two figures, each known by its name."""

    work: str
    unit: str
    own: str
    against: str
    other: str
    at_least: float | None = None
    at_most: float | None = None

    def cells(self, rounds: list[Figures]) -> list[str]:
        own, other = (
            statistics.median(it[name] for it in rounds) for name in (self.own, self.other)
        )
        ratios = [figures[self.own] / figures[self.other] for figures in rounds]
        ratio = statistics.median(ratios)
        target, is_met = "", None
        if self.at_least is not None:
            target, is_met = f"≥ {self.at_least:g}", ratio >= self.at_least
        elif self.at_most is not None:
            target, is_met = f"≤ {self.at_most:g}", ratio <= self.at_most
        return [
            self.work,
            f"{digits(own)} {self.unit}",
            f"{self.against}: {digits(other)}",
            f"**{digits(ratio)}**",
            f"{digits(min(ratios))} to {digits(max(ratios))}",
            target,
            {True: "yes", False: "**no**", None: ""}[is_met],
        ]


def digits(value: float) -> str:
    """Three significant ones."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def closed_loop(planner: str, against: str, other: str, at_least: float | None = None) -> Row:
    return Row(
        f"`{planner}` with `mpc`", "simulated s/s", f"bench {planner}", against, other, at_least
    )


def crowded(name: str, what: str) -> Row:
    planner, _, few = CROWDS[name]
    work, unit = f"`{planner}` among {10 * few} {what}", "µs per simulated s"
    return Row(work, unit, f"many {name}", f"among {few}", f"few {name}", at_most=12)


SAMPLING = "`frenet`'s sampling"
MPC_STEP = ("an `mpc` step", "steps/s", "mpc")
SCENARIOS = f"{10 * FEW_SCENARIOS:,} scenarios"
ONE_THREAD = (f"{SCENARIOS} on 1 thread", "s by the clock", "one thread")
ROWS = [
    *(closed_loop(planner, "SUMO", "sumo", 15) for planner in PAPERS),
    closed_loop("rollout", "SUMO", "sumo", 1),
    *(
        closed_loop(planner, "the first release", f"first-release {planner}", gain)
        for planner, gain in [("rollout", 1.5), ("frenet", 1.5), ("srn", 1.2)]
    ),
    *(closed_loop(planner, "the other build", f"other {planner}") for planner in COMPARED),
    *(
        Row(f"`{it}` on `highway`", "simulated s/s", f"highway {it}", "`throughput`", f"bench {it}")
        for it in ON_HIGHWAY
    ),
    *(
        Row(f"{SAMPLING} {cars}", "trajectories/s", f"frenet{end}", "frenetix", f"frenetix{end}", 5)
        for cars, end in [("among 8 cars", ""), ("with no cars", "_no_traffic")]
    ),
    Row(*MPC_STEP, "OSQP from Python", "osqp", 10),
    Row(*MPC_STEP, "OSQP's C alone", "osqp_inside", 10),
    Row("64 environments, driving on", "steps/s", "gym", "EnvPool", "envpool", 3),
    Row("64 environments, at random", "steps/s", "gym_random", "EnvPool", "envpool_random", 3),
    Row(*ONE_THREAD, "2 threads", "two threads", 1.85),
    Row(*ONE_THREAD, "2 processes with half each", "two processes"),
    Row(SCENARIOS, "s", "many scenarios", f"{FEW_SCENARIOS:,} scenarios", "few", at_most=11),
    crowded("plain", "vehicles"),
    crowded("occluded", "vehicles a lane, with occlusion"),
    closed_loop("srn", "highway-env", "highway_env"),
    closed_loop("frenet", "CommonRoad's reactive planner", "reactive"),
    Row("CMA-ES on Rosenbrock", "evaluations", "cmaes", "pycma", "cma"),
]


def markdown(rounds: list[Figures]) -> str:
    heading = ["work", "lanebench", "against", "ratio", "range", "target", "met"]
    measured = (row for row in ROWS if row.own in rounds[0] and row.other in rounds[0])
    return pages.markdown(heading, (row.cells(rounds) for row in measured))
