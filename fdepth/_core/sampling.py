"""Samples of rows. All are ascending, and none depends on the names of the classes."""

import numpy as np

from fdepth._core.typing import Ints

_LEAST_PER_CLASS = 50


def evenly(n: int, most: int) -> Ints:
    """All of n row numbers, or `most` evenly spaced ones."""
    return np.arange(n) if n <= most else np.linspace(0, n - 1, most).round().astype(np.int64)


def draw_rows(n_rows: int, most: int, seed: int) -> Ints:
    """All rows, or a random `most` of them."""
    return sample_by_class(np.zeros(n_rows, np.int64), most, seed)


def sample_by_class(codes: Ints, quotas: Ints | int, seed: int) -> Ints:
    """Rows from each class up to its quota."""
    shuffled, turns = _queue(codes, seed)
    limits = quotas[codes[shuffled]] if isinstance(quotas, np.ndarray) else quotas
    return np.sort(shuffled[turns < limits])


def stratified_sample(codes: Ints, size: int, seed: int) -> Ints:
    """About `size` rows, in the classes' proportions. A rare class keeps enough to be learnt."""
    if len(codes) <= size:
        return np.arange(len(codes))
    counts = np.bincount(codes)
    quotas = np.maximum(counts * size // len(codes), np.minimum(counts, _LEAST_PER_CLASS))
    return sample_by_class(codes, quotas, seed)


def balanced_rows(codes: Ints, size: int, seed: int | np.random.Generator) -> Ints:
    """At most `size` rows, which the classes take turns to give."""
    shuffled, turns = _queue(codes, seed)
    return np.sort(shuffled[np.argsort(turns, kind="stable")[:size]])


def _queue(codes: Ints, seed: int | np.random.Generator) -> tuple[Ints, Ints]:
    """The rows in a random order, and how many of its class come before each."""
    shuffled, counts = np.random.default_rng(seed).permutation(len(codes)), np.bincount(codes)
    turns = np.empty(len(codes), np.int64)
    places = np.arange(len(codes)) - np.repeat(np.cumsum(counts) - counts, counts)
    turns[np.argsort(codes[shuffled], kind="stable")] = places
    return shuffled, turns
