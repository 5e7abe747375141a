"""The time to import, to compile with an empty cache, and to classify one curve."""

import os
import subprocess
import sys
import tempfile
import time
import timeit

import fdepth as fd


def run(*arguments: str, cache: str | None = None) -> tuple[float, bool]:
    """The seconds that a new Python takes, and whether it says that it compiles."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    start = time.perf_counter()
    result = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - start, "compiling" in result.stderr


def main() -> None:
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


if __name__ == "__main__":
    main()
