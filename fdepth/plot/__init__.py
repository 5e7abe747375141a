"""Figures. Each function draws on ``ax``, or on a new figure, and returns the axes."""

from fdepth.plot._alpha_steps import alpha_steps
from fdepth.plot._bagplot import bagplot
from fdepth.plot._bands import band, class_differences
from fdepth.plot._contours import class_contours, depth_contours, depth_surface
from fdepth.plot._curves import curves
from fdepth.plot._dd import dd_plot
from fdepth.plot._ls_map import ls_map

__all__ = [
    "alpha_steps",
    "bagplot",
    "band",
    "class_contours",
    "class_differences",
    "curves",
    "dd_plot",
    "depth_contours",
    "depth_surface",
    "ls_map",
]
