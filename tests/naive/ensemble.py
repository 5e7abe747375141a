"""The ensemble's features and held-out distances, from their definitions."""

import itertools
import math

import numpy as np


def interval_quantiles(curve, n_intervals, levels, lags):
    series = [curve]
    for lag in lags:
        average = np.convolve(curve, np.ones(lag) / lag, mode="valid")
        for weights in ([-1, 1], [1, -2, 1]):
            times = range(len(average) - lag * (len(weights) - 1))
            series.append([np.dot(average[t::lag][: len(weights)], weights) for t in times])
    features = []
    for values in filter(len, series):
        length = math.ceil(len(values) / n_intervals)
        for start in np.linspace(0, len(values) - length, n_intervals):
            features.extend(np.quantile(values[round(start) :][:length], levels))
    return features


def squared_distances(points, codes, queries, ridge, divisor):
    """To each class mean, under the within-class scatter over `divisor`, plus the ridge."""
    means = np.array([points[codes == k].mean(axis=0) for k in range(codes.max() + 1)])
    residuals = points - means[codes]
    inverse = np.linalg.inv(residuals.T @ residuals / divisor + ridge * np.eye(points.shape[1]))
    offsets = queries[:, None] - means
    return np.einsum("ikd,de,ike->ik", offsets, inverse, offsets)


def held_out_distances(points, codes, ridge, groups=None):
    """And the classes' sizes in each fit. A class that lies within one group leaves row by row."""
    groups = np.arange(len(points)) if groups is None else groups
    confined = np.array([len(set(groups[codes == code])) == 1 for code in codes])
    groups = np.where(confined, -1 - np.arange(len(points)), groups)
    stays = np.bincount(codes)[codes] == 1
    divisor = len(points) - len(set(codes))
    rows, sizes = [], []
    for i in range(len(points)):
        rest = (groups != groups[i]) | stays
        rows.append(squared_distances(points[rest], codes[rest], points[[i]], ridge, divisor)[0])
        sizes.append(np.bincount(codes[rest]))
    return np.array(rows), np.array(sizes), stays


def windows(series, length, dilation):
    starts = range(len(series) - (length - 1) * dilation)
    return np.array([series[t::dilation][:length] for t in starts], float)


def filter_summaries(series, weights, threshold, dilation):
    excess = windows(series, len(weights), dilation) @ weights - threshold
    above = np.flatnonzero(excess > 0)
    if not len(above):
        return [0, 0, 0.5, 0]
    run = max(len(list(run)) for high, run in itertools.groupby(excess > 0) if high)
    return np.divide(
        [len(above), excess[above].mean(), above.mean() + 0.5, run],
        [len(excess), 1, len(excess), len(excess)],
    )


def shapelet_summaries(series, shapelet, threshold, dilation, flat=None):
    """With `flat`, windows are standardized, by at least that deviation."""
    cut = windows(series, len(shapelet), dilation)
    if flat is not None:
        cut = np.array([(w - w.mean()) / max(w.std(), flat) for w in cut])
    distances = np.abs(cut - shapelet).sum(axis=1)
    return [distances.min(), (distances.argmin() + 0.5) / len(cut), np.mean(distances < threshold)]


def word_counts(series, weights, thresholds, dilation, flat=None):
    """How many windows spell each word; `weights` has a column for each letter."""
    counts = np.zeros(2 ** len(thresholds))
    for window in np.array(windows(series, len(weights), dilation), float):
        if flat is not None:
            window = (window - window.mean()) / max(window.std(), flat)
        counts[int("".join("01"[int(above)] for above in window @ weights > thresholds), 2)] += 1
    return counts
