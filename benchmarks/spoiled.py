"""Print, in Markdown, the test error of curve classifiers whose training curves are spoiled."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from accuracy import run_minirocket
from outlier_tasks import FAULTS, print_table, spoil
from problems import Split, load_ucr, measure

import fdepth as fd

PROBLEMS = (
    "ArrowHead",
    "BME",
    "Beef",
    "BeetleFly",
    "BirdChicken",
    "CBF",
    "Car",
    "Chinatown",
    "Coffee",
    "DiatomSizeReduction",
    "ECG200",
    "ECGFiveDays",
    "FaceFour",
    "FreezerSmallTrain",
)
# "removed" drops the curves that a fault would spoil: no trimming can do better than that.
CASES = ("clean", "removed", *FAULTS, "labels")
MODELS: dict[str, Callable[..., Any]] = {
    "ensemble": fd.LSEnsembleClassifier,
    "ensemble-plain": partial(fd.LSEnsembleClassifier, trim=False, repair=False),
    "ensemble-unrepaired": partial(fd.LSEnsembleClassifier, repair=False),
    "LS-mended": partial(fd.LSClassifier, trim=True, repair=True),
    "LS": fd.LSClassifier,
}
_SPOILED_SHARE, _MISLABELLED_SHARE = 0.125, 0.1
_MOST_TEST_CURVES = 200


def spoiled_split(split: Split, case: str, seed: int) -> Split:
    """A problem with one fault in its training part. A seed picks the same curves for any fault."""
    X, y, X_test, y_test = split
    rng = np.random.default_rng(seed)
    if case == "removed":
        kept = ~spoil(X, FAULTS[0], _SPOILED_SHARE, rng)[1]
        X, y = X[kept], y[kept]
    elif case == "labels":
        classes, codes = np.unique(y, return_inverse=True)
        wrong = rng.permutation(len(y)) < round(_MISLABELLED_SHARE * len(y))
        y = classes[(codes + wrong * rng.integers(1, len(classes), len(y))) % len(classes)]
    elif case != "clean":
        X = spoil(X, case, _SPOILED_SHARE, rng)[0]
    tested = np.random.default_rng(0).permutation(len(y_test))[:_MOST_TEST_CURVES]
    return X, y, X_test[tested], y_test[tested]


def mean_error(method: str, problems: list[list[Split]], threads: int) -> float:
    """One method's test error, averaged over the problems."""
    if method == "MiniRocket":
        results = run_minirocket(problems, threads)
    else:
        results = [measure(MODELS[method](random_state=0, n_jobs=threads), p) for p in problems]
    return float(np.mean([result[0] for result in results]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=[*MODELS, "MiniRocket"], default=[*MODELS])
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--repeats", type=int, default=1, help="draws of the spoiled curves")
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()

    originals, rows = [load_ucr(name) for name in PROBLEMS], {}
    for case in options.cases:
        print(f"Running {case}", file=sys.stderr)
        repeats = range(1 if case == "clean" else options.repeats)
        problems = [
            [spoiled_split(split, case, number + len(originals) * repeat) for repeat in repeats]
            for number, split in enumerate(originals)
        ]
        rows[case] = [mean_error(method, problems, options.threads) for method in options.methods]
    title = (
        f"Mean test error on {len(PROBLEMS)} UCR problems, with {_SPOILED_SHARE:.1%} of the "
        f"training curves spoiled or {_MISLABELLED_SHARE:.0%} of their labels wrong."
    )
    print_table(title, "training curves", options.methods, rows)


if __name__ == "__main__":
    main()
