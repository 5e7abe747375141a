"""Discretizers, classifiers and depths of curves. Import them from `fdepth`."""
