"""The lanebench program, driven through its command line."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyarrow import parquet

EXIT_BAD_INPUT = 2


class Refused(Exception):
    """lanebench would not take its input; the message says why."""


@dataclass(frozen=True)
class Run:
    """One episode, as lanebench judged it."""

    folder: Path
    outcome: str
    goal_reached: bool
    duration_s: float

    @property
    def solution(self) -> Path:
        return self.folder / "solution.xml"

    def ego_trace(self) -> list[dict[str, Any]]:
        return [row for row in _rows(self.folder / "trace.parquet") if row["vehicle"] == "ego"]


@dataclass(frozen=True)
class Lanebench:
    program: Path

    def planners(self) -> list[str]:
        return [line.split()[0] for line in self._call("list", "planners").splitlines()]

    def run(self, scenario: Path, planner: str, out: Path, *flags: str) -> Run:
        self._call("run", scenario, "--planner", planner, "--out", out, "--force", *flags)
        (row,) = _rows(out / "episodes.parquet")
        return Run(out, row["outcome"], row["goal_reached"], row["duration_s"])

    def export_generated(self, suite: str, count: int, folder: Path) -> list[Path]:
        """Writes the first scenarios of a suite as CommonRoad files."""
        corpus = folder / "corpus.parquet"
        self._call("generate", "--suite", suite, "--count", str(count), "--out", corpus, "--force")
        files = [folder / f"{row['scenario_id']}.xml" for row in _rows(corpus)]
        for file in files:
            self._call("export", file.stem, "--out", file, "--force")
        return files

    def _call(self, *arguments: str | Path) -> str:
        command = [self.program, *arguments]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        if done.returncode == EXIT_BAD_INPUT:
            raise Refused(" ".join(done.stderr.removeprefix("error:").split()))
        if done.returncode != 0:
            raise RuntimeError(f"lanebench ended with {done.returncode}: {done.stderr}")
        return done.stdout


def _rows(table: Path) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = parquet.ParquetFile(table).read().to_pylist()
    return rows
