"""A short cut for the commonest two messages. The program's `packed.rs` has the other end."""

from __future__ import annotations

import struct
from typing import Any

VERSION = 1
MARK = b"#packed "

_HEAD = struct.Struct("<qd q16d")
_OTHER = struct.Struct("<qq11d16s")


def read_plan(body: bytes) -> dict[str, Any]:
    """The `plan` message as JSON would give it, but for `in_force`, which has not changed.

    The fields are spelled out, as that is twice as quick as zipping them with their names.
    """
    head = _HEAD.unpack_from(body)
    ego = {
        "lane": head[2],
        "s_m": head[3],
        "d_m": head[4],
        "s_dot_mps": head[5],
        "d_dot_mps": head[6],
        "x_m": head[7],
        "y_m": head[8],
        "heading_rad": head[9],
        "relative_heading_rad": head[10],
        "accel_mps2": head[11],
        "speed_mps": head[12],
        "lateral_speed_mps": head[13],
        "lateral_accel_mps2": head[14],
        "yaw_rate_radps": head[15],
        "steer_rad": head[16],
        "path_slope": head[17],
        "path_bend_per_m": head[18],
    }
    others = [
        {
            "id": other[0],
            "lane": other[1] if other[1] >= 0 else None,
            "s_m": other[2],
            "d_m": other[3],
            "s_dot_mps": other[4],
            "d_dot_mps": other[5],
            "x_m": other[6],
            "y_m": other[7],
            "heading_rad": other[8],
            "relative_heading_rad": other[9],
            "accel_mps2": other[10],
            "length_m": other[11],
            "width_m": other[12],
            "kind": other[13].rstrip().decode(),
        }
        for other in _OTHER.iter_unpack(body[_HEAD.size :])
    ]
    return {"type": "plan", "cycle": head[0], "time_s": head[1], "ego": ego, "others": others}


def write_trajectory(cycle: int, is_world: bool, numbers: list[float]) -> bytes:
    body = struct.pack(f"<qq{len(numbers)}d", cycle, is_world, *numbers)
    return b"%b%d\n%b" % (MARK, len(body), body)
