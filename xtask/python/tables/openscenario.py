"""Public OpenSCENARIO files: the traffic against esmini's, and planners in the ALKS variations."""

from collections import defaultdict
from pathlib import Path

import polars as pl

from .pages import markdown
from .runs import Runs

ALKS_COUNT = 3000
PLANNERS = ("rollout", "srn")
# By the start of a variation file's number. The first that fits counts.
ALKS_TESTS = {
    "4_1": "free driving, swerving leader, side vehicle",
    "4_2_3": "crossing pedestrian",
    "4_2": "blocking targets",
    "4_3": "following and braking",
    "4_4": "cut-in",
    "4_5": "cut-out",
    "4_6": "detection range",
}


def esmini(runs: Runs) -> str:
    (folder,) = runs.data("esmini")
    driver = Path(__file__).parent / "drivers/hold-on.py"
    distances_m = defaultdict(list)
    for trace in sorted(folder.glob("traces/*.csv")):
        # Variation files of the same name lie deeper.
        file = min(folder.rglob(f"{trace.stem}.xosc"), key=lambda path: len(path.parts))
        run = runs.lanebench(f"esmini/{trace.stem}", "run", file, "--planner", driver)
        ours, theirs = (
            table.select("vehicle", "x_m", "y_m", ms=(1e3 * pl.col("time_s")).round().cast(int))
            for table in (run.table("trace"), pl.read_csv(trace, infer_schema_length=None))
        )
        # The ego has another name in each, so it finds no partner.
        both = ours.join(theirs, on=["vehicle", "ms"])
        if both.is_empty() and theirs["vehicle"].n_unique() > 1:
            raise SystemExit(f"error: no entity of {trace} is in {run.folder}")
        apart_m = (both["x_m"] - both["x_m_right"]) ** 2 + (both["y_m"] - both["y_m_right"]) ** 2
        distances_m[file.relative_to(folder).parts[0]].append(max(apart_m.sqrt(), default=0.0))
    rows = (
        [f"`{name}`", len(own), f"{max(own):.3f} m", sum(it > 0.01 for it in own)]
        for name, own in sorted(distances_m.items())
    )
    return markdown(["set", "scenarios", "largest distance", "scenarios beyond 0.01 m"], rows)


def alks(runs: Runs) -> str:
    (folder,) = runs.data("alks")
    command = f"bench --count {ALKS_COUNT} --planners {','.join(PLANNERS)} --scenarios"
    episodes = runs.lanebench("alks", command, *sorted(folder.glob("*.xosc"))).table("episodes")
    tests = {
        family: next(name for start, name in ALKS_TESTS.items() if f"scenario_{start}" in family)
        for family in episodes["family"].unique()
    }
    episodes = episodes.with_columns(test=pl.col("family").replace_strict(tests))
    rows = []
    for name in ALKS_TESTS.values():
        own = [episodes.filter(test=name, planner=planner) for planner in PLANNERS]
        cells: list[object] = [name, own[0].height]
        for it in own:
            collisions = (it["outcome"] == "collision").sum()
            cells += [f"{it['score'].sum() / it.height:.3f}"]
            cells += [f"{collisions} ({it['avoidable'].sum()})"]
        rows.append(cells)
    heading = [text for it in PLANNERS for text in (f"`{it}`: score", "collisions (avoidable)")]
    others = episodes.filter(pl.col("outcome").is_in(["off_road", "planner_error"])).height
    return (
        f"{markdown(['tests', 'scenarios', *heading], rows)}\n\n"
        f"Of these {episodes.height:,} episodes, {others} leave the road or end in an error."
    )
