"""A band that holds a whole new curve with a stated probability."""

import math

import numpy as np
import xarray as xr

from fdepth._core.splits import encode_groups
from fdepth._core.typing import Bools, CurvesLike, Floats, Ints, Labels, Seed
from fdepth._core.validation import draw_seed
from fdepth.inference._band_shape import BandShape
from fdepth.inference._sample import Sample, check_share, quantiles

_FEWEST_FOR_SHAPE = 3
_ROUNDING = 1e-9  # of a count; 0.9 * 30 is just above 27


def prediction_band(
    X: CurvesLike,
    coverage: float = 0.9,
    *,
    groups: Labels | None = None,
    random_state: Seed = None,
) -> xr.Dataset:
    """Find a band that holds the whole of a new curve with the probability `coverage`.

    The band is split conformal. About half of the curves, drawn at random, give it a centre and
    a spread to either side at each argument. The other half show how far that shape must be
    widened. The probability holds for any distribution, if the new curve arises as the sample's
    did. It is an average over samples: the band of one small sample may cover more or less.

    Parameters
    ----------
    X : curves
        The sample. A curve counts only between its first and its last reading.
    coverage : float, default=0.9
        The probability that a new curve stays in the band at every argument and in every channel.
    groups : array-like of shape (n,), optional
        Each curve's subject or batch. The band is then for a curve of a new subject, and it is
        the number of subjects that must be large enough.
    random_state : int, RandomState or Generator, optional
        Seeds the split.

    Returns
    -------
    Dataset
        The variables "lower", "median" and "upper", along "argument", and "channel" if there are
        several. The median is the whole sample's, at each argument. The attribute "coverage" is
        the probability asked for.

    Raises
    ------
    ValueError
        If the sample is too small. A coverage of 0.9 needs 12 curves or subjects, 0.95 needs 22,
        and 0.99 needs 102.

    See Also
    --------
    central_band : The band that the sample's own deepest curves fill.
    DepthOutlierDetector : Also finds curves of an unusual shape within the band.
    fdepth.plot.band : Draw the result.

    References
    ----------
    Diquigiovanni, J., Fontana, M. and Vantini, S. (2022). Conformal prediction bands for
    multivariate functional data. Journal of Multivariate Analysis 189, 104879.

    Lee, Y., Barber, R. F. and Willett, R. (2023). Distribution-free inference with hierarchical
    data. arXiv:2306.06342.

    Examples
    --------
    >>> import numpy as np
    >>> from fdepth import prediction_band
    >>> walks = np.random.default_rng(0).normal(size=(5000, 20)).cumsum(axis=1)
    >>> band = prediction_band(walks[:1000], random_state=0)
    >>> inside = (band["lower"].values <= walks[1000:]) & (walks[1000:] <= band["upper"].values)
    >>> round(float(inside.all(axis=1).mean()), 1)
    0.9
    """
    coverage = check_share("coverage", coverage)
    sample = Sample.read(X, "prediction_band")
    subjects = encode_groups(groups, len(sample.curves), X=X, estimator=sample.reader)
    noun = "curves" if subjects is None else "subjects"
    subjects = np.arange(len(sample.curves)) if subjects is None else subjects
    is_held = _held_out(subjects, coverage, noun, draw_seed(random_state))

    shape = BandShape.of(sample.grid, sample.values[~is_held])
    factor = _conformal_quantile(shape.reach(sample, is_held), subjects[is_held], coverage)
    if not np.isfinite(factor):
        raise ValueError(
            "In some channel nearly all curves are the same, so the band cannot learn how far the "
            "others stray. Drop that channel, or lower the coverage."
        )
    lower, upper = shape.edges(factor)
    median = quantiles(sample.values, np.array([0.5]))[0]
    # Widening can only raise the coverage, and only a band of low coverage misses the median.
    variables = {"lower": np.fmin(lower, median), "median": median, "upper": np.fmax(upper, median)}
    return sample.dataset(variables, coverage=coverage)


def _held_out(subjects: Ints, coverage: float, noun: str, seed: int) -> Bools:
    """The curves that set the width: about half of the subjects, or as many as it takes."""
    n, fewest = subjects.max() + 1, max(1, math.ceil(coverage / (1 - coverage) - _ROUNDING))
    if (most := n - _FEWEST_FOR_SHAPE) < fewest:
        possible = math.floor(100 * most / (most + 1)) / 100 if most > 0 else 0
        raise ValueError(
            f"A band with a coverage of {coverage:g} needs at least {fewest + _FEWEST_FOR_SHAPE} "
            f"{noun}, but there are {n}. Collect more"
            + (f", or ask for coverage={possible:g}." if possible else ".")
        )
    sizes = np.arange(max(fewest, math.ceil(0.45 * n)), n).clip(max=most)
    sizes = sizes[sizes <= max(sizes[0], 0.6 * n)]
    # k subjects give a coverage that is a multiple of 1 / (k + 1); take the one that wastes least.
    achieved = np.ceil(coverage * (sizes + 1) - _ROUNDING) / (sizes + 1)
    return np.random.default_rng(seed).permutation(n)[subjects] < sizes[achieved.argmin()]


def _conformal_quantile(scores: Floats, subjects: Ints, coverage: float) -> float:
    """Each subject weighs 1, shared among its curves, and so does a new one that tops them all."""
    order, counts = np.argsort(scores), np.bincount(subjects)
    needed = coverage * (np.count_nonzero(counts) + 1) * (1 - _ROUNDING)
    place = int(np.searchsorted(np.cumsum(1 / counts[subjects[order]]), needed))
    return float(scores[order[min(place, len(order) - 1)]])
