"""Multivariate depths, scatter estimates and the depth space. Import them from `fdepth`."""
