"""Bands of curves, and the test between classes."""
