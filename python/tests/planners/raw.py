"""Speaks the protocol without the package, and misbehaves as its argument says when at 13 m/s."""

import json
import os
import subprocess
import sys
import time

FAULT = sys.argv[1]


def say(**message):
    print(json.dumps(message), flush=True)


def hang():
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    with open("hanging", "a") as note:
        print(os.getpid(), helper.pid, file=note)
    time.sleep(600)


FAULTS = {
    "crash": lambda: os._exit(7),
    "signal": lambda: os.kill(os.getpid(), 9),
    "hang": hang,
    "hang-once": lambda: os.path.exists("hanging") or hang(),
    "print": lambda: print("debugging"),
    "bytes": lambda: os.write(1, b"\xff\x1b[2J\n"),
    "flood": lambda: print("x" * (20 << 20), end=""),
    "noise": lambda: (print("chatter\n" * 100_000, "last words", file=sys.stderr), os._exit(1)),
    "stale": lambda: say(type="trajectory", cycle=0, points=[[0, 0, 0, 0]]),
    "typo": lambda: say(type="trajectory", cycle=3, pionts=[]),
    "error": lambda: (say(type="error", message="no way"), True),
    "empty": lambda: (say(type="trajectory", cycle=3, points=[]), True),
}

print("a library's banner")
say(type="hello", protocol=1)
for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "reset":
        speed = request["task"]["desired_speed_mps"]
        print(f"driving at {speed}", file=sys.stderr)
        with open("resets", "a") as resets:
            print(os.getpid(), file=resets)
        say(type="ready")
        continue
    if speed == 13 and request["cycle"] == 3:
        print("last words", file=sys.stderr)
        if FAULTS[FAULT]() == (None, True):
            continue
    points = [[t, request["ego"]["s_m"] + speed * t, 0, speed] for t in range(4)]
    say(type="trajectory", cycle=request["cycle"], points=points)
    if FAULT == "leave" and request["cycle"] == 9:
        break
