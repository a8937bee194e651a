"""The papers' methods without assists, and their claims."""

import polars as pl

from .pages import interval, markdown
from .runs import Row, Run, Runs

SPEED_MPS = 20
ABLATED_FAMILY = {"srn": "huang-overtake", "bezier-risk": "yang-obstacle"}


def _study(runs: Runs) -> Run:
    return runs.lanebench("manoeuvres", "bench --suite manoeuvres")


def _mean(estimate: Row | None, form: str = ".2f") -> str:
    return f"{estimate['value']:{form}}" if estimate else ""


def methods(runs: Runs) -> str:
    rows, notes = [], []
    for method in _study(runs).json("manoeuvres")["methods"]:
        if method["label"] == "lane-keep":
            continue
        shape, outcomes = method["against_control"] or {}, method["outcomes"]
        passed = {family: _mean(rate["share"], ".0%") for family, rate in outcomes["passed"]}
        envelope = {it["speed_mps"]: it for it in method["envelopes"]["over_speed"]}
        nearest_m = envelope[SPEED_MPS]["nearest_at_speed_m"]
        rows.append(
            [
                f"`{method['label']}`",
                _mean(shape.get("lateral_accel_ratio")),
                _mean(shape.get("lateral_jerk_ratio")),
                "" if nearest_m is None else f"{nearest_m:.0f} m",
                passed["near-obstacle"],
                passed["follower-surges"],
                passed["huang-overtake"],
                _mean(outcomes["gap_gain"]["to_leader_m"], "+.1f"),
            ]
        )
        if gain := outcomes["rebuilding_gain"]:
            notes.append(
                f"By rebuilding its curve, `{method['label']}` gains "
                f"{interval(**gain['to_leader_m'], form='.2f')} m of gap to a braking leader, and "
                f"{interval(**gain['to_follower_m'], form='.2f')} m to a follower that speeds up."
            )
    heading = ["method", "peak acceleration", "peak jerk", f"nearest obstacle at {SPEED_MPS} m/s"]
    heading += ["passes `near-obstacle`", "`follower-surges`", "`huang-overtake`"]
    return "\n\n".join([markdown([*heading, "gap to a braking leader, m"], rows), *notes])


def ablations(runs: Runs) -> str:
    rows = []
    for ablation in _study(runs).json("manoeuvres")["ablations"]:
        effects = {effect["family"]: effect for effect in ablation["effects"]}
        own, whole = effects[ABLATED_FAMILY[ablation["method"]]], effects["all"]
        changed = [effect["decision_changed"] for effect in (whole, own)]
        rows.append(
            [
                f"`{ablation['method']}`",
                f"`{ablation['parameter']}` from {ablation['own_value']:g} to "
                f"{ablation['other_value']:g}: {ablation['meaning']}",
                *(f"{rate['count']} of {rate['of']}" for rate in changed),
                f"{whole['only_own_collides']} / {whole['only_other_collides']}",
            ]
        )
    heading = ["method", "change", "decisions changed", "around the paper's own scenes"]
    return markdown([*heading, "collisions saved / added"], rows)


def claims(runs: Runs) -> str:
    kinds = ["independent", "fitted", "derived", "sanity"]

    def cells(claims: pl.DataFrame) -> list[str]:
        held = (claims.filter(kind=kind)["verdict"] == "reproduced" for kind in kinds)
        return [f"{it.sum()} of {it.len()}" if it.len() else "" for it in held]

    table = runs.lanebench("reproduce", "reproduce").table("claims")
    papers = table.group_by("paper", maintain_order=True)
    rows = [[f"`{paper}`", *cells(own)] for (paper,), own in papers]
    return markdown(["paper", *kinds], [*rows, ["all", *(f"**{it}**" for it in cells(table))]])
