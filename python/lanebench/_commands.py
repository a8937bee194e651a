"""The command line, for scripts and notebooks."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl

Location = str | os.PathLike[str]
Flag = Location | float | bool | Sequence[Location] | None


class LanebenchError(RuntimeError):
    """A command that did not finish. The message is the end of what it said."""

    exit_code: int = 2


def bench(
    planners: Location | Sequence[Location] = (), *, out: Location, **flags: Flag
) -> pl.DataFrame:
    """Runs `lanebench bench` and returns its episodes.

    `planners` are names, planner files or Python files; none means all the built-in ones. Other
    keywords are the command's flags, such as `count=500`, `scenarios=[...]` or `force=True`.
    """
    _run("bench", {"planners": planners, "out": out, **flags})
    return load(out)


def tune(planner: Location, *, out: Location, **flags: Flag) -> Path:
    """Runs `lanebench tune` and returns the path of `best.toml`, which `bench` takes as a planner.

    Other keywords are the command's flags, such as `generations=20`.
    """
    _run("tune", {"planner": planner, "out": out, **flags})
    return Path(out, "best.toml")


def load(folder: Location, table: str = "episodes") -> pl.DataFrame:
    """A table of an output folder, such as `episodes`, `scenarios`, `summary` or `trials`."""
    import polars as pl  # Planners' processes start sooner without it, and may not have it.

    path = Path(folder, f"{table}.parquet")
    if not path.is_file():
        present = ", ".join(sorted(found.stem for found in Path(folder).glob("*.parquet")))
        raise FileNotFoundError(f"there is no {path} (tables there: {present or 'none'})")
    return pl.read_parquet(path, glob=False)


def _arguments(flags: Mapping[str, Flag]) -> list[str]:
    arguments = []
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            arguments.append(flag)
        elif value is not None and value is not False:
            items = value if isinstance(value, Sequence) and not isinstance(value, str) else [value]
            texts = (os.fspath(item) if isinstance(item, os.PathLike) else item for item in items)
            arguments += [f"{flag}={text}" for text in texts]
    return arguments


def _run(command: str, flags: Mapping[str, Flag]) -> None:
    # Planners' processes start sooner without these.
    import subprocess

    from ._program import find_program, program_environment

    said = []
    with subprocess.Popen(
        [find_program(), command, *_arguments(flags)],
        env=program_environment(),
        stdin=subprocess.DEVNULL,
        # A notebook shows only what passes through Python's own streams.
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            for line in process.stdout or ():
                print(line, end="")
                said.append(line)
        except BaseException:
            process.terminate()
            process.wait()
            raise
    if process.returncode != 0:
        error = LanebenchError("".join(said[-30:]).strip() or f"`lanebench {command}` was ended")
        error.exit_code = process.returncode
        raise error
