"""`rollout` before CommonRoad's official checker."""

import os
from collections import defaultdict

from .pages import markdown
from .runs import Row, Runs

# The checker's objections, as a reader would put them.
WORDS = {
    "other problems": "the file has other planning problems, and a solution holds one",
    "start": "the first state is wrong",
    "starts on an obstacle": "the ego starts on an obstacle",
    "off road": "off the road",
    "goal": "the goal is missed",
}


def cross_check(runs: Runs) -> str:
    (folder,) = runs.data("commonroad")

    def check(name: str, *flags: object) -> Row:
        job = [os.environ["LANEBENCH_XTASK"], "cross-check", "--planners", "rollout"]
        return dict(runs.command(name, *job, "--out", runs.out / name, *flags).json("findings"))

    public, exports = check("commonroad", "--scenarios", folder), check("commonroad-exports")
    rows = ([topic, share, exports["shares"][topic]] for topic, share in public["shares"].items())
    rejected = defaultdict(list)
    for file, _, objections in public["rejected"]:
        rejected["; ".join(WORDS.get(it, it) for it in objections)].append(f"`{file}`")
    return "\n\n".join(
        [
            markdown(["", "public files", "exports"], rows),
            markdown(
                ["why the checker rejects a solution", "public files"],
                ([reason, ", ".join(files)] for reason, files in sorted(rejected.items())),
            ),
            f"In a lane change the vehicle keeps within {public['yaw_rate_error']:.1%} of the "
            f"official model's peak yaw rate, and within {public['position_error_m']:.3f} m of its "
            "position.",
        ]
    )
