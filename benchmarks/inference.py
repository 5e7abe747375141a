"""Coverage of prediction bands, and size, power and time of the test between classes.

python benchmarks/inference.py [coverage] [tests] [time] [--repeats N]
"""

import argparse
import time

import numpy as np
import pandas as pd
from skfda import FDataGrid
from skfda.inference.anova import oneway_anova

import fdepth as fd

GRID = np.linspace(0, 1, 50)
SMOOTHER = np.exp(-(((GRID[:, None] - np.linspace(-0.3, 1.3, 40)) / 0.12) ** 2))
SMOOTHER /= np.linalg.norm(SMOOTHER, axis=1, keepdims=True)
PEAK = np.exp(-(((GRID - 0.2) / 0.03) ** 2))


def smooth(rng, n):
    return rng.normal(size=(n, 40)) @ SMOOTHER.T


def rough(rng, n):
    return rng.normal(size=(n, len(GRID)))


def heavy(rng, n):
    return smooth(rng, n) / np.sqrt(rng.chisquare(3, (n, 1)) / 3)


def skewed(rng, n):
    return np.exp(0.7 * smooth(rng, n))


def fanning(rng, n):
    return smooth(rng, n) * (0.2 + 2 * GRID)


def three_channels(rng, n):
    return np.dstack([smooth(rng, n), 100 * heavy(rng, n), skewed(rng, n)])


def covered(band, X):
    inside = (band["lower"].to_numpy() <= X) & (band["upper"].to_numpy() >= X)
    return inside.reshape(len(X), -1).all(axis=1).mean()


def coverage(repeats):
    """The share of new curves wholly within the 90% bands of 60 curves."""
    rows = {}
    for draw in (smooth, rough, heavy, skewed, three_channels):
        rng, shares = np.random.default_rng(0), []
        for _ in range(repeats):
            X, new = draw(rng, 60), draw(rng, 500)
            bands = fd.prediction_band(X, random_state=rng), fd.central_band(X, 0.9)
            shares.append([covered(band, new) for band in bands])
        ours, central = np.transpose(shares)
        rows[draw.__name__] = ours.mean(), *np.quantile(ours, [0.05, 0.95]), central.mean()
    return pd.DataFrame(rows, ["prediction_band", "its 5%", "its 95%", "central_band"]).T


def classes(draw, sizes=(30, 30), shift=0.0, spread=1.0):
    """Classes of which the first is shifted by a curve, and scaled."""

    def problem(rng):
        y = np.repeat(np.arange(len(sizes)), sizes)
        X = draw(rng, len(y))
        X[y == 0] = spread * X[y == 0] + shift
        return X, y, None

    problem.is_alike = np.abs(np.broadcast_to(shift, GRID.shape)) < 1e-3
    return problem


def subjects(is_paired, shift=0.0):
    """16 subjects with 4 curves each, whose classes differ within or between them."""

    def problem(rng):
        groups = np.arange(64) // 4
        y = (np.arange(64) if is_paired else groups) % 2
        return smooth(rng, 16)[groups] + 0.5 * smooth(rng, 64) + shift * y[:, None], y, groups

    problem.is_alike = np.full(len(GRID), shift == 0)
    return problem


PROBLEMS = {
    "alike: smooth": classes(smooth),
    "alike: rough": classes(rough),
    "alike: heavy tails": classes(heavy),
    "alike: skewed, 4 classes": classes(skewed, (10, 15, 15, 20)),
    "alike: 4 curves a subject": subjects(False),
    "equal means: 15 curves twice as spread as 45": classes(smooth, (15, 45), spread=2),
    "shift of 0.5: smooth": classes(smooth, shift=0.5),
    "shift of 0.3: rough": classes(rough, shift=0.3),
    "peak of 1.2: smooth": classes(smooth, shift=1.2 * PEAK),
    "peak of 1.2: rough": classes(rough, shift=1.2 * PEAK),
    "peak of 0.7 where the spread is small": classes(fanning, shift=0.7 * PEAK),
    "shift of 0.3 within subjects": subjects(True, 0.3),
}


def anova(X, y, count, seed):
    """scikit-fda's test, in the form that allows unequal covariances."""
    samples = [FDataGrid(X[y == label], np.linspace(0, 1, X.shape[1])) for label in np.unique(y)]
    return oneway_anova(*samples, n_reps=count, random_state=seed, equal_var=False)[1]


def tests(repeats):
    """How often each test rejects at 5%, and ours marks an argument where the means are equal."""
    rows = {}
    for name, problem in PROBLEMS.items():
        rng, outcomes = np.random.default_rng(0), []
        for seed in range(repeats):
            X, y, groups = problem(rng)
            ours = fd.compare_classes(X, y, groups=groups, n_permutations=199, random_state=seed)
            is_wrong = ours["differs"].to_numpy()[problem.is_alike].any()
            outcomes.append([ours["p_value"] <= 0.05, is_wrong, anova(X, y, 199, seed) < 0.05])
        rows[name] = np.mean(outcomes, axis=0)
    return pd.DataFrame(rows, ["compare_classes", "a wrong mark", "oneway_anova"]).T


def seconds(_):
    """Processor time for 200 curves of 200 points, with 2,000 permutations or simulations."""
    X, y = np.random.default_rng(0).normal(size=(200, 200)).cumsum(axis=1), np.arange(200) % 2
    tasks = {
        "compare_classes": lambda: fd.compare_classes(X, y),
        "oneway_anova": lambda: anova(X, y, 2000, 0),
        "central_band": lambda: fd.central_band(X),
        "prediction_band": lambda: fd.prediction_band(X),
    }
    times = {}
    for name, task in tasks.items():
        task()  # loads the kernels
        start = time.process_time()
        task()
        times[name] = time.process_time() - start
    return pd.Series(times)


if __name__ == "__main__":
    PARTS = {"coverage": coverage, "tests": tests, "time": seconds}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--repeats", type=int, default=400)
    options = parser.parse_args()
    for part in options.parts:
        print(PARTS[part].__doc__, PARTS[part](options.repeats).round(3).to_string(), sep="\n")
