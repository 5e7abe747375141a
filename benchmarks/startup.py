"""The time to import, to compile with an empty cache, to classify one curve, and to predict.

``python benchmarks/startup.py predict`` prints only the last table.
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import fdepth as fd

BARE_IMPORTS = "import sklearn, numba, xarray"
ROUNDS = 5


class Run(NamedTuple):
    seconds: float
    processor_seconds: float  # which other programs on the machine hardly change; 0 on Windows
    compiles: bool


def run(*arguments: str, cache: str | None = None) -> Run:
    """In a new Python."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    start, used = time.perf_counter(), processor_seconds()
    result = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True, check=True
    )
    return Run(
        time.perf_counter() - start, processor_seconds() - used, "compiling" in result.stderr
    )


def processor_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def time_first_runs() -> None:
    print("| what | time |\n| --- | ---: |")
    for name, arguments in [
        ("import fdepth", ("-c", "import fdepth")),
        ("fdepth --help", ("-m", "fdepth", "--help")),
    ]:
        print(f"| `{name}` | {min(run(*arguments).seconds for _ in range(5)):.2f} s |")
    for command in ("classify tecator", "classify tecator --method ensemble"):
        with tempfile.TemporaryDirectory() as cache:
            for which in ("empty cache", "second run"):
                seconds, _, compiles = run("-m", "fdepth", *command.split(), cache=cache)
                note = "compiles" if compiles else "compiles nothing"
                print(f"| `fdepth {command}`, {which} ({note}) | {seconds:.1f} s |")
    X, y = fd.datasets.load_tecator(return_X_y=True)
    model, curve = fd.LSClassifier(random_state=0).fit(X, y), X[0]
    seconds = min(timeit.repeat(lambda: model.predict(curve), number=100, repeat=5)) / 100
    print(f"| `LSClassifier.predict`, one tecator curve | {1000 * seconds:.2f} ms |")


def time_predict(folder: Path) -> None:
    """The commands take turns, so that a busy spell of the machine slows them all."""
    X, y = fd.datasets.load_tecator(return_X_y=True)
    table = pd.DataFrame(X.data_matrix[..., 0], columns=X.grid_points[0])
    train, new = str(folder / "train.csv"), str(folder / "new.csv")
    table.assign(label=y)[:172].to_csv(train, index=False)
    table.iloc[-1] += 10  # so that there is a curve to explain
    table[172:].to_csv(new, index=False)
    commands: dict[str, tuple[str, ...]] = {f"`{BARE_IMPORTS}`": ("-c", BARE_IMPORTS)}
    for name, fit in [
        ("`ls` with its check", ("classify", train, new)),
        ("`ensemble` with its check", ("classify", train, new, "--method", "ensemble")),
        ("a screen for outliers", ("outliers", train)),
    ]:
        model = str(folder / f"{len(commands)}.model")
        run("-m", "fdepth", *fit, "--save", model)
        commands[f"`fdepth predict`, {name}"] = ("-m", "fdepth", "predict", model, new)
    rounds = [[run(*command)[:2] for command in commands.values()] for _ in range(ROUNDS)]
    best = np.min(rounds, axis=0)
    print("| what | time | ratio | processor time | ratio |\n| --- | ---: | ---: | ---: | ---: |")
    for name, times, ratios in zip(commands, best, best / best[0], strict=True):
        cells = (f"{t:.2f} s | {ratio:.2f}" for t, ratio in zip(times, ratios, strict=True))
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    compileall.compile_dir(fd.__path__[0], quiet=1)  # as pip has done for the other packages
    if sys.argv[1:] != ["predict"]:
        time_first_runs()
        print()
    with tempfile.TemporaryDirectory() as folder:
        time_predict(Path(folder))
