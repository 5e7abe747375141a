"""Depth-based classifiers of points. Import them from `fdepth`."""
