"""Durations, as pandas writes them."""

import numpy as np
import pandas as pd
import pytest

from fdepth.io import read_curves, read_points
from tests.io.helpers import assert_curves, strict

pytestmark = strict

VALUES = np.array([[0.5, 0.25, 2, 0.75], [1.5, 3, 0.125, 1], [2.5, 1, 4, 0.5]])


@pytest.mark.parametrize("step", ["1s", "250ms", "9h", "2D"])
@pytest.mark.parametrize("layout", ["wide", "long", "columns"])
def test_durations_are_days(save, layout, step):
    times = pd.TimedeltaIndex([pd.Timedelta(step) * n for n in range(-1, 3)], name="time")
    wide = pd.DataFrame(VALUES, pd.Index(["a", "b", "c"], name="id"), times)
    table = {"wide": wide, "long": wide.stack().rename("value"), "columns": wide.T}[layout]
    days = times / pd.Timedelta(days=1)
    assert_curves(read_curves(save(table.to_csv())), days, VALUES, ids=["a", "b", "c"])


def test_a_faulty_duration_is_named(save):
    path = save("id,time,value\na,0 days 00:00:01,1\na,12,2\na,0 days 00:00:03,3\n")
    with pytest.raises(ValueError, match=r"'12' in row 3, column 2 .* is not a valid date or time"):
        read_curves(path)


@pytest.mark.parametrize("header", ["stored", "age"])
def test_whole_days_may_be_classes(save, header):
    rows = "".join(f"s{n},{3 + n % 2 * 4} days,{n}.5,0.{n},2.{n}\n" for n in range(4))
    path = save(f"id,{header},850,875,900\n{rows}")
    for _, labels in read_curves(path), read_points(path):
        assert labels.tolist() == ["3 days", "7 days"] * 2


@pytest.mark.parametrize("header", ["time", "when"])
def test_durations_do_not_rival_another_argument(save, header):
    times = ["1", "2"] if header == "time" else ["1970-01-02", "1970-01-03"]
    rows = [f"{id},{t},0.5,p,0 days 00:00:0{n}\n" for id in "ab" for n, t in enumerate(times)]
    with pytest.warns(UserWarning, match="took"):
        result = read_curves(save(f"id,{header},value,label,took\n" + "".join(rows)))
    assert_curves(result, [1, 2], np.full((2, 2), 0.5), ["p", "p"], ["a", "b"])
