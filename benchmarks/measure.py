"""Timing a whole process, as a user would see it."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    output: str

    @property
    def json(self) -> dict:
        return json.loads(self.output)


def measure(*command: str) -> Measured:
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed: {output}")
    return Measured(time.perf_counter() - started, usage.ru_maxrss / 1024, output)


def noisydup(line: str) -> Measured:
    return measure(sys.executable, "-m", "noisydup", *line.split(), "--json")
