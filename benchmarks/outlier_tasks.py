"""Samples of curves with known outliers, and ways to spoil a training sample."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from problems import load_ucr

Task = tuple[np.ndarray, np.ndarray]  # the curves, and which of them are outliers
OneClassTask = tuple[np.ndarray, np.ndarray, np.ndarray]  # good curves, and a task of new ones

GRID = np.linspace(0, 1, 100)
KINDS = ("shift", "spike", "step", "roughness", "ripple", "phase")
FAULTS = ("gain", "offset", "spikes", "sentinel", "drift", "noise")
_N_CURVES, _N_OUTLIERS = 200, 10
_FEWEST_GOOD, _MOST_GOOD, _MOST_NEW, _MOST_CLASSES = 8, 60, 150, 6


def _smooth_noise(n: int, rng: np.random.Generator) -> np.ndarray:
    """A Gaussian process of standard deviation 0.5, whose correlation fades over 0.15."""
    covariance = 0.25 * np.exp(-0.5 * ((GRID[:, None] - GRID) / 0.15) ** 2)
    root = np.linalg.cholesky(covariance + 1e-9 * np.eye(len(GRID)))
    return rng.normal(size=(n, len(GRID))) @ root.T


def clean_curves(n: int, rng: np.random.Generator) -> np.ndarray:
    """A sine wave of height 2, a smooth random part, and measurement errors of 0.1."""
    errors = 0.1 * rng.normal(size=(n, len(GRID)))
    return 2 * np.sin(4 * np.pi * GRID) + _smooth_noise(n, rng) + errors


def simulated_task(kind: str, rng: np.random.Generator) -> Task:
    """200 curves, of which the first 10 are outliers of one kind."""
    sign = rng.choice([-1, 1], size=(_N_OUTLIERS, 1))
    place = rng.uniform(0.1, 0.9, size=(_N_OUTLIERS, 1))
    change = {
        "shift": 2 * sign,
        "spike": 1.5 * sign * np.exp(-0.5 * ((GRID - place) / 0.01) ** 2),
        "step": 1.5 * sign * (place < GRID),
        "roughness": 0.15 * rng.normal(size=(_N_OUTLIERS, len(GRID))),
        "ripple": 0.15 * np.sin(2 * np.pi * 20 * (GRID + place)),
        "phase": 2 * np.sin(4 * np.pi * (GRID + 0.05 * sign)) - 2 * np.sin(4 * np.pi * GRID),
    }[kind]
    X = clean_curves(_N_CURVES, rng)
    X[:_N_OUTLIERS] += change
    return X, np.arange(_N_CURVES) < _N_OUTLIERS


def real_tasks(name: str, rng: np.random.Generator, n_tasks: int = 4) -> list[Task]:
    """Up to 190 curves of one class, and 5% from the others. The classes take turns."""
    X_train, y_train, X_test, y_test = load_ucr(name)
    X, y = np.vstack([X_train, X_test]), np.concatenate([y_train, y_test])
    classes, counts = np.unique(y, return_counts=True)
    tasks = []
    for label in np.resize(classes[counts >= 19], n_tasks):
        usual = rng.permutation(np.flatnonzero(y == label))[: _N_CURVES - _N_OUTLIERS]
        others = rng.permutation(np.flatnonzero(y != label))[: round(len(usual) / 19)]
        rows = np.concatenate([others, usual])
        tasks.append((X[rows], y[rows] != label))
    return tasks


def one_class_tasks(name: str) -> list[OneClassTask]:
    """Up to 60 training curves of one class, and test curves of that class and of the others.

    Up to six classes take a turn, of those with eight training curves and a test curve or more.
    """
    X_train, y_train, X_test, y_test = load_ucr(name)
    rng, (classes, counts) = np.random.default_rng(0), np.unique(y_train, return_counts=True)
    usable = classes[(counts >= _FEWEST_GOOD) & np.isin(classes, y_test)]
    tasks = []
    for label in rng.permutation(usable)[:_MOST_CLASSES]:
        good = rng.permutation(np.flatnonzero(y_train == label))[:_MOST_GOOD]
        sides = (np.flatnonzero(side) for side in (y_test == label, y_test != label))
        new = np.concatenate([rng.permutation(rows)[:_MOST_NEW] for rows in sides])
        tasks.append((X_train[good], X_test[new], y_test[new] != label))
    return tasks


def spoil(X: np.ndarray, fault: str, share: float, rng: np.random.Generator) -> Task:
    """A copy of the curves (n, T) in which a random `share` has the fault."""
    n, length = X.shape
    spoiled = rng.permutation(n) < round(share * n)
    rows, spread = X[spoiled], np.nanstd(X)

    def anywhere(count: int) -> np.ndarray:
        return rng.permuted(np.tile(np.arange(length) < count, (len(rows), 1)), axis=1)

    faults: dict[str, Callable[[], np.ndarray]] = {
        "gain": lambda: 20 * rows,
        "offset": lambda: rows + 10 * spread,
        "spikes": lambda: rows + 20 * spread * anywhere(3) * rng.choice([-1, 1], rows.shape),
        "sentinel": lambda: np.where(anywhere(max(1, length // 50)), -999.0, rows),
        "drift": lambda: rows + 10 * spread * np.linspace(0, 1, length),
        "noise": lambda: np.nanmean(X) + spread * rng.normal(size=rows.shape),
    }
    X = X.copy()
    X[spoiled] = faults[fault]()
    return X, spoiled


def print_table(
    title: str, corner: str, columns: Iterable[str], rows: Mapping[str, Iterable[float]]
) -> None:
    """Print numbers with three decimals as a Markdown table."""
    header = [corner, *columns]
    lines = [header, ["---"] + ["---:"] * (len(header) - 1)]
    lines += [[name, *(f"{value:.3f}" for value in row)] for name, row in rows.items()]
    print(title, "", *(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)
