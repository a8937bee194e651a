"""Peak memory, as runs and their inputs grow."""

from .pages import machine, markdown
from .runs import Run, Runs

VEHICLES = 100
DURATION_S = 3600


def _crowd() -> str:
    """Nothing happens, as all drive at one speed."""
    ego = f"duration = {DURATION_S}\n[road]\nlanes = 3\n[ego]\nlane = 0\nspeed = 20\n"
    return ego + "".join(
        f"[[vehicles]]\nlane = {1 + number % 2}\ns = {30 * (number // 2) - 750}\nspeed = 20\n"
        for number in range(VEHICLES)
    )


def memory(runs: Runs) -> str:
    def row(what: str, run: Run) -> list[str]:
        return [what, f"{run.cpu_s:.0f} s", f"{run.peak_mb:.0f} MB"]

    rows = []
    for count in (10_000, 100_000):
        command = f"bench --suite throughput --planners srn --count {count}"
        rows.append(row(f"`{command}`", runs.lanebench(f"memory/bench-{count}", command)))
    large = runs.out / "memory/bench-100000"
    rows.append(row("`report` on that run", runs.lanebench("memory/report", "report", large)))
    command = "generate --suite highway --count 300000"
    rows.append(row(f"`{command}`", runs.lanebench("memory/corpus.parquet", command)))
    crowd = runs.out / "memory/crowd.toml"
    crowd.write_text(_crowd(), "utf-8")
    run = runs.lanebench("memory/crowd", "run --planner lane-keep", crowd)
    rows.append(row(f"`run` among {VEHICLES} vehicles for {DURATION_S:,} s, with its trace", run))
    return f"{markdown(['command', 'CPU time', 'peak memory'], rows)}\n\nOn {machine()}."
