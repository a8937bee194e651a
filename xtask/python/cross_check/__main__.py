"""Runs planners on CommonRoad files, and compares lanebench's verdicts with the official ones."""

import argparse
import faulthandler
import json
import logging
import sys
import warnings
from pathlib import Path

from . import summary, vehicle_model
from .harness import Lanebench, Refused
from .official import SCENARIO_SCHEMA, SOLUTION_SCHEMA, Judge, schema_error
from .summary import Case

USUAL_PLANNERS = ("lane-keep", "quintic-polynomial", "rollout")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="cargo xtask cross-check", description=__doc__)
    parser.add_argument("--lanebench", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--out", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument(
        "--scenarios",
        type=Path,
        nargs="+",
        metavar="PATH",
        help="CommonRoad files or folders (default: exports of generated scenarios)",
    )
    parser.add_argument(
        "--planners",
        type=lambda names: names.split(","),
        metavar="A,B",
        help=f"names or planner files (default: {','.join(USUAL_PLANNERS)})",
    )
    parser.add_argument(
        "--suite",
        default="default",
        metavar="NAME|FILE",
        help="where the generated scenarios come from (default: %(default)s)",
    )
    parser.add_argument(
        "--count",
        type=int,
        metavar="N",
        help="how many generated scenarios to export (default: 20, or 3 with --scenarios)",
    )
    parser.add_argument(
        "--quick",
        action="store_true",
        help="leave out the feasibility check, which takes nine tenths of the time",
    )
    arguments = parser.parse_args()
    for path in arguments.scenarios or []:
        if not path.exists():
            parser.error(f"{path} does not exist")
    return arguments


def files_in(paths: list[Path]) -> list[Path]:
    def expand(path: Path) -> list[Path]:
        return sorted(path.rglob("*.[xX][mM][lL]")) if path.is_dir() else [path]

    return [file for path in paths for file in expand(path)]


def check_file(
    lanebench: Lanebench, file: Path, planners: list[str], out: Path, quick: bool
) -> list[Case]:
    try:
        runs = [lanebench.run(file, name, out / Path(name).stem) for name in planners]
    except Refused as refusal:
        print(f"{file.stem}  skipped: {refusal}")
        return []
    try:
        judge = Judge(file)
    except Exception as error:  # The official reader has no error type of its own.
        print(f"{file.stem}  skipped: the official reader fails on it: {error!r}")
        return []
    cases = []
    for planner, run in zip(planners, runs, strict=True):
        ended_early = run.outcome in ("collision", "off_road")
        verdict = judge.verdict(run.solution, run.duration_s, not (quick or ended_early))
        cases.append(Case(file.stem, planner, run, verdict))
    print(*cases, sep="\n", flush=True)
    return cases


def check_schema(kind: str, files: list[Path], schema: str) -> list[str]:
    errors = [error for file in files if (error := schema_error(file, schema))]
    print(f"{kind} that fit the schema: {len(files) - len(errors)}/{len(files)}")
    return errors


def check_vehicle_model(lanebench: Lanebench, folder: Path) -> tuple[list[str], dict[str, float]]:
    """Returns what failed, and the largest errors."""
    failures, results = [], []
    for speed_mps in vehicle_model.SPEEDS_MPS:
        result = vehicle_model.compare(lanebench, speed_mps, folder)
        results.append(result)
        print(
            f"lane change at {speed_mps} m/s and {result.peak_lateral_accel_mps2:.1f} m/s²: "
            f"yaw rate within {result.yaw_rate_error:.1%} of the official model, "
            f"position within {result.position_error_m:.3f} m"
        )
        if not result.agrees:
            failures.append(f"the vehicle models differ at {speed_mps} m/s")
    errors = ("yaw_rate_error", "position_error_m")
    return failures, {name: max(getattr(it, name) for it in results) for name in errors}


def cross_check(arguments: argparse.Namespace) -> list[str]:
    """Returns what failed."""
    lanebench, out = Lanebench(arguments.lanebench), arguments.out
    known = lanebench.planners()
    planners = arguments.planners or [name for name in USUAL_PLANNERS if name in known]
    for name in planners:
        if name not in known and not Path(name).is_file():
            raise Refused(f"`{name}` is neither a planner nor a planner file")
    count = arguments.count or (3 if arguments.scenarios else 20)
    exports = lanebench.export_generated(arguments.suite, count, out / "exports")
    files = files_in(arguments.scenarios) if arguments.scenarios else exports
    cases = []
    for number, file in enumerate(files):
        cases += check_file(
            lanebench, file, planners, out / "runs" / f"{number}-{file.stem}", arguments.quick
        )

    print(f"\n{summary.table(cases)}\n")
    called = [case.theirs.valid for case in cases if case.theirs.valid is not None]
    print(f"solutions to exports that `valid_solution` accepts: {sum(called)}/{len(called)}")
    failures = summary.failures(cases)
    if not arguments.scenarios and len(cases) < len(exports) * len(planners):
        failures.append("an export could not be read back")
    failures += check_schema("exports", exports, SCENARIO_SCHEMA)
    failures += check_schema("solutions", [case.ours.solution for case in cases], SOLUTION_SCHEMA)
    model_failures, errors = check_vehicle_model(lanebench, out / "vehicle")
    rejected = [(it.file, it.planner, it.theirs.objections) for it in cases if it.theirs.objections]
    findings = {"shares": summary.shares(cases), "rejected": rejected, **errors}
    (out / "findings.json").write_text(json.dumps(findings), "utf-8")
    return failures + model_failures


def main() -> int:
    # The official reader remarks on every oddity of every file.
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    # The official checker can crash in native code; this says where.
    faulthandler.enable()
    arguments = parse_arguments()
    try:
        failures = cross_check(arguments)
    except Refused as refusal:
        print(f"error: {refusal}", file=sys.stderr)
        return 2
    print(f"\nThe runs are in {arguments.out}")
    print("\n".join(f"FAILED: {failure}" for failure in failures) or "The cross-check passed.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
