"""Cutting rows into batches."""


def batches(count: int, size: int) -> list[slice]:
    """Like scikit-learn's ``gen_batches``, whose checks cost more than a small batch's work."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
