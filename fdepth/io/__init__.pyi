from ._read import read_curves as read_curves
from ._read import read_points as read_points
