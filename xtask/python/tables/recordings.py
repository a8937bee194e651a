"""Planners beside recorded drivers."""

from pathlib import Path

import polars as pl

from .pages import interval, markdown
from .runs import Runs

PLANNERS = ("rollout", "srn")
# Each with its heading and form.
HABITS = {
    "mean_gap_m": ("gap", "{:.1f} m"),
    "mean_headway_s": ("headway", "{:.2f} s"),
    "lane_change_duration_s": ("lane change", "{:.1f} s"),
    "rms_accel_mps2": ("RMS acceleration", "{:.2f} m/s²"),
}


def _imported(runs: Runs) -> Path:
    return runs.lanebench("recorded", "import", *runs.data("recordings")).folder


def humans(runs: Runs) -> str:
    command = f"bench --planners human,frenet,{','.join(PLANNERS)} --scenarios"
    run = runs.lanebench("humans", command, _imported(runs))
    episodes = run.table("episodes")
    rows = []
    for row in run.rows("summary"):
        own = episodes.filter(planner=row["planner"])
        changes = own.filter(pl.col("family").is_in(["recorded-lane-change", "recorded-merge"]))
        rows.append(
            [
                f"`{row['planner']}`",
                interval(row["score"], row["score_low"], row["score_high"], ".3f"),
                f"{row['goal_reached_rate']:.0%}",
                f"{changes['goal_reached'].sum()} of {changes.height}",
                row["collision_count"],
                *(form.format(own[column].median()) for column, (_, form) in HABITS.items()),
            ]
        )
    heading = ["driver", "score (95% interval)", "tasks done", "lane changes done", "collisions"]
    families = run.table("scenarios").group_by("family").len().sort("family")
    counts = ", ".join(f"{count} of `{family}`" for family, count in families.rows())
    return (
        f"{markdown([*heading, *(title for title, _ in HABITS.values())], rows)}\n\n"
        f"The {families['len'].sum()} scenarios are {counts}."
    )


def human_like(runs: Runs) -> str:
    rows = []
    for planner in PLANNERS:
        command = f"tune --config configs/studies/human-like.toml --planner {planner} --scenarios"
        study = runs.lanebench(f"human-like-{planner}", command, _imported(runs)).json("study")
        test = study["test"]
        rows.append(
            [
                f"`{planner}`",
                test["scenarios"],
                f"{abs(test['before']):.2f} → {abs(test['after']):.2f} m",
                f"{interval(**test['gain'], form='.2f')} m",
                f"{test['at_fault_before']} → {test['at_fault_after']}",
                study["verdict"].replace("_", " "),
            ]
        )
    heading = ["planner", "test scenarios", "distance from the human", "gain (95% interval)"]
    return markdown([*heading, "at-fault collisions", "verdict"], rows)
