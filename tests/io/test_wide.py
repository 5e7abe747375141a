import numpy as np
import pandas as pd
import pytest

from fdepth.datasets import load_growth
from fdepth.functional.curves._input import as_curves
from fdepth.io import read_curves
from tests.io.helpers import assert_curves, strict

pytestmark = strict

ROWS = "a,1.5,0.5,2.5\nb,3.5,4.5,0.25\n"
VALUES = [[1.5, 0.5, 2.5], [3.5, 4.5, 0.25]]
JANUARY = [19724, 19737, 19756]


@pytest.mark.parametrize(
    ("headers", "grid"),
    [
        ("X850,X852.5,X900", [850, 852.5, 900]),
        ("X.5,X.0.5,X2", [-5, -0.5, 2]),
        ("X.3,X.2,X.1", [-3, -2, -1]),
        ("X.1,X.2,X.4", [1, 2, 4]),
        ("X1e.04,X0.5,X1", [1e-4, 0.5, 1]),
        ("850 nm,860 nm,900 nm", [850, 860, 900]),
        ("day_1,day_2,day_10", [1, 2, 10]),
        ("t-1,t-2,t-3", [1, 2, 3]),
        ("2024-01-02,2024-01-15,2024-02-03", JANUARY),
        ("X2024.01.02,X2024.01.15,X2024.02.03", JANUARY),
        ("02/01/2024,15/01/2024,03/02/2024", JANUARY),
        ("1/2/24,1/15/24,2/3/24", JANUARY),
        ("2 Jan 2024,15-Jan-24,Feb 3 2024", JANUARY),
        ("20240102,20240115,20240203", JANUARY),
        ("2024-01,2024-02,2024-03", [19723, 19754, 19783]),
        ("1970-01-01T06:00Z,1970-01-01 13:00+01:00,1970-01-02", [0.25, 0.5, 1]),
        ("0:00,06:00,12:00:00", [0, 0.25, 0.5]),
    ],
)
def test_headers_are_the_grid(save, headers, grid):
    assert_curves(read_curves(save(f"id,{headers}\n{ROWS}")), grid, VALUES, ids=["a", "b"])


def test_dates_agree_with_those_of_a_dataframe(save):
    table = pd.DataFrame(VALUES, columns=pd.date_range("2024-03-09 18:00", periods=3))
    curves, _ = read_curves(save(table.to_csv()))
    assert curves.grid_points[0].tolist() == as_curves(table).arguments[0].tolist()


def test_ambiguous_dates_need_dayfirst(save):
    path = save("id,01/01/1970,02/01/1970,03/01/1970\n" + ROWS)
    with pytest.raises(ValueError, match=r"'02/01/1970' in row 1, column 3.*dayfirst="):
        read_curves(path)
    assert read_curves(path, dayfirst=True)[0].grid_points[0].tolist() == [0, 1, 2]
    assert read_curves(path, dayfirst=False)[0].grid_points[0].tolist() == [0, 31, 59]


def test_headers_like_spreadsheet_dates_are_reported(save):
    with pytest.warns(UserWarning, match="spreadsheet's dates"):
        read_curves(save("id,45293,45306,45325\n" + ROWS))


@pytest.mark.parametrize(
    ("headers", "message"),
    [
        ("1,2,2.0", "'2.0' in row 1, column 4 repeats"),
        ("1,2x,3", "column '2x' in row 1 is not an argument"),
        ("#REF!,2,3", "column '#REF!' in row 1 is not an argument"),
        ("2024-01-30,2024-02-30,2024-03-30", "'2024-02-30' in row 1, column 3 is not a valid"),
        ("2024-01-01,2024-13-01,2024-03-30", "'2024-13-01'"),
        ("13/01/2024,01/14/2024,15/01/2024", "'01/14/2024'"),
        ("Jan,Feb,Mar", "layout='wide'"),
    ],
)
def test_faulty_headers(save, headers, message):
    with pytest.raises(ValueError, match=message):
        read_curves(save(f"id,{headers}\n{ROWS}"), label=False)


def test_named_columns_are_counted_on_request(save):
    result = read_curves(save("id,Jan,Feb,Mar\n" + ROWS), layout="wide")
    assert_curves(result, [1, 2, 3], VALUES, ids=["a", "b"])


@pytest.mark.parametrize(
    "text",
    [
        '"","X850","X900.5","fat"\n"1",1.5,NA,"big"\n"2",2.5,3,"big"\n',
        '"";"X850";"X900.5";"fat"\n"1";1,5;NA;"big"\n"2";2,5;3;"big"\n',
        '"X850" "X900.5" "fat"\n"1" 1.5 NA "big"\n"2" 2.5 3 "big"\n',
        "X,X850,X900.5,fat\n1,1.5,NA,big\n2,2.5,3,big\n",
        "Unnamed: 0,850,900.5,label\n1,1.5,,big\n2,2.5,3,big\n",
    ],
)
def test_row_names_of_r_and_pandas(save, text):
    values = [[1.5, np.nan], [2.5, 3]]
    assert_curves(read_curves(save(text)), [850, 900.5], values, ["big", "big"], ["1", "2"])


def test_growth_survives_a_round_trip(save):
    curves, y = load_growth(return_X_y=True)
    table = pd.DataFrame(curves.data_matrix[..., 0], columns=curves.grid_points[0]).assign(sex=y)
    expected = curves.grid_points[0], curves.data_matrix[..., 0], y.tolist()
    assert_curves(read_curves(save(table.to_csv(index=False))), *expected)


def test_a_rising_first_row_may_be_a_grid_or_a_curve(save):
    path = save("1,1.5,3\n76.2,80.4,83.3\n74.6,78,82.5\n")
    with pytest.raises(ValueError, match=r"row 1 may be a header.*header=1"):
        read_curves(path)
    assert read_curves(path, header=True)[0].grid_points[0].tolist() == [1, 1.5, 3]
    assert len(read_curves(path, header=False)[0]) == 3


@pytest.mark.parametrize("header", ["Sample,1,2,2,4,5,6,7,8,9", "Probe,1,2,3,4,5,6,7,8,8"])
def test_a_grid_with_a_slip_is_not_taken_for_a_curve(save, header):
    with pytest.raises(ValueError, match="row 1 may be a header"):
        read_curves(save(header + "\na" + ",0.5,1.5,0.25" * 3))


def test_without_a_header_the_arguments_count(save):
    result = read_curves(save("x,1.5,,0.5,2\ny,2.5,,1\nx,0.5,,1,3\n"))
    values = [[1.5, np.nan, 0.5, 2], [2.5, np.nan, 1, np.nan], [0.5, np.nan, 1, 3]]
    assert_curves(result, [1, 2, 3, 4], values, ["x", "y", "x"])


@pytest.mark.parametrize("header", ["", "V1,V2,V3,V4,V5\n", "0,1,2,3,4\n"])
def test_unnamed_classes_are_never_a_measurement(save, header):
    path = save(header + "1,0.5,0.25,0.75,0.1\n2,0.5,0.25,0.75,0.1\n" * 2)
    with pytest.raises(ValueError, match="look like labels"):
        read_curves(path)
    curves, labels = read_curves(path, label=1)
    assert (curves.data_matrix.shape, labels.tolist()) == ((4, 4, 1), [1, 2, 1, 2])
    assert read_curves(path, label=False)[0].data_matrix.shape == (4, 5, 1)


def test_other_columns_beside_the_grid(save):
    path = save("id,fat,10,20,30\na,22,1.5,0.5,2.5\nb,7,3.5,4.5,0.25\n")
    with pytest.raises(ValueError, match=r"label='fat'; .*id='fat'; .*ignore='fat'"):
        read_curves(path)
    assert_curves(read_curves(path, label="FAT"), [10, 20, 30], VALUES, [22, 7], ["a", "b"])
    assert_curves(read_curves(path, ignore="2"), [10, 20, 30], VALUES, ids=["a", "b"])
    with pytest.warns(UserWarning, match=r"left out.*'fat'"):
        assert_curves(read_curves(path, label=False), [10, 20, 30], VALUES, ids=["a", "b"])


@pytest.mark.parametrize(
    "text",
    [
        "time,a,b\n0,1.5,3.5\n0.5,0.5,4.5\n2,2.5,0.25\n",
        "a,b,t\n2.5,0.25,2\n0.5,4.5,0.5\n1.5,3.5,0\n",
    ],
)
def test_a_column_per_curve(save, text):
    assert_curves(read_curves(save(text)), [0, 0.5, 2], VALUES, ids=["a", "b"])


@pytest.mark.parametrize(
    ("name", "options"), [("Rise_TRAIN.tsv", {}), ("Rise_TEST.TSV", {}), ("a", {"layout": "ucr"})]
)
@pytest.mark.parametrize("title", ["", "Rise, by class\n"])
def test_ucr(save, name, options, title):
    path = save(title + "-1\t0.5\t1.5\t2.5\n1.0000000e+00\t2\t3\tNaN\n", name)
    values = [[0.5, 1.5, 2.5], [2, 3, np.nan]]
    assert_curves(read_curves(path, **options), [1, 2, 3], values, [-1, 1])
    assert_curves(read_curves(path, label=False, **options), [1, 2, 3], values)


def test_a_renamed_ucr_file(save, rng):
    values, labels = rng.normal(size=(6, 12)), [1, 2, 3] * 2
    path = save(pd.DataFrame(values, labels).to_csv(sep="\t", header=False), "train.tsv")
    assert_curves(read_curves(path), list(range(1, 13)), values, labels)
