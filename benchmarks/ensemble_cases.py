"""Print, in Markdown, how the ensemble does with idle channels, mixed sources and few curves.

It also ranks wrong labels, and meets a class that lies in one group.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from outlier_tasks import print_table
from problems import MULTICHANNEL, Split, load_ucr, measure, problems_in, resamples
from sklearn.metrics import roc_auc_score

import fdepth as fd

SMALL = ["ArrowHead", "BME", "Beef", "BeetleFly", "BirdChicken", "CBF", "Chinatown", "Coffee"]
SMALL += ["DiatomSizeReduction", "ECGFiveDays", "FaceFour", "FreezerSmallTrain"]
MIDDLING = ("ECG200", "Fish", "GunPoint", "ItalyPowerDemand", "FacesUCR", "OSULeaf")
_N_IDLE, _N_DRAWS, _MOST_TESTED = 60, 5, 300


def ensemble(seed: int = 0) -> Any:
    return fd.LSEnsembleClassifier(random_state=seed)


def with_idle(split: Split, walks: bool) -> Split:
    rng = np.random.default_rng(0)

    def widened(X: Any) -> Any:
        X = np.atleast_3d(X)
        noise = rng.normal(size=(*X.shape[:2], _N_IDLE))
        idle = np.where(np.isnan(X[..., :1]), np.nan, noise.cumsum(axis=1) if walks else noise)
        return np.concatenate([X, idle], axis=2)

    return widened(split[0]), split[1], widened(split[2]), split[3]


def idle_channels(folder: Path | None) -> None:
    rows = {}
    for name in [*MULTICHANNEL, *(problems_in(folder) if folder else [])]:
        split = load_ucr(name, folder)
        cases = split, with_idle(split, True), with_idle(split, False)
        rows[name] = [measure(ensemble(), [case])[0] for case in cases]
    title = f"Test error with {_N_IDLE} idle channels. Target: at most 0.02 more than without."
    print_table(title, "problem", ["without", "random walks", "white noise"], rows)


def pairs(relation: str) -> Iterator[Split]:
    """100 training curves, whose two channels tell the classes apart only together."""
    for seed in range(3):
        rng, y = np.random.default_rng(seed), np.arange(400) % 2
        shared, own = rng.normal(size=(2, 400, 64))
        sign = 2 * y[:, None] - 1
        if relation == "correlation":
            other = 0.5 * sign * shared + own
        elif relation == "difference":  # a faint trend under strong noise, which the first shows
            shared = shared.cumsum(axis=1)
            other = shared + 0.1 * own + 0.05 * sign * np.linspace(-1, 1, 64)
        else:  # the second leads or follows by three readings
            other = np.where(sign > 0, np.roll(shared, 3, 1), np.roll(shared, -3, 1)) + 0.3 * own
        X = np.stack([shared, other], axis=2)
        yield X[:100], y[:100], X[100:], y[100:]


def paired_channels() -> None:
    rows = {}
    for relation in ("correlation", "difference", "delay"):
        plain = list(pairs(relation))
        cases = plain, *([with_idle(split, walks) for split in plain] for walks in (True, False))
        rows[relation] = [measure(ensemble(), case)[0] for case in cases]
    title = f"Two channels that matter only together, and {_N_IDLE} idle ones."
    print_table(title, "the classes differ in", ["without", "random walks", "white noise"], rows)


def mixtures(n_sources: int) -> Iterator[Split]:
    """100 training curves of 128 points. A weak source is 0.6 times as strong in one class."""
    for seed in range(3):
        rng, y = np.random.default_rng(seed), np.arange(400) % 2
        sources = rng.normal(size=(400, 128, n_sources))
        sources[..., 0] *= 0.3 * np.where(y, 0.6, 1)[:, None]
        X = sources @ rng.normal(size=(n_sources, n_sources))
        yield X[:100], y[:100], X[100:], y[100:]


def mixed_sources() -> None:
    rows = {str(count): measure(ensemble(), mixtures(count))[:1] for count in (8, 64, 200)}
    title = "White sources, mixed at random. Target for 8: an error below 0.05."
    print_table(title, "channels", ["error"], rows)


def few_curves() -> None:
    rows = {}
    for n in (16, 18, 20):
        real, noise = [], []
        for seed, (X, _, X_test, _) in enumerate(resamples("ECG200", 6 * _N_DRAWS)):
            rng = np.random.default_rng([n, seed])
            y, white = rng.permutation(n) % 2, rng.normal(size=(n + 100, 50))
            real.append(ensemble(seed).fit(X[:n], y).predict_proba(X_test).max(axis=1))
            noise.append(ensemble(seed).fit(white[:n], y).predict_proba(white[n:]).max(axis=1))
        rows[str(n)] = [np.mean(real), np.mean(noise)]
    title = "The mean greatest probability, with labels that mean nothing. Target: below 0.58."
    print_table(title, "training curves", ["ECG200", "white noise"], rows)
    scores = []
    for name in SMALL:
        for X, y, X_test, y_test in resamples(name, _N_DRAWS):
            model = ensemble().fit(X, y)
            tested = np.random.default_rng(0).permutation(len(y_test))[:_MOST_TESTED]
            errors = model.predict_proba(X_test[tested]) - (y_test[tested, None] == model.classes_)
            scores.append((errors**2).sum(axis=1).mean())
    print(f"Brier score on {len(SMALL)} problems of 16 to 36 curves: {np.mean(scores):.4f}\n")


def wrong_labels() -> None:
    rows = {}
    for name in MIDDLING:
        X, y, *_ = load_ucr(name)
        classes, codes = np.unique(y, return_inverse=True)
        rng, areas = np.random.default_rng(0), []
        for _ in range(_N_DRAWS):
            wrong = rng.permutation(len(y)) < len(y) // 10
            given = (codes + wrong * rng.integers(1, len(classes), len(y))) % len(classes)
            own = ensemble().fit(X, given).held_out_proba_.to_numpy()[np.arange(len(y)), given]
            areas.append(roc_auc_score(wrong[~np.isnan(own)], -own[~np.isnan(own)]))
        rows[name] = [np.mean(areas)]
    rows["mean"] = [np.mean(list(rows.values()))]
    print_table("One label in ten is wrong; held_out_proba_ ranks them.", "problem", ["AUC"], rows)


def confined_class() -> None:
    """Two classes differ by a tilt, and a third by a rhythm of random phase."""
    times, y, recalls = np.arange(24), np.r_[np.arange(180) % 3, np.full(300, 2)], []
    groups = np.where(y == 2, -1, np.arange(len(y)) // 30)[:180]
    for seed in range(2 * _N_DRAWS):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(len(y), 24)) + np.outer(2 * (y == 1) - 1, times / 11.5 - 1)
        X += 1.5 * (y == 2)[:, None] * np.sin(2 * times + rng.uniform(0, 2 * np.pi, (len(y), 1)))
        fits = (ensemble().fit(X[:180], y[:180], given) for given in (None, groups))
        recalls.append([fit.score(X[180:], y[180:]) for fit in fits])
    rows = {"recall": np.mean(recalls, axis=0)}
    print_table("A class that lies in one group.", "", ["without groups", "with groups"], rows)


def main() -> None:
    cases = [
        idle_channels,
        paired_channels,
        mixed_sources,
        few_curves,
        wrong_labels,
        confined_class,
    ]
    named: dict[str, Any] = {case.__name__: case for case in cases}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=named, default=[*named])
    parser.add_argument("--folder", type=Path, help="more problems to add idle channels to")
    options = parser.parse_args()
    named["idle_channels"] = partial(idle_channels, options.folder)
    for name in options.cases:
        named[name]()


if __name__ == "__main__":
    main()
