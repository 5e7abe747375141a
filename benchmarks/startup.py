"""The time to import, to compile with an empty cache, to classify one curve, and to predict.

``python benchmarks/startup.py predict`` prints only the last table.
"""

import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import pandas as pd

import fdepth as fd

BARE_IMPORTS = "import sklearn, numba, xarray"
ROUNDS = 5


def run(*arguments: str, cache: str | None = None) -> tuple[float, bool]:
    """The seconds that a new Python takes, and whether it says that it compiles."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    start = time.perf_counter()
    result = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - start, "compiling" in result.stderr


def time_first_runs() -> None:
    print("| what | time |\n| --- | ---: |")
    for name, arguments in [
        ("import fdepth", ("-c", "import fdepth")),
        ("fdepth --help", ("-m", "fdepth", "--help")),
    ]:
        print(f"| `{name}` | {min(run(*arguments)[0] for _ in range(5)):.2f} s |")
    for command in ("classify tecator", "classify tecator --method ensemble"):
        with tempfile.TemporaryDirectory() as cache:
            for which in ("empty cache", "second run"):
                seconds, compiles = run("-m", "fdepth", *command.split(), cache=cache)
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
    table[172:].to_csv(new, index=False)
    commands = {f"`{BARE_IMPORTS}`": ("-c", BARE_IMPORTS)}
    for name, fit in [
        ("`ls`", ("classify", train, new)),
        ("`ensemble`", ("classify", train, new, "--method", "ensemble")),
    ]:
        model = str(folder / f"{len(commands)}.model")
        run("-m", "fdepth", *fit, "--save", model)
        commands[f"`fdepth predict`, {name}"] = ("-m", "fdepth", "predict", model, new)
    rounds = [[run(*command)[0] for command in commands.values()] for _ in range(ROUNDS)]
    best = [min(seconds) for seconds in zip(*rounds, strict=True)]
    print("| what | time | ratio |\n| --- | ---: | ---: |")
    for name, seconds in zip(commands, best, strict=True):
        print(f"| {name} | {seconds:.2f} s | {seconds / best[0]:.2f} |")


if __name__ == "__main__":
    if sys.argv[1:] != ["predict"]:
        time_first_runs()
        print()
    with tempfile.TemporaryDirectory() as folder:
        time_predict(Path(folder))
