"""The choice among a table's readings, and the questions that come from them."""

import ast
import itertools
import re
import shlex
import warnings

import numpy as np
import pandas as pd
import pytest

from fdepth.cli._inputs import given_flags, read_input
from fdepth.cli._parser import build_parser
from fdepth.cli._report import KEYWORD, one_line
from fdepth.datasets import load_growth
from fdepth.io import read_curves, read_points
from fdepth.io._read import read_any
from tests.io.helpers import assert_curves, strict

WELLS = ["A1", "A2", "A3", "B1", "B2", "B3"]
MELTING = np.array([9.1, 8.2, 6.4, 3.3, 2.9]) + np.array([[0, 0.5, 0.25, 1, 0.75, 1.5]]).T
X, Y = [400, 402.5, 405, 407.5, 410, 412.5], [0.5, 0.25, 2, 0.75, 0.1, 0.3]


def plate(axis, grid, wells=WELLS):
    return pd.DataFrame(MELTING.T, pd.Index(grid, name=axis), wells).to_csv()


def on_command_line(path, flags=""):
    arguments = build_parser().parse_args(["depth", str(path), *shlex.split(flags)])
    return read_input(arguments.file, given_flags(arguments))[:2]


@strict
@pytest.mark.parametrize("read", [read_curves, on_command_line])
@pytest.mark.parametrize(
    ("axis", "grid"),
    [
        ("Temperature", [65, 65.5, 66, 66.5, 67]),
        ("Cycle", [1, 2, 3, 4, 5]),
        ("wl", [400, 410, 420, 430, 440]),
    ],
)
def test_an_ordered_first_column_beside_wells(save, read, axis, grid):
    assert_curves(read(save(plate(axis, grid))), grid, MELTING, ids=WELLS)


@strict
def test_choosing_wells_does_not_transpose_the_table(save):
    path = save(plate("Temperature", grid := [65, 65.5, 66, 66.5, 67]))
    for result in read_curves(path, value="A1:A3"), on_command_line(path, "--value A1:A3"):
        assert_curves(result, grid, MELTING[:3], ids=WELLS[:3])


def test_an_axis_under_an_unknown_name_is_asked_about(save):
    path = save(plate("Messung", [65, 65.5, 66, 66.5, 67], list("abcdef")))
    with pytest.raises(ValueError, match="6 curves of 5 values from 65 to 67: layout='columns'"):
        on_command_line(path)


@strict
@pytest.mark.parametrize("names", [["length", "width", "depth"], ["x1", "x2", "x3"], None])
def test_points_that_are_sorted_and_related_stay_points(save, rng, names):
    points = np.sort(rng.normal(size=30))[:, None] + [0, 0.1, 0.1] * rng.normal(size=(30, 3))
    path = save(pd.DataFrame(points).to_csv(index=False, header=names or False))
    assert on_command_line(path)[0].to_numpy().tolist() == points.tolist()


@strict
def test_a_series_of_dilutions_is_not_transposed(save):
    curves = np.arange(1, 13)[:, None] * np.array([0.25, 1.5, 0.75, 0.3])
    path = save(pd.DataFrame(curves).to_csv(index=False, header=False))
    assert_curves(read_curves(path), [1, 2, 3, 4], curves)


@strict
@pytest.mark.parametrize("sample", [[0.5, 0.75, 0.25], [1021, 1500, 980]])
@pytest.mark.parametrize("layout", [None, "columns"])
def test_a_curve_called_sample(save, sample, layout):
    rows = "".join(f"{400 + 5 * i},{value},3,9\n" for i, value in enumerate(sample))
    result = read_curves(save("wavelength,Sample,Dark,Reference\n" + rows), layout=layout)
    assert_curves(
        result, [400, 405, 410], [sample, [3] * 3, [9] * 3], ids=["Sample", "Dark", "Reference"]
    )


@pytest.mark.parametrize("units", ["nm,counts,counts,%", "(nm),(a.u.),(a.u.),(V)", "nm,mV,mV,mV"])
def test_a_row_of_units_is_no_row_of_labels(save, units):
    path = save(f"wavelength,Sample,Dark,Reference\n{units}\n400,.5,3,9\n405,.7,3,9\n")
    for read in read_curves, lambda path: on_command_line(path, "--kind curves"):
        with pytest.raises(ValueError, match=r"as 3 curves of 2 values from 400 to 405: skip=2\.$"):
            read(path)


@strict
@pytest.mark.parametrize("read", [read_curves, on_command_line])
def test_a_row_of_arguments_under_made_up_headers(save, read):
    values = [[0.5, 0.7, 0.6, 0.2], [0.4, 0.9, 0.3, 0.1]]
    path = save("id,V1,V2,V3,V4\nshift,800,810,820,830\na,.5,.7,.6,.2\nb,.4,.9,.3,.1\n")
    assert_curves(read(path), [800, 810, 820, 830], values, ids=["a", "b"])
    path = save("id,V1,V2,V3,V4,class\nnm,800,810,820,830,\na,.5,.7,.6,.2,1\nb,.4,.9,.3,.1,2\n")
    assert_curves(read(path), [800, 810, 820, 830], values, [1, 2], ["a", "b"])
    with pytest.raises(ValueError, match="2 curves of 4 values from 800 to 830: header=2"):
        read(save("id,V1,V2,V3,V4\nref,800,810,820,830\na,.5,.7,.6,.2\nb,.4,.9,.3,.1\n"))


@strict
@pytest.mark.parametrize("sep", [",", "\t", " ", ";"])
@pytest.mark.parametrize(
    "titles", ["", "Raman spectrum\nOperator: Ann\n2024-03-01\n", "Batch 7, run 2\nAnn\nXYDATA\n"]
)
def test_two_columns_are_one_curve(save, sep, titles):
    path = save(titles + "".join(f"{x}{sep}{y}\n" for x, y in zip(X, Y, strict=True)))
    assert_curves(read_curves(path), X, [Y])
    assert_curves(on_command_line(path, "--kind curves"), X, [Y])


def test_two_columns_under_titles_and_a_header(save):
    rows = "".join(f"{x},{y}\n" for x, y in zip(X, Y, strict=True))
    assert_curves(read_curves(save("Raman\nAnn\nMarch\nx,y\n" + rows)), X, [Y], ids=["y"])
    with pytest.warns(UserWarning, match=r"Confirm with skip=\[2, 3\]"):
        curves, _ = read_curves(save("Operator,Ann\nPoints,6\nMode,Raman\n" + rows))
    assert curves.data_matrix.ravel().tolist() == Y


def test_an_empty_well_can_be_dropped(save):
    rows = [f"{well},{t},{'NA' if well == 'b' else t}" for well in "abc" for t in range(20)]
    path = save("\n".join(["well,time,od", *rows]))
    with pytest.raises(ValueError, match=r"curve 'b' .* 1 such curve with missing='drop'\.$"):
        read_curves(path)
    with pytest.warns(UserWarning, match="left out 1 curve without a value"):
        result = read_curves(path, missing="drop")
    for found in result, on_command_line(path, "--kind curves --missing drop"):
        assert_curves(found, list(range(20)), [range(20)] * 2, ids=["a", "c"])


@strict
@pytest.mark.parametrize("n_meters", [2, 500], ids=["small", "large"])
def test_two_columns_as_the_id(save, n_meters):
    keys = list(
        itertools.product((f"{m:03}" for m in range(n_meters)), ["2024-01-01", "2024-01-02"])
    )
    rows = [f"{m},{day},{h},{i + h / 32}" for i, (m, day) in enumerate(keys) for h in range(24)]
    path = save("\n".join(["meter,day,hour,kwh", *rows]))
    expected = list(range(24)), np.arange(len(keys))[:, None] + np.arange(24) / 32
    for result in (
        read_curves(path, id=["meter", "day"]),
        on_command_line(path, "--id meter --id day"),
    ):
        assert_curves(result, *expected, ids=list(map("/".join, keys)))
    assert read_curves(path, id=["meter", "day"], groups="meter")[2].tolist() == [
        m for m, _ in keys
    ]
    with pytest.raises(ValueError, match=r"24 values from 0 to 23: .*id=\['meter', 'day'\]"):
        read_curves(path, id="meter")


@pytest.mark.parametrize(("top", "id"), [("", [1, 2]), ("meter,day,1,2\n", ["meter", "day"])])
def test_two_columns_as_the_id_of_a_row(save, top, id):
    result = read_curves(save(top + "m,Mon,.5,.2\nm,Tue,.1,.3\n"), id=id)
    assert_curves(result, [1, 2], [[0.5, 0.2], [0.1, 0.3]], ids=["m/Mon", "m/Tue"])


@pytest.mark.parametrize("read", [read_curves, read_any])
def test_a_question_offers_two_columns_as_the_id(save, rng, read):
    keys = itertools.product("mnop", ["2024-01-01", "2024-01-02", "2024-01-03"], range(24))
    rows = [f"{meter},{day},{hour},{rng.random():.2f}" for meter, day, hour in keys]
    with pytest.raises(ValueError, match=r"12 curves of 24 values from 0 to 23: [^;]*'meter'"):
        read(save("\n".join(["meter,day,hour,kwh", *rows])))


def test_a_slip_is_told_beside_the_readings_that_remain(save):
    path = save("1,2,2,4,5,6,7,8,9" + "\n0.5,1.5,0.25,0.5,1.5,0.25,0.5,1.5,0.25" * 2)
    with pytest.raises(ValueError, match=r"header=False\. Another reading fails: '2' .* repeats"):
        read_curves(path)


def tables(rng):
    """Every way to combine some first columns, headers and last columns."""
    firsts = [
        [65, 65.5, 66, 66.5, 67, 67.5],
        [1, 2, 3, 4, 5, 6],
        [1, 1, 1, 2, 2, 2],
        list("aaabbb"),
    ]
    lasts = [[0.5, 0.2, 0.9, 0.4, 0.7, 0.1], [1, 2, 3, 1, 2, 3], list("pppqqq")]
    headers = [
        False,
        ["", "a1", "a2", "a3"],
        ["Probe", "A1", "B1", "B2"],
        ["id", "u", "v", "day"],
        ["time", "Ann", "Ben", "Cy"],
        ["Woche", "1", "2", "3"],
    ]
    for first, last, header in itertools.product(firsts, lasts, headers):
        middle = rng.uniform(1, 2, (2, 6)).cumsum(axis=1).round(2)
        yield pd.DataFrame(zip(first, *middle, last, strict=True)).to_csv(
            index=False, header=header
        )


def promises(message):
    """For each reading that a question offers: the numbers in its description, and its options."""
    offers = message.partition(" It can be read as ")[2].partition(". Another reading")[0]
    for offer in filter(None, offers.removesuffix(".").split("; or as ")):
        shape, _, answer = offer.partition(": ")
        yield shape, {k[1]: ast.literal_eval(k[2]) for k in KEYWORD.finditer(answer)}, answer


def assert_kept(promise, data, labels):
    form = r"(\d+) (curve|point)s? of (?:up to )?(\d+) \w+(?: from (\S+) to (\S+))?"
    found = re.fullmatch(form + r"(?: with (\d+) channels)?(?: in (\d+) class(?:es)?)?", promise)
    n, kind, size, first, last, channels, classes = found.groups()
    assert (len(data), 0 if labels is None else len(set(labels))) == (int(n), int(classes or 0))
    if kind == "point":
        assert data.shape[1] == int(size)
        return
    grids = (
        data.grid_points
        if hasattr(data, "grid_points")
        else np.split(data.points, data.start_indices[1:])
    )
    assert (max(map(len, grids)), data.dim_codomain) == (int(size), int(channels or 1))
    if first:
        assert (min(map(np.min, grids)), max(map(np.max, grids))) == (float(first), float(last))


@pytest.mark.parametrize("kind", [None, "curves", "points"])
def test_every_offer_of_a_question_gives_the_shape_that_it_promises(save, rng, kind):
    followed = 0
    for text in tables(rng):
        path = save(text)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            try:
                read_any(path, kind)
                continue
            except ValueError as error:
                question = str(error)
            for promise, options, answer in promises(question):
                assert_kept(promise, *read_any(path, **({"kind": kind} | options)))
                flags = f"--kind {kind} " * bool(kind) + one_line(answer).replace(" and --", " --")
                assert_kept(promise, *on_command_line(path, flags))
                followed += 1
    assert followed > 30


def test_points_are_never_asked_about_their_layout(save):
    points, _ = read_points(save(plate("Temperature", [65, 65.5, 66, 66.5, 67])))
    assert list(points) == ["Temperature", *WELLS]


@strict
def test_the_axis_may_be_the_last_column(save):
    text = plate("Temperature", grid := [65, 65.5, 66, 66.5, 67])
    path = save("\n".join(",".join(line.split(",")[::-1]) for line in text.splitlines()))
    assert_curves(on_command_line(path), grid, MELTING[::-1], ids=WELLS[::-1])


@pytest.mark.parametrize(("cell", "message"), [("", "missing argument"), ("65.5", "repeats an")])
def test_a_fault_in_the_axis_does_not_turn_the_table(save, cell, message):
    with pytest.raises(ValueError, match=f"row ., column 1 .*{message}"):
        on_command_line(save(plate("Temperature", [cell, 65.5, 66, 66.5, 67])))


def test_a_faulty_first_row_is_no_title(save):
    rows = "".join(f"{x},{y}\n" for x, y in zip(X, Y, strict=True))
    with pytest.raises(ValueError, match="'#REF!' in row 2"):
        read_curves(save("wavelength,y\n#REF!,0.5\n" + rows))


@strict
@pytest.mark.parametrize("ids", [["cycle 1", "cycle 2"], ["time 1", "time 2"], ["x", "y"]])
def test_a_rising_first_curve_is_no_row_of_arguments(save, ids):
    path = save("id,V1,V2,V3\n{},.1,.2,.3\n{},.5,.7,.6\n".format(*ids))
    assert_curves(read_curves(path), [1, 2, 3], [[0.1, 0.2, 0.3], [0.5, 0.7, 0.6]], ids=ids)


@strict
def test_sorted_pairs_from_r_stay_points(save):
    pairs = zip([1.22, 1.7, 2.71, 3.71, 3.72, 3.75, 4.17], [1, 4, 5, 14, 7, 9, 2.5], strict=True)
    path = save('"","x","y"\n' + "".join(f'"{i}",{x},{y}\n' for i, (x, y) in enumerate(pairs, 1)))
    assert list(on_command_line(path)[0]) == ["x", "y"]


@strict
def test_one_measurement_a_day_is_points_unless_curves_are_asked_for(save):
    path = save("date,temp\n" + "".join(f"1970-01-0{i + 1},{y}\n" for i, y in enumerate(Y)))
    assert on_command_line(path)[0].to_dict("list") == {"temp": Y}
    assert_curves(read_curves(path), list(range(6)), [Y], ids=["temp"])


def test_a_header_above_an_empty_column_is_no_title(save):
    rows = "".join(f"{x},{y},\n" for x, y in zip(X, Y, strict=True))
    with pytest.raises(ValueError, match="column 'knee' has no value"):
        read_curves(save("time,hip,knee\n" + rows))


@pytest.mark.parametrize("first", [0, 1, 2, 40])
def test_a_rising_curve_beside_others_like_it_is_no_axis(save, first):
    heights = load_growth().data.data_matrix[first : first + 4, :, 0]
    path = save(pd.DataFrame(heights.T, columns=["Ben", "Eli", "Max", "Tom"]).to_csv(index=False))
    with pytest.raises(ValueError, match="4 curves of 31 values: layout='columns'"):
        read_curves(path)


@pytest.mark.parametrize("header", ["{} days", "{}h", "V{}"])
def test_a_word_after_counted_headers_does_not_make_them_coordinates(save, rng, header):
    rows = [[header.format(n) for n in range(6)], *rng.normal(size=(40, 6)).round(3).tolist()]
    with pytest.raises(ValueError, match=r"40 curves of 6 values"):
        read_any(save("".join(",".join(map(str, row)) + "\n" for row in rows)))
