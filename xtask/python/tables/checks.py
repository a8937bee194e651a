"""How good the harness's own instruments are: the suite, the gate and `falsify`."""

import polars as pl

from .pages import markdown
from .runs import Runs


def _bench(runs: Runs, name: str, *arguments: str) -> str:
    """These plant faults and habits in Rust, and print Markdown."""
    label = "-".join([name, *arguments])
    return runs.cargo(label, f"bench --workspace --bench {name} --", *arguments).output


def families(runs: Runs) -> str:
    return _bench(runs, "highway")


def gate_power(runs: Runs) -> str:
    return _bench(runs, "gate_power")


def example_modes(runs: Runs) -> str:
    return _bench(runs, "failure_modes", "example")


def planted_modes(runs: Runs) -> str:
    return _bench(runs, "failure_modes")


def even_sampling(runs: Runs) -> str:
    rows = []
    for family in ("cut-in", "drifting-neighbour"):
        command = f"falsify --planner srn --family {family} --compare"
        trials = runs.lanebench(f"falsify-{family}", command).table("trials")
        modes = [
            own["mode"].drop_nulls() for _, own in trials.group_by("method", maintain_order=True)
        ]
        counts = pl.concat(modes).value_counts().sort("count", "mode", descending=True)
        largest, finds = counts.row(0)
        rows.append(
            [
                f"`{family}`",
                *(f"{found.len()} failures of {found.n_unique()} modes" for found in modes),
                f"`{largest}`, with {finds} of all {counts['count'].sum()}",
            ]
        )
    return markdown(["family", "search", "even sampling", "the largest mode"], rows)
