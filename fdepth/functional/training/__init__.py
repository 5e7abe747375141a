"""From a user's curves, labels and groups to the curves that a classifier learns from."""
