import numpy as np
import pytest
from skfda.representation import FDataIrregular

from fdepth.io import read_curves
from tests.io.helpers import assert_curves, strict

pytestmark = strict

ROWS = "b,2,1.5,x\na,1,2.5,y\nb,1,3.5,x\na,2,4.5,y\n"
EXPECTED = [1, 2], [[3.5, 1.5], [2.5, 4.5]], ["x", "y"], ["b", "a"]


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("id,argument,value,label\n", {}),
        ("Subject,Time (s),weight,diet\n", {}),
        ("curve,x,y,class\n", {}),
        ("id,t,x,class\n", {}),
        ("Tier,Woche,Gewicht,Futter\n", {"id": "Tier", "argument": "Woche"}),
        ("", {"id": 1, "argument": 2, "value": 3, "header": False}),
    ],
)
def test_unsorted_rows_on_one_grid(save, header, options):
    assert_curves(read_curves(save(header + ROWS), **options), *EXPECTED)


def test_grids_that_differ(save):
    text = "id,date,value\n007,1970-01-03,1\n7,1970-01-02,2\n007,1970-01-01,3\n007,1970-01-09,NA\n"
    curves, labels = read_curves(save(text))
    assert isinstance(curves, FDataIrregular)
    assert (curves.sample_names, curves.argument_names, labels) == (("007", "7"), ("date",), None)
    assert curves.start_indices.tolist() == [0, 2]
    assert np.c_[curves.points, curves.values].tolist() == [[0, 3], [2, 1], [1, 2]]


def test_spreadsheet_day_numbers_in_a_date_column(save):
    with pytest.warns(UserWarning, match="day numbers"):
        result = read_curves(save("id,date,value\na,45293,1\na,45306,2\n"))
    assert_curves(result, [19724, 19737], [[1, 2]], ids=["a"])


def test_several_value_columns_must_be_named(save):
    path = save("id,t,hip,knee\na,0,1,2\na,1,3,4\n")
    with pytest.raises(ValueError, match=r"2 channels: .*value='hip'.*value='knee'"):
        read_curves(path)
    curves, _ = read_curves(path, value=["knee", "hip"])
    assert curves.data_matrix.tolist() == [[[2, 1], [4, 3]]]
    assert curves.coordinate_names == ("knee", "hip")


def test_one_row_may_label_its_curve(save):
    text = "id,t,value,label\n" + ROWS.replace("1.5,x", "1.5,").replace("4.5,y", "4.5,")
    assert_curves(read_curves(save(text)), *EXPECTED)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,2.0,9,y", r"'2.0' in row 6, column 2 \('t'\) repeats an argument of curve 'a'"),
        ("a,3,9,x", r"'x' in row 6, column 4 \('label'\) differs"),
        ("c,3,9,", "row 6, column 4 .* missing label"),
        (",3,9,y", "row 6, column 1 .* missing id"),
        ("a,NA,9,y", "row 6, column 2 .* missing argument"),
        ("c,1,NA,y", "curve 'c' in row 6.* has no value"),
    ],
)
def test_faulty_rows(save, row, message):
    with pytest.raises(ValueError, match=message):
        read_curves(save(f"id,t,value,label\n{ROWS}{row}\n"))


@pytest.mark.parametrize(
    ("header", "option"),
    [
        ("Tier,Woche,Gewicht,Futter", "layout="),
        ("id,dose,value,label", "argument="),
        ("id,day,age,label", "argument="),
        ("id,t,value,subject", "id="),
    ],
)
def test_unclear_columns(save, header, option):
    with pytest.raises(ValueError, match=option):
        read_curves(save(f"{header}\n{ROWS}"))


def test_arguments_counted_from_each_start(save):
    text = "id,date,value\na,2024-01-01,1\nb,2025-06-10,3\na,2024-01-08,2\nb,2025-06-17,4\n"
    assert_curves(read_curves(save(text), align="start"), [0, 7], [[1, 2], [3, 4]], ids=["a", "b"])
    wide = save("id,10,20,30\na,1,2,\nb,,3,4\n")
    assert_curves(read_curves(wide, align="start"), [0, 10], [[1, 2], [3, 4]], ids=["a", "b"])
