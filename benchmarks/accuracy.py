"""Print errors and times on archive problems beside MiniRocket's and published ones, in Markdown.

By default these are the 42 UCR problems with published errors. --folder takes any others, with
several channels or unequal lengths too, in the layout in which the UCR and UEA archives unpack.

The UCR problems and a virtual environment for aeon, which pins its own dependencies, are kept in
the folder named by FDEPTH_BENCHMARK_CACHE (by default build/benchmarks) and fetched when missing.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from outlier_peers import peer_python
from problems import (
    AEON,
    BUNDLED,
    MULTICHANNEL,
    UNEQUAL,
    Split,
    clock_for,
    measure,
    problems_in,
    resamples,
    splits,
)

import fdepth

MODELS = {
    "ensemble": fdepth.LSEnsembleClassifier,
    "quick": partial(
        fdepth.LSEnsembleClassifier, spaces=("ls", "quantile", "spectrum"), trim=False
    ),
    "LS": fdepth.LSClassifier,
    "componentwise": fdepth.ComponentwiseClassifier,
}
METHODS = (*MODELS, "MiniRocket")
PUBLISHED = {"MiniRocket": "MiniROCKET", "MR-Hydra": "MR-Hydra", "HC2": "HC2"}
PUBLISHED_TABLE = pd.read_csv(Path(__file__).parent / "reference/published_errors.csv", index_col=0)
SUITES = {
    "unequal": UNEQUAL,
    "multichannel": MULTICHANNEL,
    "smaller": PUBLISHED_TABLE.index.drop(["Crop", "ElectricDevices", "FordA", "FordB"]),
}
WARM_UP = ("Chinatown", "CBF", "JapaneseVowels")  # run first, untimed, to compile everything

Result = tuple[float, float]  # error, seconds


def for_minirocket(X: Any) -> Any:
    """The values as (n, channels, T). It takes no NaN, so unequal curves are stretched."""
    values = X.data_matrix if hasattr(X, "data_matrix") else np.atleast_3d(X)
    if np.isnan(values).any():
        values = fdepth.TimeNormalizer(values.shape[1]).fit_transform(values).data_matrix
    return np.ascontiguousarray(values.transpose(0, 2, 1))


def run_minirocket(problems: Iterable[Iterable[Split]], threads: int) -> list[Result]:
    """MiniRocket gets each curve's values, as it has no use for their arguments."""
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for i, problem in enumerate(problems):
            paths.append(Path(folder, f"{i}.npz"))
            arrays = [
                np.array(part.tolist()) if place % 2 else for_minirocket(part)
                for split in problem
                for place, part in enumerate(split)
            ]
            np.savez(paths[-1], *arrays)
        limits = {f"{pool}_NUM_THREADS": str(threads) for pool in ("OMP", "OPENBLAS", "NUMBA")}
        output = subprocess.check_output(
            [peer_python(AEON), Path(__file__).with_name("minirocket.py"), str(threads), *paths],
            env=os.environ | limits,
        )
    return json.loads(output.splitlines()[-1])


def run(method: str, problems: Iterable[Iterable[Split]], threads: int) -> list[Result]:
    """One method's result on each problem."""
    print(f"Running {method}", file=sys.stderr)
    problems = chain(map(splits, WARM_UP), problems)
    if method == "MiniRocket":
        return run_minirocket(problems, threads)[len(WARM_UP) :]
    model, clock = MODELS[method](random_state=0, n_jobs=threads), clock_for(threads)
    return [measure(model, problem, clock) for problem in problems][len(WARM_UP) :]


def markdown(names: list[str], results: dict[str, list[Result]], published: pd.DataFrame) -> str:
    """A row per problem, and a last one with the mean error and the total time."""
    rows = [["problem"], ["---"], *([name] for name in names), ["**mean error, total time**"]]

    def add(title: str, values: Any, last: float, digits: int) -> None:
        cells = [
            title,
            "---:",
            *(f"{value:.{digits}f}" for value in values),
            f"**{last:.{digits}f}**",
        ]
        for row, cell in zip(rows, cells, strict=True):
            row.append(cell)

    for method, column in results.items():
        errors, seconds = np.transpose(column)
        add(method, errors, errors.mean(), 3)
        add("s", seconds, seconds.sum(), 1)
    if set(names) <= set(published.index):
        for method, errors in published.loc[names].items():
            add(f"{method}, published", errors, errors.mean(), 3)
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def published_errors(resampled: bool) -> pd.DataFrame:
    """Errors from Middlehurst, Schäfer and Bagnall (2024), on the archive's or 30 random splits."""
    suffix = "_30_resamples" if resampled else ""
    return pd.DataFrame({name: PUBLISHED_TABLE[key + suffix] for name, key in PUBLISHED.items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--problems", nargs="+", metavar="NAME", help=f"problems, or {' or '.join(SUITES)}"
    )
    parser.add_argument("--folder", type=Path, help="holds NAME/NAME_TRAIN.ts or .tsv, and _TEST")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["ensemble", "MiniRocket"])
    parser.add_argument(
        "--resamples", type=int, metavar="N", help="N random splits of each problem"
    )
    parser.add_argument("--threads", type=int, help="for every method; by default all cores")
    options = parser.parse_args()

    published = published_errors(bool(options.resamples))
    folder = options.folder
    if folder is not None and not (folder.is_dir() and problems_in(folder)):
        parser.error(f"{folder} holds no NAME/NAME_TRAIN.ts or NAME/NAME_TRAIN.tsv")
    asked = options.problems or (published.index if folder is None else problems_in(folder))
    names = [name for word in asked for name in SUITES.get(word, [word])]
    if options.resamples is not None and (options.resamples < 1 or set(names) & set(BUNDLED)):
        parser.error("--resamples takes a positive number, and only the archives' problems")
    load = partial(resamples, count=options.resamples) if options.resamples else splits
    load = partial(load, folder=folder)
    threads = options.threads or joblib.cpu_count()
    results = {method: run(method, map(load, names), threads) for method in options.methods}
    print(f"Test error, and seconds for fit and predict on {threads} thread(s).\n")
    print(markdown(names, results, published))


if __name__ == "__main__":
    main()
