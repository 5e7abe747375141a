import datetime
from pathlib import Path

import numpy as np
import pytest

from fdepth.io import read_curves, read_points
from fdepth.io._formats import sheet
from tests.io.helpers import assert_curves, strict

pytestmark = strict

TABLE = [["id", "class", 1.125, 2.125], [7, 1.0, 1.234, None], [8, "2", "2,5", 0.1 + 0.2]]
EXPECTED = [1.125, 2.125], [[1.234, np.nan], [2.5, 0.3]], [1, 2], ["7", "8"]


def test_stored_numbers_and_numbers_as_text(workbook):
    assert_curves(read_curves(workbook(data=TABLE)), *EXPECTED)


def test_an_offset_table_after_a_sheet_of_notes(workbook):
    rows = [["Spectra"], [], *([None, *row] for row in TABLE)]
    assert_curves(read_curves(workbook(notes=[["Made in", 2024]], data=rows)), *EXPECTED)


def test_several_tables_need_sheet(workbook):
    path = workbook(train=[[1, 2], [3, 4]], test=TABLE)
    with pytest.raises(ValueError, match="sheet='train' or sheet='test'"):
        read_curves(path)
    for name in ("Test", 2, "2"):
        assert_curves(read_curves(path, sheet=name), *EXPECTED)
    with pytest.raises(ValueError, match="no sheet 'valid'"):
        read_curves(path, sheet="valid")


@pytest.mark.parametrize(
    "headers",
    [
        [datetime.datetime(1970, 1, 1, 12), datetime.date(1970, 1, 2)],
        [datetime.time(12), datetime.timedelta(days=1)],
    ],
)
def test_dates_and_durations(workbook, headers):
    result = read_curves(workbook(data=[["id", *headers], ["a", 1, 2]]))
    assert_curves(result, [0.5, 1], [[1, 2]], ids=["a"])


def test_truth_values_are_labels_as_in_a_text_file(workbook):
    _, labels = read_points(workbook(data=[["x", "label"], [0.5, True], [1.5, False]]))
    assert labels.tolist() == ["True", "False"]


@pytest.mark.parametrize(("cell", "message"), [("=1+1", "no stored result"), ("#DIV/0!", "finite")])
def test_cells_without_a_number(workbook, cell, message):
    with pytest.raises(ValueError, match=f"row 2, column 2.*{message}"):
        read_points(workbook(data=[["x", "y"], [0.5, cell], [1.5, 2.5]]))


def test_an_error_is_found_on_its_own_sheet_and_at_the_edge(workbook):
    path = workbook(first=[["x", "y"], [0.5, 1.5]], second=[["x", "y"], [0.5, 1.5], [2.5, "#REF!"]])
    assert read_points(path, sheet="first")[0].shape == (1, 2)
    with pytest.raises(ValueError, match="'#REF!' in row 3, column 2"):
        read_points(path, sheet="second")


@pytest.mark.parametrize("name", ["table.xls", "table.ods"])
def test_other_workbooks(name):
    """Each holds TABLE, saved by xlwt or odfpy."""
    assert_curves(read_curves(Path(__file__).parent / "files" / name), *EXPECTED)


ROWS = [[i, "ab"[i % 2], i / 8, -i / 4, i + 0.125] for i in range(60)]


@pytest.mark.parametrize(
    "late",
    [
        [77, "a", 0.5, None, 2],
        ["007", "b", "2,5", "n/a", 2],
        [77, True, 0.5, 1, 2],
        [77, "a", True, 1, 2],
        [77, "a", "#DIV/0!", 1, 2],
        [77, "a", 0.5, 1, 2, "stray"],
        [77, "a", 0.5, 1, 2, None, "#REF!"],
        [77, "a", datetime.date(2024, 1, 2), 1, 2],
        ["id", "label", 850, 852.5, 900],
        ["Total", None, 1, 2, 3],
        [" "],
        [],
    ],
    ids=str,
)
@pytest.mark.parametrize("options", [{}, {"skip": 53}], ids=str)
def test_a_large_sheet_reads_as_a_small_one(workbook, monkeypatch, late, options):
    table = [["id", "label", 850, 852.5, 900], *ROWS[:50], late, *ROWS[50:]]
    path = workbook(data=[["Spectra"], *([None, *row] for row in table)])

    def outcome():
        try:
            X, y = read_curves(path, **options)
        except ValueError as error:
            return str(error)
        return repr([X.data_matrix.tolist(), X.grid_points, X.sample_names, y.tolist()])

    expected = outcome()
    monkeypatch.setattr(sheet, "_SMALL_SHEET_CELLS", 0)
    monkeypatch.setattr(sheet, "_MOST_ROWS", 30)
    assert outcome() == expected


def test_a_large_sheet_of_only_numbers_below_many_titles(workbook, monkeypatch):
    monkeypatch.setattr(sheet, "_SMALL_SHEET_CELLS", 0)
    rows = [[400 + i / 2, np.sin(i).round(3)] for i in range(300)]
    result = read_curves(workbook(data=[[f"Setting {i}"] for i in range(40)] + rows))
    assert_curves(result, [x for x, _ in rows], [[y for _, y in rows]])
