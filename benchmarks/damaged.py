"""Print, in Markdown, how the ensemble does on test curves that are damaged or unfinished."""

import argparse
import warnings
from typing import Any

import numpy as np
from outlier_tasks import print_table
from problems import Split, load_ucr
from spoiled import PROBLEMS, spoiled_split

import fdepth as fd

_SPIKE = 20  # standard deviations of the training values
_MISSING_SHARES = (0.3, 0.6)
_COLUMNS = ("error", "error, `repair=False`", "overconfidence", "overconfidence, `repair=False`")


def scores(model: Any, X: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """The error, and by how much the mean greatest probability exceeds the accuracy."""
    probabilities = model.predict_proba(X)
    accuracy = np.mean(model.classes_[probabilities.argmax(axis=1)] == y)
    return 1 - accuracy, probabilities.max(axis=1).mean() - accuracy


def run(split: Split, threads: int) -> dict[str, Any]:
    X, y, X_test, y_test = split
    rng, size = np.random.default_rng(0), X.shape[1]

    def fit(curves: np.ndarray) -> list[Any]:
        models = (fd.LSEnsembleClassifier(0, repair=r, n_jobs=threads) for r in (True, False))
        return [model.fit(curves, y) for model in models]

    def row(models: list[Any], curves: np.ndarray) -> Any:
        return np.transpose([scores(model, curves, y_test) for model in models]).ravel()

    models = fit(X)
    struck = rng.integers(0, size, (len(X_test), 1)) == np.arange(size)
    spikes = _SPIKE * X.std() * rng.choice([-1, 1], (len(X_test), 1))
    rows = {
        "clean": row(models, X_test),
        "one spike": row(models, X_test + spikes * struck),
        "one −999": row(models, np.where(struck, -999.0, X_test)),
    }
    for share in _MISSING_SHARES:
        end = int((1 - share) * size)
        cut = np.where(np.arange(size) < end, X_test, np.nan)
        rows[f"last {share:.0%} missing"] = row(models, cut)
        rows[f"refitted to the first {1 - share:.0%}"] = row(fit(X[:, :end]), X_test[:, :end])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", nargs="+", default=PROBLEMS)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)  # they say that the curves are damaged
    splits = [spoiled_split(load_ucr(name), "clean", 0) for name in options.problems]
    results = [run(split, options.threads) for split in splits]
    rows = {case: np.mean([found[case] for found in results], axis=0) for case in results[0]}
    print_table(f"Means over {len(splits)} UCR problems.", "test curves", _COLUMNS, rows)


if __name__ == "__main__":
    main()
