"""`cargo xtask bench-peers`. docs/performance.md says what each side's time includes."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from tables import pages

from . import measure, table


def measure_rounds(
    count: int, builds: dict[str, Path], with_peers: bool
) -> tuple[list[measure.Figures], float]:
    """Each round's figures, and the load average while they were taken."""
    counted, rounds = measure.counted() if with_peers else {}, []
    with tempfile.TemporaryDirectory() as scratch:
        for index in range(count):
            print(f"round {index + 1} of {count}", file=sys.stderr)
            figures = dict(counted)
            for measurement in measure.timed(Path(scratch), builds, with_peers):
                figures |= measurement()
            rounds.append(figures)
    return rounds, os.getloadavg()[0]


def program(text: str) -> Path:
    path = Path(text).resolve()
    if not (path.is_file() and os.access(path, os.X_OK)):
        raise argparse.ArgumentTypeError(f"{path} is not a program; give its full path")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(
        allow_abbrev=False,
        prog="cargo xtask bench-peers",
        description="Measures lanebench beside SUMO, highway-env, EnvPool, frenetix, OSQP, "
        "CommonRoad's reactive planner and pycma. A missed target shows in the table, and is "
        "no error.",
        epilog="Example: cargo xtask bench-peers --rounds 1",
    )
    parser.add_argument("--rounds", type=int, default=3, metavar="N", help="repeats (default: 3)")
    parser.add_argument(
        "--against", type=program, metavar="PROGRAM", help="also measure another build of lanebench"
    )
    parser.add_argument(
        "--first-release",
        type=program,
        metavar="PROGRAM",
        help="the same for a build of the first release, with the targets that are set against it",
    )
    partial_or_kept = parser.add_mutually_exclusive_group()
    partial_or_kept.add_argument(
        "--no-peers", action="store_true", help="only other builds, `highway` and crowds"
    )
    partial_or_kept.add_argument(
        "--write-docs", action="store_true", help="put the table in docs/performance.md"
    )
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if arguments.write_docs:
        pages.page_of("bench-peers")

    given = {"other": arguments.against, "first-release": arguments.first_release}
    builds = {name: path for name, path in given.items() if path}
    rounds, load = measure_rounds(arguments.rounds, builds, not arguments.no_peers)
    report = (
        f"{table.markdown(rounds)}\n\n"
        f"From `cargo xtask bench-peers --rounds {arguments.rounds}` on {pages.machine()}, "
        f"with a load average of {load:.1f} at its end.\n"
    )
    print(report, end="")
    if arguments.write_docs:
        pages.write("bench-peers", report)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
