"""Choosing columns, and the columns that used to pass for something else."""

import numpy as np
import pytest

from fdepth.io import read_curves, read_points
from fdepth.io._read import read_any
from tests.io.helpers import assert_curves, strict

pytestmark = strict

MEAT = "abs_1,abs_2,abs_3,pc_1,pc_2,fat\n0.5,0.6,0.7,-1.5,2.5,7\n0.3,0.4,0.2,1.5,0.5,22\n"
CHICKS = "weight,Time,Chick,Diet\n40,0,1,a\n52,2,1,a\n41,0,2,b\n58,2,2,b\n"


@pytest.mark.parametrize("layout", [None, "wide"])
@pytest.mark.parametrize(
    "options",
    [
        {"value": "abs_*"},
        {"value": "ABS_?"},
        {"value": "abs_1:abs_3"},
        {"value": "1:3"},
        {"value": "#1:#3"},
        {"value": range(1, 4)},
        {"value": ["abs_1", "abs_2", "abs_3"]},
        {"value": "*", "ignore": "4:5"},
        {"ignore": "pc_*"},
    ],
)
def test_columns_by_range_or_pattern(save, options, layout):
    result = read_curves(save(MEAT), label="fat", layout=layout, **options)
    assert_curves(result, [1, 2, 3], [[0.5, 0.6, 0.7], [0.3, 0.4, 0.2]], [7, 22])


def test_a_range_of_numeric_headers(save):
    result = read_curves(save("id,850,860,870\na,1,2,3\n"), value="860:870")
    assert_curves(result, [860, 870], [[2, 3]], ids=["a"])


def test_coordinates_by_pattern(save):
    assert list(read_points(save(MEAT), value="pc*")[0]) == ["pc_1", "pc_2"]


def test_a_long_table_is_not_taken_for_points(save):
    with pytest.raises(
        ValueError, match="2 curves of 2 values from 0 to 2 in 2 classes: layout='long'"
    ):
        read_any(save(CHICKS), label="Diet")
    result = read_curves(save(CHICKS), label="Diet")
    assert_curves(result, [0, 2], [[40, 52], [41, 58]], ["a", "b"], ["1", "2"])


def test_whole_numbers_beside_an_age_are_still_points(save, rng):
    rows = zip(rng.integers(20, 80, 60), rng.integers(0, 9, 60), "ab" * 30, strict=True)
    text = "age,children,class\n" + "".join(f"{a},{n},{c}\n" for a, n, c in rows)
    assert list(read_any(save(text))[0]) == ["age", "children"]


def test_a_column_of_the_split_is_no_label(save):
    with pytest.warns(UserWarning, match="left out.*'train'"):
        assert read_curves(save("train,t1,t2\ntrue,1,0\ntrue,3,4\nfalse,5,2\n"))[1] is None


def test_a_continuous_target_is_reported(save):
    text = "x,y,target\n" + "".join(f"0.5,1.5,{i % 110 / 7:.2f}\n" for i in range(140))
    with pytest.warns(UserWarning, match="110 classes among 140"):
        read_points(save(text))


@pytest.mark.parametrize("word", ["wn.", "wn-", "wavenumber."])
def test_a_falling_grid_behind_a_word_stays_positive(save, word):
    result = read_curves(save(f"id,{word}4000,{word}2500,{word}1000\na,1,2,3\n"))
    assert_curves(result, [1000, 2500, 4000], [[3, 2, 1]], ids=["a"])


def test_an_exponent_of_three_digits(save):
    assert read_points(save("x,label\n0.5,1.0000000e+000\n"))[1].tolist() == [1]


def test_missing_values_among_points(save):
    path = save("Title\n\nx,y,label\n0.5,1.5,a\n2.5,?,b\n3.5,4.5,c\n")
    assert np.isnan(read_points(path)[0].loc[1, "y"])
    with pytest.raises(ValueError, match=r"'\?' in row 5, column 2 \('y'\) is a missing value"):
        read_points(path, missing="error")
    with pytest.warns(UserWarning, match="left out 1 row"):
        points, labels = read_points(path, missing="drop")
    assert (points.index.tolist(), labels.tolist()) == ([0, 2], ["a", "c"])


def test_groups(save):
    path = save("subject,label,1,2\n007,a,0.5,1\n007,a,1.5,2\n7,b,2.5,1\n")
    for reader in read_curves, read_points:
        assert reader(path, groups="subject")[2].tolist() == ["007", "007", "7"]
    long = "id,site,t,value\na,north,0,1\nb,south,0,2\na,,1,3\nb,south,1,4\n"
    assert read_curves(save(long), groups="site")[2].tolist() == ["north", "south"]
    with pytest.raises(ValueError, match=r"'west' in row 4.*differs from its curve's group"):
        read_curves(save(long.replace(",,", ",west,")), groups="site")
