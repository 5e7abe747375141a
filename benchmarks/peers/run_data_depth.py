"""Times one call of data-depth, in its own environment: python run_data_depth.py FOLDER CALL."""

import json
import os
import sys
import time

import numpy as np
from depth.model import DepthEucl

os.chdir(sys.argv[1])
method, options = json.loads(sys.argv[2])
sample, points = (np.loadtxt(name, delimiter=",") for name in ("X.csv", "Z.csv"))
# Its slowest case is timed on a part of the points, and the time scaled up.
part = options.pop("first_points", len(points))
seconds: list[float] = []
while len(seconds) < 5 and sum(seconds) < 5:
    start = time.perf_counter()
    depths = getattr(DepthEucl().load_dataset(sample), method)(points[:part], **options)
    seconds.append(time.perf_counter() - start)
np.savetxt("result.txt", np.append(min(seconds) * len(points) / part, depths))
