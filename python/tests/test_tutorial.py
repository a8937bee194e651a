"""Follows docs/tutorial.md as a reader would: runs its commands, and makes its edits."""

import re
import subprocess
from pathlib import Path

import polars as pl
from conftest import run

PAGE = Path(__file__).parents[2] / "docs" / "tutorial.md"


def edit(diff):
    """Applies a diff to the one file in which its old lines stand."""
    lines = diff.splitlines(keepends=True)
    old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    [file] = [path for path in Path().glob("my_planner.*") if old in path.read_text()]
    file.write_text(file.read_text().replace(old, new))


def enter(line):
    command, _, comment = line.partition("#")
    if command.startswith("lanebench "):
        # To be quick, the study is small and the built-in planners are left out.
        arguments = re.sub(r"--episodes \d+", "--episodes 100", command.removeprefix("lanebench "))
        arguments = arguments.replace("bench.toml", "bench.toml --planners my_planner.toml")
        run(arguments, exit_code=1 if "exits with 1" in comment else 0)
    else:
        subprocess.run(command, shell=True, check=True)


def outcomes(folder):
    rows = pl.read_parquet(f"{folder}/episodes.parquet").filter(planner="my-planner")
    return rows["outcome"].to_list()


def test_the_tutorial_happens_as_it_is_told():
    for kind, text in re.findall(r"^```(\w+)\n(.*?)^```", PAGE.read_text(), re.M | re.S):
        if kind == "diff":
            edit(text)
        else:
            for line in text.splitlines():
                enter(line)
    assert (outcomes("crash"), outcomes("mended")) == (["off_road"], ["completed"])
    assert outcomes("better").count("off_road") < outcomes("results").count("off_road")
    assert outcomes("careless").count("collision") > outcomes("better").count("collision")
    assert "grip_share" in Path("tuned/best.toml").read_text()
