"""What each view of `MultiviewDepth` measures.

A `fit_` function returns a tuple of arrays and built-in values, so that a model file can hold it.
Curves come on the training grid, (n, T, p), in the units of `channel_sizes`.
"""
