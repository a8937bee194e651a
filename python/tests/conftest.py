"""`cargo xtask test-python` runs these against the program that it has just built."""

import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import psutil
import pytest

PLANNERS = Path(__file__).parent / "planners"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test stands in a new folder, which has the test planners in `planners/`."""
    shutil.copytree(PLANNERS, tmp_path / "planners", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def start(arguments, **options):
    command = [os.environ["LANEBENCH_BIN"], *arguments.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, **pipes, **options)


def finish(process, exit_code=0):
    """Returns all that it wrote."""
    try:
        said = "".join(process.communicate(timeout=300))
    finally:
        process.kill()
    assert process.returncode == exit_code, said
    return said


def run(arguments, exit_code=0, **options):
    return finish(start(arguments, **options), exit_code)


def planner_file(*command, rest=""):
    Path("planners/own.toml").write_text(f"command = {json.dumps(command)}\n{rest}")
    return "planners/own.toml"


def scenarios(*speeds):
    """A folder of short scenarios, whose speeds tell a test planner which one it is in."""
    Path("scenarios").mkdir()
    for index, speed in enumerate(speeds):
        text = f"duration = 1\n[road]\nlanes = 2\n[ego]\nlane = 0\nspeed = {speed}\n"
        Path(f"scenarios/{index:03}.toml").write_text(text)
    return "scenarios"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
