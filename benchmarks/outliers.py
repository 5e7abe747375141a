"""Print, in Markdown, how well outlying curves are ranked, and how often clean data are flagged."""

import argparse
from collections.abc import Callable, Sequence

import numpy as np
from outlier_peers import ddsimca_distances
from outlier_tasks import (
    GRID,
    KINDS,
    Task,
    clean_curves,
    one_class_tasks,
    print_table,
    real_tasks,
    simulated_task,
)
from skfda import FDataGrid
from skfda.exploratory import outliers as skfda_outliers
from skfda.exploratory.depth import ModifiedBandDepth
from sklearn.ensemble import IsolationForest
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import LocalOutlierFactor, NearestNeighbors

import fdepth as fd

# Problems that played no part in choosing the first five views.
PROBLEMS = (
    "BME",
    "BeetleFly",
    "BirdChicken",
    "Car",
    "ChlorineConcentration",
    "Computers",
    "CricketX",
    "DiatomSizeReduction",
    "ECG5000",
    "Earthquakes",
    "FaceFour",
    "FacesUCR",
)
# The packaged problems with complete curves and enough of them, which no other benchmark lists.
ONE_CLASS_PROBLEMS = (
    "ACSF1",
    "Adiac",
    "CinCECGTorso",
    "CricketY",
    "CricketZ",
    "Crop",
    "DistalPhalanxOutlineAgeGroup",
    "DistalPhalanxTW",
    "EOGHorizontalSignal",
    "EOGVerticalSignal",
    "EthanolLevel",
    "FaceAll",
    "FiftyWords",
    "FordA",
    "FordB",
    "FreezerRegularTrain",
)
FIVE_VIEWS = ("values", "slopes", "differences", "spectrum", "quantiles")
COMPONENTS = (1, 2, 3, 5, 10, 20)
RATES = (0.01, 0.05)
_N_TASKS, _N_TRAINING, _N_NEW = 8, 200, 500


def _magnitude_shape(X: np.ndarray) -> np.ndarray:
    detector = skfda_outliers.MSPlotOutlierDetector(random_state=0)
    detector.fit_predict(FDataGrid(X))
    return detector.cov_.mahalanobis(detector.points_)


# Each gives a score that is high for outliers. Of scikit-fda's detectors, which only flag, we take
# the number that they compare with a threshold, or for the boxplot the depth that orders it.
DETECTORS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "`MultiviewDepth`": lambda X: -fd.MultiviewDepth(0).fit_transform(X),
    "`LSDepth`": lambda X: -fd.LSDepth(random_state=0).fit_transform(X),
    "isolation forest": lambda X: -IsolationForest(random_state=0).fit(X).score_samples(X),
    "5 neighbours": lambda X: NearestNeighbors().fit(X).kneighbors()[0].mean(axis=1),
    "local outlier factor": lambda X: (
        -LocalOutlierFactor(min(20, len(X) - 1)).fit(X).negative_outlier_factor_
    ),
    "boxplot": lambda X: -ModifiedBandDepth()(FDataGrid(X)),
    "MS-plot": _magnitude_shape,
    "outliergram": lambda X: (
        skfda_outliers.OutliergramOutlierDetector().fit(FDataGrid(X)).distances_
    ),
}


def _mean_aucs(tasks: list[Task]) -> list[float]:
    return [
        float(np.mean([roc_auc_score(truth, score(X)) for X, truth in tasks]))
        for score in DETECTORS.values()
    ]


def detection() -> None:
    """The AUC: the chance that an outlier is ranked before an ordinary curve."""
    rng = np.random.default_rng(1)
    rows = {k: _mean_aucs([simulated_task(k, rng) for _ in range(_N_TASKS)]) for k in KINDS}
    real = {name: _mean_aucs(real_tasks(name, rng, _N_TASKS)) for name in PROBLEMS}
    rows["**simulated, mean**"] = list(np.mean(list(rows.values()), axis=0))
    rows |= real | {"**real, mean**": list(np.mean(list(real.values()), axis=0))}
    print_table(f"Mean AUC over {_N_TASKS} samples with 5% outliers.", "outliers", DETECTORS, rows)


# Each is fitted to good curves, and gives new ones a score that is high for outliers.
ONE_CLASS_MODELS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "`MultiviewDepth`": lambda X, new: -fd.MultiviewDepth(0).fit(X).transform(new),
    "five views": lambda X, new: -fd.MultiviewDepth(0, views=FIVE_VIEWS).fit(X).transform(new),
    "nearest neighbour": lambda X, new: NearestNeighbors().fit(X).kneighbors(new, 1)[0][:, 0],
    "isolation forest": lambda X, new: -IsolationForest(random_state=0).fit(X).score_samples(new),
}


def one_class(problems: Sequence[str]) -> None:
    """The AUC with which a fit to one class tells the other classes from it."""
    ours, theirs = [], []
    for name in problems:
        tasks = one_class_tasks(name)
        models = ONE_CLASS_MODELS.values()
        aucs = [
            [roc_auc_score(truth, model(X, new)) for model in models] for X, new, truth in tasks
        ]
        ours.append(np.mean(aucs, axis=0))
        pairs = zip(tasks, ddsimca_distances((task[:2] for task in tasks), COMPONENTS), strict=True)
        aucs = [[roc_auc_score(task[2], row) for row in distances] for task, distances in pairs]
        theirs.append(np.mean(aucs, axis=0))
    best = np.mean(theirs, axis=0).argmax()
    table = np.column_stack([ours, np.array(theirs)[:, best]])
    title = (
        "Mean AUC of a fit to up to 60 curves of one class. DD-SIMCA has up to "
        f"{COMPONENTS[best]} components, which serves it best among {COMPONENTS}."
    )
    rows = dict(zip(problems, table, strict=True)) | {"**mean**": table.mean(axis=0)}
    print_table(title, "problem", [*ONE_CLASS_MODELS, "DD-SIMCA"], rows)


def _clean(n: int, are_curves: bool, is_heavy: bool, rng: np.random.Generator) -> np.ndarray:
    """Normal data, or their multivariate t version with three degrees of freedom."""
    mean = 2 * np.sin(4 * np.pi * GRID) if are_curves else 0
    X = clean_curves(n, rng) if are_curves else rng.normal(size=(n, 5))
    return mean + (X - mean) / np.sqrt(rng.chisquare(3, (n, 1)) / 3) if is_heavy else X


def false_alarms(n_repeats: int) -> None:
    """How often `false_alarm` flags new clean rows and planted outliers, and trims nothing."""
    depths = {
        "curves, multiview": fd.MultiviewDepth(),
        "curves, LS": fd.LSDepth(),
        **{f"points, {name}": name for name in ("projection", "halfspace", "local_spatial")},
    }
    samples = {"normal": (False, 0), "heavy-tailed": (True, 0), "with outliers": (False, 10)}
    rows, untrimmed = {}, {}
    for name, depth in depths.items():
        rng, are_curves = np.random.default_rng(1), name.startswith("curves")
        row, is_empty = [], []
        for is_heavy, n_outliers in samples.values():
            shares, found = [], []
            for seed in range(n_repeats):
                X, new = (_clean(n, are_curves, is_heavy, rng) for n in (_N_TRAINING, _N_NEW))
                X[:n_outliers] += 4
                detector = fd.DepthOutlierDetector(depth, false_alarm=RATES[0], random_state=seed)
                found.extend(detector.fit_predict(X)[:n_outliers] == -1)
                is_empty.append(len(detector.trimmed_) == 0)
                # A higher rate only moves the threshold along the same p-values.
                shares.append(np.mean(detector.p_values(new)[:, None] <= RATES, axis=0))
            row.extend(np.mean(shares, axis=0))
        rows[name] = [*row, np.mean(found)]
        untrimmed[name] = np.reshape(is_empty, (len(samples), -1)).mean(axis=1)
    columns = [f"{sample}, {rate}" for sample in samples for rate in RATES]
    title = (
        f"Share of new clean rows flagged, by training sample and false_alarm: mean of {n_repeats} "
        f"fits to {_N_TRAINING} rows. The outliers are 5% of the training rows, shifted by 4."
    )
    print_table(title, "depth", [*columns, f"outliers found at {RATES[0]}"], rows)
    print_table("Share of those fits whose trimmed_ is empty.", "depth", samples, untrimmed)


def main() -> None:
    tables = {
        "detection": detection,
        "one-class": lambda: one_class(options.problems),
        "false-alarms": lambda: false_alarms(options.repeats),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables, help="one of the tables")
    parser.add_argument("--repeats", type=int, default=50, help="fits for each rate")
    parser.add_argument(
        "--problems", nargs="+", default=ONE_CLASS_PROBLEMS, help="for the one-class task"
    )
    options = parser.parse_args()
    for name in [options.only] if options.only else tables:
        tables[name]()


if __name__ == "__main__":
    main()
