"""Interval quantiles and leave-one-out distances, from their definitions."""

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


def held_out_distances(points, codes, ridge):
    divisor = len(points) - len(set(codes))
    rows = []
    for i in range(len(points)):
        rest = (np.arange(len(points)) != i) | (np.sum(codes == codes[i]) == 1)
        rows.append(squared_distances(points[rest], codes[rest], points[[i]], ridge, divisor)[0])
    return np.array(rows)
