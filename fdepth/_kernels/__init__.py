"""Numba code, a file per algorithm: arrays in, arrays out, no estimators."""
