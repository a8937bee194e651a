"""Episodes for other tuners, and their picks' test by lanebench's own commands."""

import json
import math
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

import pyarrow.parquet

SUITE = "highway"

Place = Sequence[float]
"""A coordinate from 0 to 1 for each parameter."""


def value_at(dimension: dict[str, Any], place: float) -> float:
    """As `tune` lays a range over the numbers from 0 to 1."""
    low, high, scale = dimension["min"], dimension["max"], dimension["scale"]
    if scale == "Log":
        value = low * (high / low) ** place
    elif scale == "Integer":
        value = low + math.floor(place * (high - low + 1))
    else:
        value = low + place * (high - low)
    return float(min(max(value, low), high))


def start_place(dimension: dict[str, Any]) -> float:
    low, high, start = dimension["min"], dimension["max"], dimension["start"]
    if dimension["scale"] == "Log":
        return math.log(start / low) / math.log(high / low)
    if dimension["scale"] == "Integer":
        return float((start - low + 0.5) / (high - low + 1))
    return float((start - low) / (high - low))


@dataclass(frozen=True)
class Result:
    """One tuner's pick on test."""

    gain: float
    passes_gate: bool
    changed: int
    episodes: int


class Harness:
    """One planner on one seed's scenarios. It counts the episodes that a tuner asks for."""

    def __init__(self, program: Path, folder: Path, planner: str, seed: int, tests: int) -> None:
        self.program, self.folder = program, folder
        self.planner, self.seed, self.tests = planner, seed, tests
        self.suite = ["--suite", SUITE, "--seed", seed]
        self.dimensions: list[dict[str, Any]] = []
        self.episodes = 0
        self.before: float | None = None
        folder.mkdir(parents=True, exist_ok=True)

    @property
    def start(self) -> Place:
        return [start_place(dimension) for dimension in self.dimensions]

    def lanebench(self, *arguments: object, may_fail: bool = False) -> bool:
        command = [str(self.program), *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        if done.returncode not in (0, int(may_fail)):
            raise RuntimeError(f"`lanebench {arguments[0]}` failed: {done.stderr}")
        return done.returncode == 0

    def tune(self, episodes: int) -> Result:
        """lanebench's own study, which also gives the others their parameters and ranges."""
        (self.folder / "study.toml").write_text(f"test_count = {self.tests}\n")
        # Its budget includes its test: the start, each part's changes, and a third under stress.
        budget = episodes + 3 * self.tests + 2 * math.ceil(self.tests / 3)
        study = ["--planner", self.planner, "--config", "study.toml", "--episodes", budget]
        self.lanebench("tune", *study, *self.suite, "--threads", 1, "--force", "--out", "study")
        found = json.loads((self.folder / "study/study.json").read_text())
        self.dimensions = found["settings"]["space"]["dimensions"]
        changed = sum(part["changed"] for part in found["parts"])
        gain, passes_gate = found["test"]["gain"]["value"], not found["regressions"]
        return Result(gain, passes_gate, changed, found["search"]["episodes"])

    def changes(self, place: Place) -> dict[str, float]:
        moved = zip(self.dimensions, place, self.start, strict=True)
        return {one["name"]: value_at(one, own) for one, own, start in moved if own != start}

    def drive(self, places: Sequence[Place], split: str, first: int, count: int) -> list[float]:
        """Each place's mean score on `count` scenarios of a split, from the `first` on."""
        self.episodes += len(places) * count
        question = {"planner": self.planner, "candidates": [self.changes(one) for one in places]}
        where = {"suite": SUITE, "seed": self.seed, "split": split, "first": first, "count": count}
        driver = self.program.parent / "examples" / f"mean_scores{self.program.suffix}"
        answer = subprocess.check_output([driver], input=json.dumps(question | where), text=True)
        return list(json.loads(answer))

    def bench(self, place: Place, out: str) -> float:
        """The mean score on test."""
        params = [f"{key} = {value!r}" for key, value in self.changes(place).items()]
        lines = ['name = "tested"', f'planner = "{self.planner}"', "[params]", *params]
        (self.folder / "tested.toml").write_text("\n".join(lines))
        scenarios = [*self.suite, "--split", "test", "--count", self.tests]
        rest = ["--threads", 1, "--force", "--out", out]
        self.lanebench("bench", "--planners", "tested.toml", *scenarios, *rest)
        rows = pyarrow.parquet.ParquetFile(self.folder / out / "episodes.parquet").read(["score"])
        return fmean(rows["score"].to_pylist())

    def test(self, place: Place) -> Result:
        """A tuner's pick against the start. The next tuner's episodes are counted from zero."""
        if self.before is None:
            self.before = self.bench(self.start, "before")
        after = self.bench(place, "after")
        passes_gate = self.lanebench("compare", "before", "after", may_fail=True)
        episodes, self.episodes = self.episodes, 0
        return Result(after - self.before, passes_gate, len(self.changes(place)), episodes)
