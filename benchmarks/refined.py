"""Does a local search come closer to the true depth than random directions in the same time?

    python benchmarks/refined.py [--n 500] [--m 100] [--dimensions 3 4 5]

Each row times ``method="refined"`` (fit and transform, CPU time on one thread), gives
``method="random"`` as many directions as it needs to take at least that long, and prints the
mean excess of both over the truth: in sample points for halfspace depth, in percent for
projection depth. The truth is the exact depth where that is affordable, and otherwise the least
value found by any run, which includes a search 25 times as long with another seed.
"""

import argparse
import time

import numpy as np

from fdepth import HalfspaceDepth, ProjectionDepth

EXACT_SECONDS = 30


def timed(depth, sample, points):
    """The depths, and the least CPU time of three runs."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        depths = depth.fit(sample).transform(points)
        seconds.append(time.process_time() - start)
    return depths, min(seconds)


def random_in(seconds, depth_class, sample, points):
    """Depths from enough random directions to take `seconds`, their number, and their time."""
    n_directions = 2000
    while True:
        depths, taken = timed(depth_class("random", n_directions, 0, n_jobs=1), sample, points)
        if taken >= seconds:
            return depths, n_directions, taken
        n_directions = int(1.05 * n_directions * seconds / taken)


def truth(depth_class, sample, points, found):
    """The best available depths, and where they come from."""
    if depth_class is HalfspaceDepth:
        try:
            exact = HalfspaceDepth("exact", max_seconds=EXACT_SECONDS)
            return exact.fit(sample).transform(points), "exact"
        except ValueError:
            pass
    long_search = depth_class("refined", 25_000, 1, n_searches=100).fit(sample).transform(points)
    return np.min([long_search, *found], axis=0), "long search"


def compare(depth_class, n, m, d):
    rng = np.random.default_rng(d)
    sample = rng.standard_normal((n, d))
    # At this scale the points are about equally deep in every dimension, and inside the hull.
    points = rng.standard_normal((m, d)) * 1.2 / np.sqrt(d)
    refined, seconds = timed(depth_class("refined", random_state=0, n_jobs=1), sample, points)
    random, n_directions, random_seconds = random_in(seconds, depth_class, sample, points)
    best, source = truth(depth_class, sample, points, [refined, random])
    unit = 1 / n if depth_class is HalfspaceDepth else best / 100
    print(
        f"| {depth_class.__name__} | {d} | {source} | {1e3 * seconds:.0f} "
        f"| {np.mean((refined - best) / unit):.2f} | {n_directions} | {1e3 * random_seconds:.0f} "
        f"| {np.mean((random - best) / unit):.2f} |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--n", type=int, default=500, help="sample points")
    parser.add_argument("--m", type=int, default=100, help="query points")
    parser.add_argument("--dimensions", type=int, nargs="+", default=range(3, 11))
    arguments = parser.parse_args()
    print("| depth | d | truth | refined ms | its excess | directions | random ms | its excess |")
    print("| --- " * 8 + "|")
    for depth_class in (HalfspaceDepth, ProjectionDepth):
        for d in arguments.dimensions:
            compare(depth_class, arguments.n, arguments.m, d)


if __name__ == "__main__":
    main()
