"""The two sets of verdicts side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

from .harness import Run
from .official import Verdict

MIN_FEASIBLE_SHARE = 0.95


@dataclass(frozen=True)
class Case:
    file: str
    planner: str
    ours: Run
    theirs: Verdict

    def agrees_on(self, topic: str) -> bool:
        outcome = self.ours.outcome
        return {
            "collision": (outcome == "collision") == self.theirs.collision,
            "goal": self.ours.goal_reached == self.theirs.goal_reached,
            "off road": (outcome == "off_road") == self.theirs.off_road,
        }[topic]

    def __str__(self) -> str:
        goal = "goal reached" if self.ours.goal_reached else "goal missed"
        objections = ", ".join(self.theirs.objections)
        official = f"rejected ({objections})" if objections else "accepted"
        if not objections and self.theirs.feasible is None:
            official += " if feasible"
        return f"{self.file}  {self.planner}: {self.ours.outcome}, {goal}; {official}"


def failures(cases: Sequence[Case]) -> list[str]:
    """Off-road verdicts are shown but may differ, as an ego may start partly off the road."""
    found = [
        f"the {topic} verdicts differ on {case}"
        for case in cases
        for topic in ("collision", "goal")
        if not case.agrees_on(topic)
    ]
    found += [f"wrong first state in {case}" for case in cases if "start" in case.theirs.objections]
    found += [
        f"`valid_solution` disagrees with its parts on {case}"
        for case in cases
        if case.theirs.valid == bool(case.theirs.objections)
    ]
    feasible = _feasible(cases)
    if sum(feasible) < MIN_FEASIBLE_SHARE * len(feasible):
        found.append(f"only {_share(feasible)} completed runs are feasible")
    return found if cases else ["no file could be compared"]


def shares(cases: Sequence[Case]) -> dict[str, str]:
    agreed = {
        f"{topic} verdicts agree": _share([case.agrees_on(topic) for case in cases])
        for topic in ("collision", "goal", "off road")
    }
    accepted = _share([not case.theirs.objections for case in cases])
    return {**agreed, "feasible if completed": _share(_feasible(cases)), "accepted": accepted}


def table(cases: Sequence[Case]) -> str:
    groups = {
        planner: [case for case in cases if case.planner == planner]
        for planner in dict.fromkeys(case.planner for case in cases)
    }
    rows = [["planner", *shares(cases)]]
    if any(case.theirs.feasible is None and not case.theirs.objections for case in cases):
        rows[0][-1] += " if feasible"
    rows += [[name, *shares(group).values()] for name, group in {**groups, "all": cases}.items()]
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _feasible(cases: Sequence[Case]) -> list[bool]:
    completed = [case.theirs.feasible for case in cases if case.ours.outcome == "completed"]
    return [feasible for feasible in completed if feasible is not None]


def _share(flags: Sequence[bool]) -> str:
    return f"{sum(flags)} of {len(flags)}"
