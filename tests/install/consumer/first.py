"""A user's script, run where only the package and NumPy are installed."""

from importlib.metadata import files

import nonsmooth

installed = {path.name for path in files("nonsmooth") or []}
assert {"py.typed", "THIRD-PARTY.txt", "LICENSE-MIT"} <= installed
result = nonsmooth.least_squares(lambda x: [abs(x[0]) + x[1] - 3, x[0] - x[1] - 1], [0.5, 0])
print(result.success, result.x.round(6))
