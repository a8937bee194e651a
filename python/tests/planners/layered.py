"""Made of a script, a module and a data file. It is noisy, and fails at 13 m/s."""

import os
from pathlib import Path

import helper

from lanebench import Param, Planner

print("half a line", end="", flush=True)
assert Path.cwd().name == "planners"
# A worker must be using its own copy.
assert "ON_WORKER" not in os.environ or "lanebench-scratch" in os.getcwd()


class Layered(Planner):
    files = ("share.txt",)
    rounds = Param(2, 1, 5, scale="integer")

    def __init__(self):
        self.share = float(Path("share.txt").read_text()) ** len(range(self.rounds))

    def plan(self, seen):
        print("thinking")
        os.write(1, b"a C library's print\n")
        if seen.task.desired_speed_mps == 13:
            raise ValueError("unlucky")
        if seen.time_s < 0.25:
            self.mark("path")
        return helper.points(seen, self.share * seen.cruise_speed_mps())


Layered.serve()
