"""Print the ensemble's time against MiniRocket's, and its time for one curve, in Markdown.

Exits with 1 if a ratio misses its target. With --threads 1 the times are the processor's.
"""

import argparse
import sys

import joblib
import numpy as np
from accuracy import run
from outlier_tasks import print_table
from problems import Split, clock_for, load_ucr

import fdepth as fd

PROBLEMS = (
    "Chinatown",
    "Beef",
    "GunPoint",
    "ECG200",
    "OSULeaf",
    "Adiac",
    "ECG5000",
    "DistalPhalanxOutlineCorrect",
)
TARGET = 1.5
_N_SINGLES = 30


def large_part() -> Split:
    """The first 80 readings of 1,800 of ElectricDevices' training curves."""
    X, y, X_test, y_test = load_ucr("ElectricDevices")
    rows = np.random.default_rng(0).permutation(len(y))[:1800]
    return X[rows, :80], y[rows], X_test[::9, :80], y_test[::9]


def one_curve(split: Split, threads: int) -> float:
    """The median milliseconds for a prediction."""
    model = fd.LSEnsembleClassifier(0, n_jobs=threads).fit(*split[:2])
    clock, times = clock_for(threads), []
    for curve in split[2][:_N_SINGLES]:
        start = clock()
        model.predict(curve[None])
        times.append(clock() - start)
    return 1000 * float(np.median(times))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=joblib.cpu_count())
    parser.add_argument("--repeats", type=int, default=3, help="runs, of which the fastest counts")
    options = parser.parse_args()

    splits = {name: load_ucr(name) for name in PROBLEMS} | {"ElectricDevices, part": large_part()}
    problems = [[split] for split in splits.values()] * options.repeats
    ours, theirs = (
        np.reshape(run(method, problems, options.threads), (options.repeats, -1, 2))[..., 1].min(0)
        for method in ("ensemble", "MiniRocket")
    )
    rows, ratios = {}, ours / theirs
    for (name, split), *figures in zip(splits.items(), ours, theirs, ratios, strict=True):
        title = "{}, {} × {}".format(name, *split[0].shape)
        rows[title] = [*figures, one_curve(split, options.threads)]
    columns = ["ensemble, s", "MiniRocket, s", "ratio", "one curve, ms"]
    title = f"Fit and prediction on {options.threads} thread(s)."
    print_table(title, "problem, training curves × points", columns, rows)
    print(f"Ratio: median {np.median(ratios):.2f}, greatest {ratios.max():.2f}; target {TARGET}.")
    return int(ratios.max() > TARGET)


if __name__ == "__main__":
    sys.exit(main())
