"""Policies that stand in for trained ones. The arguments name one, and give `serve`'s keywords."""

import json
import sys
import zlib

import numpy as np

from lanebench.policy import serve


def checksums(observations):
    """One bit's difference in an observation gives another action, and so another row."""
    return np.array([zlib.crc32(table.tobytes()) for table in observations])


def manoeuvre(observations):
    return checksums(observations) % 5


def controls(observations):
    dither = checksums(observations) % 1000 / 1000 - 0.5
    ego = observations[:, 0]
    return np.stack([0.3 * dither, 0.05 * dither - 0.5 * ego[:, 2] - 0.4 * ego[:, 4]], axis=1)


def counting(observations):
    with open("calls.txt", "a") as calls:
        print(len(observations), len({table.tobytes() for table in observations}), file=calls)
    return np.zeros((len(observations), 2))


def faulty(observations):
    speeds_mps = np.round(20 * observations[:, 0, 3])
    if 13 in speeds_mps:
        raise ValueError("unlucky")
    if 14 in speeds_mps:
        sys.exit(3)
    if 15 in speeds_mps:
        return np.zeros(3)
    return np.where(speeds_mps[:, None] == 16, np.nan, np.zeros(2))


if __name__ == "__main__":
    serve(globals()[sys.argv[1]], **json.loads(sys.argv[2]))
