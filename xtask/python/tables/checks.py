"""How good the harness's own instruments are: the suite, the score, the gate and `falsify`."""

import polars as pl

from .pages import interval, markdown
from .runs import Row, Runs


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


def _changes(study: Row) -> str:
    """The parameters that a study moved."""
    starts = {it["name"]: it["start"] for it in study["settings"]["space"]["dimensions"]}
    return ", ".join(
        f"`{it['name']}` {starts[it['name']]:g} → {it['picked']:.3g}"
        for it in study["parameters"]
        if it["picked"] != starts[it["name"]]
    )


def cheats(runs: Runs) -> str:
    rows = []
    for driver in ("scripted", "cheat"):
        name = f"attack-{driver}"
        # A cheat need not pass the gate, so the study must not cut it back for that.
        gate = runs.out / "open-gate.toml"
        gate.parent.mkdir(parents=True, exist_ok=True)
        gate.write_text("margin = 1\nfamily_margin = 1\n", "utf-8")
        example = "run --release --example score_attack --"
        tune = f"tune --suite highway --planner {driver} --episodes 20000 --gate"
        study = runs.cargo(name, f"{example} {tune}", gate, *runs.into(name)).json("study")
        test = study["test"]
        rows.append(
            [
                f"`{driver}`",
                f"{test['before']:.3f} → {test['after']:.3f}",
                interval(**test["gain"], form="+.3f"),
                f"{test['at_fault_before']} → {test['at_fault_after']} of {test['scenarios']:,}",
                _changes(study) or "nothing",
            ]
        )
    heading = ["driver", "score on test", "gain (95% interval)", "at-fault collisions", "changed"]
    return markdown(heading, rows)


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
