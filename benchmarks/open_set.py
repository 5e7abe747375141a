"""Print, in Markdown, how well curves of no known class are told from genuine ones.

Each task leaves one class out of training, and its test curves are the unknown ones. The curves of
a problem are pooled and split at random, with the archive's class counts.
"""

import argparse
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from outlier_peers import ddsimca_distances
from outlier_tasks import print_table, spoil
from problems import Split, resamples
from scipy.stats import chi2
from sklearn.metrics import roc_auc_score

import fdepth as fd

PROBLEMS = (
    "ACSF1",
    "Adiac",
    "BasicMotions",
    "Car",
    "CinCECGTorso",
    "ECG5000",
    "EOGHorizontalSignal",
    "FaceFour",
    "Fish",
    "JapaneseVowels",
    "OSULeaf",
    "PickupGestureWiimoteZ",
)
# The check's constants were chosen on these, and on Epilepsy, Libras and RacketSports.
TUNING = (
    "ArrowHead",
    "BME",
    "Beef",
    "CBF",
    "ChlorineConcentration",
    "CricketX",
    "DiatomSizeReduction",
    "DistalPhalanxTW",
    "DodgerLoopDay",
    "FacesUCR",
    "GesturePebbleZ1",
)
CLASSIFIERS = {"ensemble": fd.LSEnsembleClassifier, "LS": fd.LSClassifier}
_COMPONENTS = (2, 5, 10)  # of DD-SIMCA
_MOST_GENUINE, _MOST_UNKNOWN, _N_SPOILED = 200, 100, 40
_FINISHED_SHARE = 0.7


def tasks(name: str, count: int, folder: Path | None) -> Iterator[Split]:
    """Training curves and labels, genuine test curves, and those of the class left out."""
    rng = np.random.default_rng(0)
    for number, (X, y, X_test, y_test) in enumerate(resamples(name, count, folder)):
        if number == 0:
            left_out = np.resize(rng.permutation(np.unique(y)), count)
        known, order = y != left_out[number], rng.permutation(len(y_test))
        is_unknown = y_test[order] == left_out[number]
        genuine, unknown = order[~is_unknown][:_MOST_GENUINE], order[is_unknown][:_MOST_UNKNOWN]
        yield X[known], y[known], X_test[genuine], X_test[unknown]


def damaged(genuine: np.ndarray, is_ragged: bool) -> dict[str, np.ndarray]:
    """Genuine curves with a fault in their first channel, and those that are only unfinished."""
    rng, curves = np.random.default_rng(0), np.atleast_3d(genuine[:_N_SPOILED])
    first, lengths = curves[..., 0], (~np.isnan(curves[..., 0])).sum(axis=1, keepdims=True)
    places = np.arange(first.shape[1])
    faults = {
        "offset": spoil(first, "offset", 1, rng)[0],
        "flat": 0 * first + np.nanmean(first, axis=1, keepdims=True),
        "spiked": first + 20 * np.nanstd(first) * (places == rng.integers(lengths)),
    }
    found = {fault: np.dstack([values, curves[..., 1:]]) for fault, values in faults.items()}
    if not is_ragged:  # where lengths differ, a short curve is not known to be unfinished
        is_read = places[:, None] < _FINISHED_SHARE * len(places)
        found["unfinished"] = np.where(is_read, np.atleast_3d(genuine), np.nan)
    return {fault: values.reshape(-1, *genuine.shape[1:]) for fault, values in found.items()}


def as_table(curves: np.ndarray) -> np.ndarray:
    """The channels side by side, with each curve's last reading in place of its padding."""
    curves = np.atleast_3d(curves)
    places = np.where(np.isnan(curves), 0, np.arange(curves.shape[1])[:, None])
    curves = np.take_along_axis(curves, np.maximum.accumulate(places, axis=1), axis=1)
    return np.nan_to_num(curves).reshape(len(curves), -1)


def ddsimca_aucs(problem: list[Split]) -> dict[str, float]:
    """A model of each class of four or more curves. The one that accepts a curve best counts."""
    pairs, owners = [], []
    for number, (X, y, genuine, unknown) in enumerate(problem):
        classes, counts = np.unique(y, return_counts=True)
        for own in (X[y == label] for label in classes[counts >= 4]):
            pairs.append((as_table(own), as_table(np.vstack([own, genuine, unknown]))))
            owners.append(number)
    least = dict.fromkeys(owners, np.inf)
    found = ddsimca_distances(pairs, _COMPONENTS)
    for number, (own, _), distances in zip(owners, pairs, found, strict=True):
        # Each model takes its distances to be chi-squared, with degrees of freedom of its own.
        limits = chi2.ppf(0.95, distances[:, : len(own)].mean(axis=1, keepdims=True))
        least[number] = np.minimum(least[number], distances[:, len(own) :] / limits)
    aucs = [[auc(row, len(problem[number][2])) for row in rows] for number, rows in least.items()]
    return {f"DD-SIMCA {k}": value for k, value in zip(_COMPONENTS, np.mean(aucs, 0), strict=True)}


def auc(strangeness: np.ndarray, n_genuine: int) -> float:
    """The chance that an unknown curve is the stranger of two. The genuine ones come first."""
    return float(roc_auc_score(np.arange(len(strangeness)) >= n_genuine, strangeness))


def measure(task: Split, classifier: str) -> tuple[dict[str, float], dict[str, float]]:
    """The AUC of each method, and the share of each kind of curves that is called unknown."""
    X, y, genuine, unknown = task
    model = fd.OpenSetClassifier(CLASSIFIERS[classifier](), random_state=0).fit(X, y)
    both, n = np.vstack([genuine, unknown]), len(genuine)
    p_values = model.p_values(both)
    aucs = {"p-value": auc(-p_values, n)}
    if classifier == "ensemble":
        pooled = model.classifier_.depth_space(both, pooled=True)
        aucs["pooled depth"] = auc(-pooled.max("label").to_numpy(), n)
    aucs["greatest probability"] = auc(-model.predict_proba(both).max(axis=1), n)
    is_unknown = model.is_unknown(both)
    shares = {"genuine": is_unknown[:n].mean(), "left-out class": is_unknown[n:].mean()}
    for fault, curves in damaged(genuine, np.isnan(X[:, -1]).mean() > 0.5).items():
        shares[fault] = model.is_unknown(curves).mean()
    return aucs, shares


def means(rows: list[dict[str, float]]) -> dict[str, float]:
    keys = dict.fromkeys(key for row in rows for key in row)
    return {key: float(np.mean([row[key] for row in rows if key in row])) for key in keys}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=PROBLEMS)
    parser.add_argument("--tuning", action="store_true", help="run the problems used for tuning")
    parser.add_argument("--tasks", type=int, default=6, help="for each problem")
    parser.add_argument("--classifier", choices=CLASSIFIERS, default="ensemble")
    parser.add_argument("--folder", type=Path, help="further problems, in the archives' layout")
    parser.add_argument("--no-peer", action="store_true", help="leave out DD-SIMCA")
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)  # of the faults that the curves are given
    aucs, shares = {}, {}
    for name in TUNING if options.tuning else options.problems:
        problem = list(tasks(name, options.tasks, options.folder))
        results = [measure(task, options.classifier) for task in problem]
        aucs[name], shares[name] = (means(list(part)) for part in zip(*results, strict=True))
        aucs[name] |= {} if options.no_peer else ddsimca_aucs(problem)
        print(name, "is done", file=sys.stderr)
    for title, table in (("AUC", aucs), ("called unknown at 0.05", shares)):
        table["mean"] = means(list(table.values()))
        rows = {
            name: [row.get(key, np.nan) for key in table["mean"]] for name, row in table.items()
        }
        print_table(title, "problem", table["mean"], rows)


if __name__ == "__main__":
    main()
