"""`cargo xtask tables`."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from . import checks, commonroad, memory, openscenario, pages, papers, rankings, recordings, studies
from .runs import Missing, Runs

# Each is known by its markers in the manual.
TABLES: dict[str, Callable[[Runs], str]] = {
    "leaderboard": rankings.leaderboard,
    "assists": rankings.assists,
    "policy": rankings.policy,
    "methods": papers.methods,
    "ablations": papers.ablations,
    "claims": papers.claims,
    "families": checks.families,
    "cheats": studies.cheats,
    "coefficients": studies.coefficients,
    "gate-power": checks.gate_power,
    "example-modes": checks.example_modes,
    "planted-modes": checks.planted_modes,
    "even-sampling": checks.even_sampling,
    "humans": recordings.humans,
    "human-like": recordings.human_like,
    "cross-check": commonroad.cross_check,
    "esmini": openscenario.esmini,
    "alks": openscenario.alks,
    "memory": memory.memory,
}
# Flags for what is not in the repository: how many paths each takes, and what they are.
DATA: dict[str, tuple[int | str, str]] = {
    "recordings": ("+", "files or folders for `lanebench import`"),
    "commonroad": (1, "a folder of CommonRoad files"),
    "alks": (1, "the folder `logical_scenarios` of ASAM's ALKS set"),
    "esmini": (1, "a folder with NAME.xosc at any depth, and esmini's traces/NAME.csv"),
    "policy": (1, "examples/gym/ppo.py, once trained; `python3` must have its packages"),
}


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        allow_abbrev=False,
        prog="cargo xtask tables",
        description="Measures the manual's tables of results, and writes them between their "
        "markers. A table whose data is not given is skipped. Read the text around a table that "
        "has changed.",
        epilog="Example: cargo xtask tables leaderboard claims",
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"any of {', '.join(TABLES)} (default: all)")
    usual = Path(sys.prefix).with_name("runs")
    add(
        "--out", type=Path, default=usual, metavar="DIR", help="for the runs (default: %(default)s)"
    )
    add("--reuse", action="store_true", help="take the runs that are there, whatever built them")
    add("--dry-run", action="store_true", help="print the tables, and leave the manual as it is")
    for flag, (count, meaning) in DATA.items():
        add(f"--{flag}", type=existing, nargs=count, metavar="PATH", help=meaning)
    arguments = parser.parse_args()
    for name in arguments.names:
        if name not in TABLES:
            parser.error(f"there is no table `{name}`; choose from {', '.join(TABLES)}")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    names = arguments.names or list(TABLES)
    for name in [] if arguments.dry_run else names:
        pages.page_of(name)
    given = {flag: getattr(arguments, flag) for flag in DATA}
    runs = Runs(Path(os.environ["LANEBENCH_BIN"]), arguments.out.resolve(), arguments.reuse, given)
    for name in names:
        try:
            text = f"{TABLES[name](runs).strip()}\n\nWritten by `cargo xtask tables {name}`."
        except Missing as reason:
            print(f"Skipped `{name}`, as {reason}.\n", flush=True)
            continue
        print(text, end="\n\n", flush=True)
        if not arguments.dry_run:
            pages.write(name, text)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
