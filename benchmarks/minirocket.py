"""aeon's MiniRocketClassifier on saved splits. accuracy.py runs this in aeon's own environment."""

import json
import sys

import numpy as np
from aeon.classification.convolution_based import MiniRocketClassifier
from problems import clock_for, measure

if __name__ == "__main__":
    threads, *paths = sys.argv[1:]
    results = []
    for path in paths:
        with np.load(path) as saved:
            arrays = [saved[f"arr_{i}"] for i in range(len(saved))]
        saved_splits = [tuple(arrays[i : i + 4]) for i in range(0, len(arrays), 4)]
        model = MiniRocketClassifier(n_jobs=int(threads), random_state=0)
        results.append(measure(model, saved_splits, clock_for(int(threads))))
    print(json.dumps(results))
