"""Multiview depth of curves (n, T) of at most 32 points, which no view averages over parts."""

import itertools

import numpy as np


def quantiles(row, counts):
    found = []
    for count in counts:
        cuts = [round(len(row) * i / min(count, len(row))) for i in range(min(count, len(row)) + 1)]
        for start, stop in itertools.pairwise(cuts):
            part = sorted(row[start:stop])
            found += [part[round(level / 4 * (len(part) - 1))] for level in range(5)]
    return found


def amplitudes(row):
    waves = np.exp(-2j * np.pi * np.arange(len(row)) / len(row))
    return [abs(sum(row * waves**frequency)) for frequency in range(len(row) // 2 + 1)]


def views(curve):
    steps = curve[1:] - curve[:-1]
    return (
        curve,
        steps,
        quantiles(steps, (1, 2, 4)),
        amplitudes(steps),
        quantiles(curve, (1, 2, 4, 8)),
    )


def outlyingness(sample, points):
    deviations = np.abs(sample - np.median(sample, axis=0))
    spreads = np.median(deviations, axis=0) + np.median(deviations.mean(axis=1)) / 4
    count = max(3, round(len(sample) / 10))

    def distance(point):
        found = sorted(np.sqrt(np.mean(((point - other) / spreads) ** 2)) for other in sample)
        return np.mean((found[1:] if found[0] == 0 else found)[:count])

    own = np.array([distance(point) for point in sample])
    median = np.median(own)
    by_decile = min((sorted(own)[-1 - count] - median) / 1.28, median)
    scale = max(1.4826 * np.median(np.abs(own - median)), by_decile)
    scale += 0.2 * median / np.sqrt(len(own)) + 1e-3
    return [(distance(point) - median) / scale for point in points]


def multiview_depth(sample, curves):
    pairs = zip(
        zip(*map(views, sample), strict=True), zip(*map(views, curves), strict=True), strict=True
    )
    worst = np.max([outlyingness(np.array(ours), np.array(new)) for ours, new in pairs], axis=0)
    return 1 / (1 + np.logaddexp(0, worst))


def squared_distances(points, reference):
    return [
        [sum((float(a) - float(b)) ** 2 for a, b in zip(x, y, strict=True)) for y in reference]
        for x in points
    ]


def ridge_distance(sample, point, center, constant, penalty):
    """The root of the least |x - Σ aᵢxᵢ|² + constant (1 - Σ aᵢ)² + penalty |a|², about `center`."""
    n, root = len(sample), np.sqrt(constant)
    design = np.vstack([(sample - center).T, np.full(n, root), np.sqrt(penalty) * np.eye(n)])
    target = np.concatenate([point - center, [root], np.zeros(n)])
    return np.linalg.norm(target - design @ np.linalg.lstsq(design, target, rcond=None)[0])
