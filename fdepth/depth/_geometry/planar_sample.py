"""A sample in the plane, prepared for constructions that must see ties despite rounding."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fdepth._core.typing import Floats, Ints
from fdepth.depth._scatter.rounding import hull_whitener, whiten_with_noise

_FAR = 100  # points beyond this would drown the others in a measure of spread
_MOST_NOISE = 1e-4  # of a typical point, relative to the sample's least spread


class BlurredSampleError(ValueError):
    """Rounding would decide the shape of a sample's region."""


@dataclass(frozen=True)
class PlanarSample:
    """A sample's distinct points, (n, 2), as given and whitened, and how often each occurs.

    `blur`, (n, 2), bounds how far rounding may have moved each whitened coordinate, and `noise`
    how far each whitened point.
    """

    given: Floats
    counts: Ints
    points: Floats
    blur: Floats
    noise: Floats
    location: Floats
    is_mirrored: bool

    @classmethod
    def of(cls, sample: Floats) -> Self:
        given, counts = np.unique(sample, axis=0, return_counts=True)
        whitener = hull_whitener(given[None])
        (location,), (columns,), (noise,) = whiten_with_noise(given[None], whitener)
        if not np.abs(columns).max() < 1e150:
            raise ValueError("The sample's largest values overflow. Drop them, or rescale it.")
        is_mirrored = bool(np.linalg.slogdet(whitener[0])[0] < 0)
        points, blur = columns.T.copy(), noise.T.copy()
        planar = cls(given, counts, points, blur, np.hypot(*noise), location, is_mirrored)
        pulled_in = columns / np.maximum(1, np.hypot(*columns) / _FAR)
        thickness = np.linalg.svd(pulled_in, compute_uv=False)[-1] / np.sqrt(len(given))
        if np.median(planar.noise) > _MOST_NOISE * thickness and planar.line is None:
            raise BlurredSampleError(
                "In some direction the points differ only in their last few digits, so rounding "
                "would decide their regions. Subtract a typical value from each column, or round "
                "them if they are meant to lie on a line."
            )
        return planar

    @property
    def line(self) -> Floats | None:
        """The direction of the line that holds all points up to rounding, if there is one."""
        first, last = self.landmarks(np.arange(len(self.points)))[:2]
        along, offsets = self.points[last] - self.points[first], self.points - self.points[first]
        areas = np.abs(offsets @ [along[1], -along[0]])
        errors = (self.blur + self.blur[first]) @ np.abs(along[::-1])
        errors += np.abs(offsets) @ (self.blur[first] + self.blur[last])[::-1]
        return along if (areas <= errors).all() else None

    def landmarks(self, rows: Ints) -> Ints:
        """The positions in `rows` of the most precise point, and of the ends if they are a line."""
        points, first = self.points[rows], self.noise[rows].argmin()
        far_end = np.hypot(*(points - points[first]).T).argmax()
        near_end = ((points - points[first]) @ np.sign(points[far_end] - points[first])).argmin()
        return np.array([first, far_end, near_end])

    def normals(self, pairs: Ints) -> tuple[Floats, Floats]:
        """The unit normals to the right of the pairs' lines, and the errors of their angles."""
        x, y = (self.points[pairs[:, 1]] - self.points[pairs[:, 0]]).T
        lengths = np.hypot(x, y)
        normals = (np.array([y, -x]) / lengths).T
        return normals, (self.blur[pairs].sum(axis=1) * np.abs(normals)).sum(axis=1) / lengths

    def noise_across(self, pairs: Ints, normals: Floats) -> Floats:
        """How far rounding may move points off each pair's line, (k, 2), around its two points."""
        distances = np.hypot(*self.points.T)
        of_the_bulk = self.blur[distances <= max(_FAR, np.median(distances))].max(axis=0)
        blur = np.maximum(self.blur[pairs], of_the_bulk)
        noise: Floats = np.einsum("kpd,kd->kp", blur, np.abs(normals))
        return noise
