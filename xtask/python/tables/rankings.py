"""Planners side by side on `highway`."""

from pathlib import Path

import polars as pl

from .pages import interval, markdown
from .runs import Run, Runs

# No planner, weight or range was chosen on this seed. Take another if one ever is.
UNSEEN = "bench --suite highway --split test --seed 20261223"
LEVELS = ("none", "gap", "full")


def ranking(run: Run, reference: str | None = None) -> str:
    """The last column sets each planner against the reference, or else against the best."""
    summary = run.rows("summary")
    reference = reference or summary[0]["planner"]
    leads = {}
    for pair in run.rows("pairs"):
        value, low, high = (pair[f"score_difference{end}"] for end in ("", "_low", "_high"))
        if pair["planner"] == reference:
            leads[pair["other_planner"]] = interval(value, low, high, ".3f")
        elif pair["other_planner"] == reference:
            leads[pair["planner"]] = interval(-value, -high, -low, ".3f")
    heading = ["planner", "score", "avoidable collisions", "off the road", "tasks done"]
    rows = (
        [
            f"`{row['planner']}`",
            f"{row['score']:.3f}",
            f"{row['avoidable_collision_rate']:.2%}",
            f"{row['off_road_rate']:.2%}",
            f"{row['goal_reached_rate']:.1%}",
            leads.get(row["planner"], ""),
        ]
        for row in summary
    )
    return markdown([*heading, f"`{reference}` leads by (95% interval)"], rows)


def leaderboard(runs: Runs) -> str:
    command = f"{UNSEEN} --count 10000"
    run = runs.lanebench("leaderboard", command)
    winners = run.table("families").sort("score").group_by("family").last()
    counts = winners.group_by("planner").len().sort("len", "planner", descending=[True, False])
    wins = ", ".join(f"`{planner}` in {count}" for planner, count in counts.rows())
    return (
        f"```sh\nlanebench {command} --out leaderboard\n```\n\n{ranking(run)}\n\n"
        f"Of the {winners.height} families, the highest mean score is that of {wins}."
    )


def policy(runs: Runs) -> str:
    (trained,) = runs.data("policy")
    habit = Path(__file__).parent / "drivers/always-left.py"
    planners = f"{trained},{habit},lane-keep,quintic-polynomial,rollout"
    run = runs.lanebench("policy", f"{UNSEEN} --count 2000 --planners", planners)
    return ranking(run, trained.stem)


def assists(runs: Runs) -> str:
    episodes = runs.lanebench("assists", "bench --config configs/bench/assists.toml").table(
        "episodes"
    )
    means = episodes.group_by("planner", maintain_order=True).agg(
        pl.col("score", "overrides", "own_path_share").mean(),
        collided=(pl.col("outcome") == "collision").mean(),
    )
    by_label = {row["planner"]: row for row in means.to_dicts()}
    rows = []
    for planner in dict.fromkeys(label.split("@")[0] for label in by_label):
        levels = [by_label[f"{planner}@{level}"] for level in LEVELS]
        rows.append(
            [
                f"`{planner}`",
                *(f"{level['score']:.2f}" for level in levels),
                *(f"{level['collided']:.0%}" for level in levels),
                f"{levels[-1]['overrides']:.1f}",
                f"{levels[-1]['own_path_share']:.0%}",
            ]
        )
    heading = [
        "planner",
        "score: `none`",
        "`gap`",
        "`full`",
        "collisions: `none`",
        "`gap`",
        "`full`",
    ]
    return markdown([*heading, "overrides", "own path"], rows)
