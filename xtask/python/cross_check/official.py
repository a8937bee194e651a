"""What CommonRoad's own tools say about a file and a solution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import commonroad
from commonroad.common.file_reader import CommonRoadFileReader
from commonroad.common.solution import CommonRoadSolutionReader, VehicleType
from commonroad_dc.boundary import construction
from commonroad_dc.collision.collision_detection.pycrcc_collision_dispatch import (
    create_collision_object,
)
from commonroad_dc.feasibility import solution_checker as checker
from commonroad_dc.feasibility.vehicle_dynamics import VehicleDynamics
from lxml import etree

SCENARIO_SCHEMA = "XML_commonRoad_XSD.xsd"
SOLUTION_SCHEMA = "CommonRoadSolution_schema.xsd"
CLOCK_ROUNDING = 1e-6


@dataclass(frozen=True)
class Verdict:
    collision: bool
    """With any obstacle but those that the ego starts on, which lanebench drops."""
    off_road: bool
    goal_reached: bool
    """Within the time that was driven, so without a step that was added after an early end."""
    feasible: bool | None
    """None if it was not checked."""
    objections: tuple[str, ...]
    """Which parts of the checker's `valid_solution` fail; none if it accepts the solution."""
    valid: bool | None
    """What `valid_solution` itself says; None if it was not called."""


def schema_error(file: Path, schema_name: str) -> str | None:
    schema = _schema(schema_name)
    return None if schema.validate(etree.parse(file)) else str(schema.error_log[0])


@cache
def _schema(name: str) -> Any:
    folder = Path(commonroad.__file__).parent / "scenario_definition" / "xml_definition_files"
    return etree.XMLSchema(file=str(folder / name))


class Judge:
    """Judges solutions to one file."""

    def __init__(self, file: Path) -> None:
        self._scenario, self._problems = CommonRoadFileReader(str(file)).open()
        self._under_ego: list[Any] = []
        self._is_export = self._scenario.author == "lanebench"

    def verdict(self, solution_file: Path, driven_s: float, check_feasibility: bool) -> Verdict:
        solution = CommonRoadSolutionReader.open(str(solution_file))
        (drive,) = solution.planning_problem_solutions
        problem = self._problems.planning_problem_dict[drive.planning_problem_id]
        case = (self._scenario, self._problems, solution)
        self._set_aside_obstacles_under(problem.initial_state)

        collision = _objects(checker.obstacle_collision, *case)
        off_road = self._is_off_road(solution)
        valid = self._is_valid(solution) if self._is_export and check_feasibility else None
        feasible = (valid or self._is_feasible(solution)) if check_feasibility else None
        objections = {
            "other problems": _objects(checker.solved_all_problems, self._problems, solution),
            "start": _objects(checker.starts_at_correct_state, solution, self._problems),
            "starts on an obstacle": bool(self._under_ego),
            "collision": collision,
            "off road": off_road,
            "goal": _objects(checker.goal_reached, *case),
            "infeasible": feasible is False,
        }
        driven_steps = int(driven_s / self._scenario.dt + CLOCK_ROUNDING)
        driven = drive.trajectory.state_list[: driven_steps + 1]
        return Verdict(
            collision=collision,
            off_road=off_road,
            goal_reached=any(problem.goal.is_reached(state) for state in driven),
            feasible=feasible,
            objections=tuple(name for name, stands in objections.items() if stands),
            valid=valid,
        )

    def _is_valid(self, solution: Any) -> bool:
        try:
            return bool(checker.valid_solution(self._scenario, self._problems, solution)[0])
        except checker.SolutionCheckerException:
            return False

    def _is_off_road(self, solution: Any) -> bool:
        if self._is_export:
            return _objects(checker.boundary_collision, self._scenario, self._problems, solution)
        (drive,) = solution.planning_problem_solutions
        ego = checker._create_pp_solution_collision_object(self._problems, drive, self._scenario.dt)
        return bool(ego.collide(self._boundary))

    @cached_property
    def _boundary(self) -> Any:
        """The triangles of `boundary_collision`, which crashes on some of other people's maps."""
        parts = construction.construct(self._scenario, ["section_triangles", "triangulation"])
        return parts["triangulation"]

    def _set_aside_obstacles_under(self, start: Any) -> None:
        body = VehicleDynamics.ST(VehicleType.BMW_320i).shape
        ego = create_collision_object(
            body.rotate_translate_local(start.position, start.orientation)
        )
        for obstacle in self._scenario.static_obstacles + self._scenario.dynamic_obstacles:
            occupancy = obstacle.occupancy_at_time(start.time_step)
            if occupancy is not None and ego.collide(create_collision_object(occupancy.shape)):
                self._under_ego.append(obstacle)
                self._scenario.remove_obstacle(obstacle)

    def _is_feasible(self, solution: Any) -> bool:
        if len(solution.planning_problem_solutions[0].trajectory.state_list) < 2:
            return False
        try:
            results = checker.solution_feasible(solution, self._scenario.dt, self._problems)
        except checker.SolutionCheckerException:
            return False
        return all(feasible for feasible, *_ in results.values())


def _objects(check: Callable[..., bool], *arguments: Any) -> bool:
    """The checker's functions raise when they find fault with a solution."""
    try:
        check(*arguments)
    except checker.SolutionCheckerException:
        return True
    return False
