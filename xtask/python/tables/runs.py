"""Runs the commands behind the tables, and keeps what they leave."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from .pages import ROOT

Row = dict[str, Any]


class Missing(Exception):
    """A table needs data that is not in the repository. The message says which flag gives it."""


@dataclass(frozen=True)
class Run:
    folder: Path
    output: str
    cpu_s: float
    peak_mb: float

    def table(self, name: str) -> pl.DataFrame:
        return pl.read_parquet(self.folder / f"{name}.parquet", glob=False)

    def rows(self, name: str) -> list[Row]:
        return self.table(name).to_dicts()

    def json(self, name: str) -> Any:
        return json.loads((self.folder / f"{name}.json").read_text("utf-8"))


@dataclass
class Runs:
    program: Path
    out: Path
    reuse: bool
    given: dict[str, list[Path] | None]
    """The data that flags name."""
    _done: set[str] = field(default_factory=set)

    def data(self, flag: str) -> list[Path]:
        if not (paths := self.given[flag]):
            raise Missing(f"it needs --{flag}")
        return paths

    def lanebench(self, name: str, words: str, *more: object) -> Run:
        """`words` are split at spaces, so paths go in `more`."""
        return self.command(name, self.program, *words.split(), *more, *self.into(name))

    def into(self, name: str) -> list[object]:
        return ["--out", self.out / name, "--force"]

    def cargo(self, name: str, words: str, *more: object) -> Run:
        return self.command(name, os.environ.get("CARGO", "cargo"), *words.split(), *more)

    def command(self, name: str, *words: object) -> Run:
        """Runs it once, however many tables ask for it."""
        command, record = [str(word) for word in words], self.out / f"{name}.json"
        kept = json.loads(record.read_text("utf-8")) if record.exists() else {}
        # The program's own path may change between two builds.
        if not ((self.reuse or name in self._done) and kept.get("arguments") == command[1:]):
            record.parent.mkdir(parents=True, exist_ok=True)
            record.unlink(missing_ok=True)
            kept = _measure(command)
            record.write_text(json.dumps(kept), "utf-8")
        self._done.add(name)
        return Run(self.out / name, kept["output"], kept["cpu_s"], kept["peak_mb"])


def _measure(command: list[str]) -> Row:
    print(f"$ {shlex.join(command)}", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        used = Path(scratch, "used.json")
        wrapped = [sys.executable, str(Path(__file__).with_name("usage.py")), str(used), *command]
        done = subprocess.run(wrapped, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8")
        if done.returncode != 0:
            raise SystemExit(f"{done.stdout}error: that command ended with {done.returncode}")
        return {"arguments": command[1:], "output": done.stdout, **json.loads(used.read_text())}
