"""How large a file may be. Each limit is checked before the memory is taken."""

MAX_FILE_BYTES = 256_000_000
MAX_WORKBOOK_BYTES = 100_000_000
MAX_CELLS = 20_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 200_000
MAX_R_ITEMS = 6_000_000
MAX_R_LIST_ITEMS = 500_000
MAX_FILES = 100_000

_WAY_OUT = "Split the data, or load them yourself and pass an array."


class TooLargeError(ValueError):
    """A file is beyond a limit, which is no sign of damage."""


def check_size(what: str, size: int, limit: int) -> None:
    """Raise if the number of `what` is above `limit`."""
    if size > limit:
        raise TooLargeError(f"there are {size:,} {what}; the limit is {limit:,}. {_WAY_OUT}")


def check_shape(n_rows: int, n_columns: int) -> None:
    """Raise if a table is too large once every row is as long as the longest."""
    check_size("rows or more", n_rows, MAX_ROWS)
    check_size("columns", n_columns, MAX_COLUMNS)
    check_size("cells or more, with short rows padded", n_rows * n_columns, MAX_CELLS)
