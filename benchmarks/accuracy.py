"""Print the test error and the time of the curve classifiers beside MiniRocket's, in Markdown.

The UCR problems and a virtual environment for aeon, which pins its own dependencies, are kept in
the folder named by FDEPTH_BENCHMARK_CACHE (by default build/benchmarks) and fetched when missing.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import joblib
import numpy as np
from problems import HELD_BACK, PROBLEMS, Split, cache_folder, measure, splits

import fdepth

METHODS = ("LSClassifier", "ComponentwiseClassifier", "LSEnsembleClassifier", "MiniRocket")
AEON = "aeon==1.6.0"
WARM_UP = ("Chinatown", "CBF")  # two classes and more: run first, untimed, to compile everything

Result = tuple[float, float]  # error, seconds


def aeon_python() -> Path:
    """The interpreter of aeon's environment, which is made if need be."""
    folder = cache_folder() / "aeon-env"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    # Does nothing once aeon is there, and completes an interrupted installation.
    subprocess.run([python, "-m", "pip", "install", "--quiet", AEON], check=True, stdout=sys.stderr)
    return python


def run_minirocket(problems: list[list[Split]], threads: int) -> list[Result]:
    """MiniRocket gets each curve's values, as it has no use for their arguments."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{i}.npz") for i in range(len(problems))]
        for path, problem in zip(paths, problems, strict=True):
            arrays = [
                part.data_matrix[..., 0]
                if hasattr(part, "data_matrix")
                else np.array(part.tolist())
                for split in problem
                for part in split
            ]
            np.savez(path, *arrays)
        limits = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), str(threads))
        output = subprocess.check_output(
            [aeon_python(), Path(__file__).with_name("minirocket.py"), str(threads), *paths],
            env=os.environ | limits,
        )
    return json.loads(output.splitlines()[-1])


def run(method: str, problems: list[list[Split]], threads: int) -> list[Result]:
    """One method's result on each problem."""
    print(f"Running {method}", file=sys.stderr)
    problems = [list(splits(name)) for name in WARM_UP] + problems
    if method == "MiniRocket":
        results = run_minirocket(problems, threads)
    else:
        model = getattr(fdepth, method)(random_state=0, n_jobs=threads)
        results = [measure(model, problem) for problem in problems]
    return results[len(WARM_UP) :]


def markdown(names: list[str], results: dict[str, list[Result]]) -> str:
    """A row per problem, and a last one with the mean error and the total time."""
    rows = [["problem"], ["---"], *([name] for name in names), ["**mean error, total time**"]]
    for method, column in results.items():
        errors, seconds = np.transpose(column)
        cells = [[method, "s"], ["---:", "---:"]]
        cells += [[f"{error:.3f}", f"{time:.2f}"] for error, time in column]
        cells += [[f"**{errors.mean():.3f}**", f"**{seconds.sum():.2f}**"]]
        for row, pair in zip(rows, cells, strict=True):
            row.extend(pair)
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--held-back", action="store_true", help="problems never used for tuning")
    which.add_argument("--problems", nargs="+", metavar="NAME", help="bundled or UCR problems")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--threads", type=int, help="for every method; by default all cores")
    options = parser.parse_args()

    names = list(options.problems or (HELD_BACK if options.held_back else PROBLEMS))
    problems = [list(splits(name)) for name in names]
    threads = options.threads or joblib.cpu_count()
    results = {method: run(method, problems, threads) for method in options.methods}
    print(f"Test error, and seconds for fit and predict on {threads} thread(s).\n")
    print(markdown(names, results))


if __name__ == "__main__":
    main()
