"""Tables with a row per point."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fdepth.io._formats.numbers import read_numbers
from fdepth.io._layouts.reading import Reading, ids_of, with_roles
from fdepth.io._options import Options
from fdepth.io._roles.columns import Roles


def read_point_table(roles: Roles, options: Options) -> Reading:
    """The measurements under their headers, indexed by the ids or else by the rows' positions."""
    cells = roles.table.take_columns(roles.values)
    names = None if cells.names is None else pd.Index(list(map(str, cells.names)))
    if names is not None and names.has_duplicates:
        headers, repeated = cells.as_row(list(names)), names.duplicated()
        raise ValueError(
            f"{headers.first(repeated)} repeats a header. Rename the column, or "
            f"{headers.way_out(repeated)}."
        )
    values = read_numbers(cells, options.decimal)
    may_be_empty = options.missing != "drop" and np.isnan(values[:, 0]).any()
    if may_be_empty and (empty := np.isnan(values).all(axis=1)).any():
        raise ValueError(
            f"row {cells.rows[empty.argmax()]} holds no measurement. Leave it out with "
            f"{cells.skipping(empty)}."
        )
    index: pd.Index = pd.RangeIndex(len(values))
    if options.missing in ("drop", "error") and (missing := np.isnan(values)).any():
        kept, count = ~missing.any(axis=1), int(missing.any(axis=1).sum())
        if options.missing == "error" or not kept.any():
            columns = np.flatnonzero(missing.any(axis=0)).tolist()
            ways = [f"the {count} such row(s) with missing='drop'"] * bool(kept.any())
            ways += [f"the column(s) with ignore={cells.handles(columns)}"] * (
                len(columns) < cells.width
            )
            raise ValueError(
                f"{cells.first(missing)} is a missing value, and a point needs all its "
                f"coordinates. Fill it in{', or leave out ' * bool(ways)}{' or '.join(ways)}."
            )
        values, index = values[kept], index[kept]
        roles = replace(roles, table=roles.table.take_rows(kept))
        roles = roles.noting(
            f"left out {count} row(s) with missing values, from row {cells.rows[~kept][0]} on."
        )
    if roles.id is not None:
        index = pd.Index(ids_of(roles), name="id")
    return with_roles(pd.DataFrame(values, index, names, copy=False), "points", roles)
