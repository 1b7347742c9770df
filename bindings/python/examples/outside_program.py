"""Fits a program that is run through files, prints six digits, and sometimes fails or hangs.

Four runs go side by side, each in a folder of its own and with a time limit. With the path of a
journal as its argument, this script can be killed at any moment, and resumes when it is run again.
"""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import nonsmooth

#: It stands for a simulation: it reads a and b, and writes a exp(-b t) at ten times.
PROGRAM = [
    "awk",
    """{ if ($2 < 0) exit 1; while ($1 > 50) {}
         for (t = 0; t < 10; t++) printf "%.5e\\n", $1 * exp(-$2 * t) > "output.txt" }""",
    "input.txt",
]
SECONDS_A_RUN = 2
MEASURED: NDArray[np.float64] = 5 * np.exp(-0.3 * np.arange(10))


def misfit(x: NDArray[np.float64]) -> NDArray[np.float64]:
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "input.txt"), [x])
        subprocess.run(PROGRAM, cwd=folder, check=True, timeout=SECONDS_A_RUN)
        return np.loadtxt(Path(folder, "output.txt"), np.float64) - MEASURED


# Threads suffice, since each only waits for its program.
with ThreadPoolExecutor(4) as threads:
    result = nonsmooth.least_squares(
        misfit,
        [1.0, 1.0],
        algorithm="direct_search",
        workers=threads,
        undefined_on=(subprocess.CalledProcessError, subprocess.TimeoutExpired),
        journal=sys.argv[1] if sys.argv[1:] else None,
        max_evaluations=400,
    )
print(result)
print(f"{result.rounds} rounds, and {result.replayed} evaluations from the journal")
if not np.allclose(result.x, [5, 0.3], rtol=1e-3):
    raise SystemExit("the fit is wrong")
