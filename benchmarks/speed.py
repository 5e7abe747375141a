"""fdepth's speed beside R's ddalpha and data-depth, on the same data in the same run.

Every time is the best of five runs, or of as many as start within five seconds. Exits with 1 if
an exact result differs from a peer's, and no independent solver takes our side.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from speed_cases import Case, all_cases

PEERS = Path(__file__).resolve().parent / "peers"
TOLERANCE = 1e-7


def best_time(case: Case, n_jobs: int | None) -> float:
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < 5:
        start = time.perf_counter()
        case.run(n_jobs)
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def run_peers(case: Case, data_depth_python: str | None) -> dict[str, tuple[float, Any]]:
    """Each peer's seconds and values."""
    commands: dict[str, list[Any]] = {"ddalpha": ["Rscript", PEERS / "run_ddalpha.R", case.ddalpha]}
    if data_depth_python and case.data_depth:
        call = json.dumps(case.data_depth)
        commands["data-depth"] = [data_depth_python, PEERS / "run_data_depth.py", call]
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, table in case.tables.items():
            np.savetxt(Path(folder, f"{name}.csv"), table, delimiter=",")
        for peer, (program, script, call) in commands.items():
            subprocess.run([program, script, folder, call], check=True, stdout=subprocess.DEVNULL)
            numbers = np.loadtxt(Path(folder, "result.txt"), ndmin=1)
            results[peer] = numbers[0], numbers[1:]
    return results


def compare_values(case: Case, ours: Any, theirs: list[Any]) -> tuple[bool, str]:
    if not case.exact:
        return True, ""
    gap = np.abs(np.array(theirs) - ours).max()
    if gap <= TOLERANCE:
        return True, "agree"
    if case.referee and np.abs(case.referee(*case.tables.values()) - ours).max() <= TOLERANCE:
        return True, f"agree with HiGHS; peers off by {gap:.0e}"
    return False, f"DIFFER by {gap:.0e}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    parser.add_argument("--data-depth", metavar="PYTHON", help="a Python that has data-depth")
    arguments = parser.parse_args()
    if shutil.which("Rscript") is None:
        parser.error("this needs R with ddalpha: apt-get install r-cran-ddalpha")

    print("| case | ddalpha s | data-depth s | fdepth ms | one thread | all | target | values |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: | --- |")
    differs = False
    for case in all_cases():
        if arguments.only not in case.name:
            continue
        peers = run_peers(case, arguments.data_depth)
        ours = case.run(None)  # also compiles
        one_thread, all_threads = best_time(case, 1), best_time(case, None)
        fastest = min(seconds for seconds, _ in peers.values())
        agrees, verdict = compare_values(case, ours, [values for _, values in peers.values()])
        differs |= not agrees
        cells = [
            case.name,
            *(f"{peers[p][0]:.3g}" if p in peers else "" for p in ("ddalpha", "data-depth")),
            f"{1000 * all_threads:.3g}",
            f"{fastest / one_thread:.0f}×",
            f"**{fastest / all_threads:.0f}×**",
            f"{case.target}×" + " MISSED" * int(fastest / all_threads < case.target),
            verdict,
        ]
        print("|", " | ".join(cells), "|", flush=True)
    return int(differs)


if __name__ == "__main__":
    sys.exit(main())
