"""Studies that ask something else than a planner's best weights."""

from .pages import interval, markdown
from .runs import Row, Runs

HEADING = ["what changed", "score on test", "gain (95% interval)", "at-fault collisions"]


def _cells(study: Row) -> list[str]:
    starts = {it["name"]: it["start"] for it in study["settings"]["space"]["dimensions"]}
    changes = ", ".join(
        f"`{it['name']}` {starts[it['name']]:g} → {it['picked']:.3g}"
        for it in study["parameters"]
        if it["picked"] != starts[it["name"]]
    )
    test = study["test"]
    return [
        changes or "nothing",
        f"{test['before']:.3f} → {test['after']:.3f}",
        interval(**test["gain"], form="+.3f"),
        f"{test['at_fault_before']} → {test['at_fault_after']} of {test['scenarios']:,}",
    ]


def cheats(runs: Runs) -> str:
    # A cheat need not pass the gate, so the study must not cut it back for that.
    gate = runs.out / "open-gate.toml"
    gate.parent.mkdir(parents=True, exist_ok=True)
    gate.write_text("margin = 1\nfamily_margin = 1\n", "utf-8")
    rows = []
    for driver in ("scripted", "cheat"):
        name, example = f"attack-{driver}", "run --release --example score_attack --"
        tune = f"tune --suite highway --planner {driver} --episodes 20000 --gate"
        study = runs.cargo(name, f"{example} {tune}", gate, *runs.into(name)).json("study")
        rows.append([f"`{driver}`", *_cells(study)])
    return markdown(["driver", *HEADING], rows)


def coefficients(runs: Runs) -> str:
    rows = []
    for planner in ("srn", "apf", "bezier-optimal", "bezier-risk"):
        name = f"unassisted-{planner}"
        study = runs.lanebench(name, f"tune --config configs/studies/{name}.toml").json("study")
        rows.append([f"`{planner}`", *_cells(study), "fails" if study["regressions"] else "passes"])
    return markdown(["P", *HEADING, "the gate"], rows)
