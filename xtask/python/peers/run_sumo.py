"""SUMO: 9 IDM vehicles with sublanes. Only the stepping is timed, in one call an episode."""

import subprocess
import tempfile
from pathlib import Path

import libsumo
import sumo

from . import work

EPISODES = 30
START_M = 200.0


def start(folder: Path) -> None:
    files = {
        "nodes": '<nodes><node id="a" x="0" y="0"/><node id="b" x="2000" y="0"/></nodes>',
        "edges": f'<edges><edge id="road" from="a" to="b" speed="50" numLanes="{work.LANES}" '
        f'width="{work.LANE_M}"/></edges>',
        "routes": f'<routes><vType id="car" carFollowModel="IDM" length="{work.CAR_LENGTH_M}" '
        f'width="{work.CAR_WIDTH_M}" tau="1.1" accel="1.5" decel="2" speedDev="0"/>'
        '<route id="along" edges="road"/></routes>',
    }
    for name, text in files.items():
        (folder / f"{name}.xml").write_text(text)
    netconvert = Path(sumo.SUMO_HOME, "bin", "netconvert")
    convert = ["-n", "nodes.xml", "-e", "edges.xml", "-o", "net.xml", "--xml-validation", "never"]
    subprocess.run([netconvert, *convert], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    options = {
        "--net-file": folder / "net.xml",
        "--route-files": folder / "routes.xml",
        "--step-length": work.STEP_S,
        "--lateral-resolution": 0.8,
        "--xml-validation": "never",
        "--no-step-log": "true",
        "--no-warnings": "true",
    }
    libsumo.start(["sumo", *(str(word) for option in options.items() for word in option)])


def episode(seed: int, stopwatch: work.Stopwatch) -> None:
    cars = {f"{seed}-{index}": car for index, car in enumerate(work.traffic(seed))}
    for name, car in cars.items():
        libsumo.vehicle.add(
            name,
            "along",
            "car",
            departLane=str(car.lane),
            departPos=str(START_M + car.s_m),
            departSpeed=str(car.speed_mps),
        )
    libsumo.simulationStep()
    work.require(libsumo.vehicle.getIDCount() == len(cars), "SUMO did not insert every vehicle")
    for name, car in cars.items():
        libsumo.vehicle.setMaxSpeed(name, car.desired_speed_mps)
    end_s = libsumo.simulation.getTime() + work.EPISODE_S
    with stopwatch:
        libsumo.simulationStep(end_s)
    work.require(libsumo.vehicle.getIDCount() == len(cars), "SUMO lost a vehicle")
    for name in cars:
        libsumo.vehicle.remove(name)


def main() -> None:
    stopwatch = work.Stopwatch()
    with tempfile.TemporaryDirectory() as folder:
        start(Path(folder))
        for seed in range(EPISODES):
            episode(seed, stopwatch)
        libsumo.close()
    work.answer(sumo=EPISODES * work.EPISODE_S / stopwatch.cpu_s)


if __name__ == "__main__":
    main()
