"""One table, saved in the ways that people and programs save it."""

import re
import unicodedata

import numpy as np
import pytest

from fdepth.io import read_curves, read_points
from tests.io.helpers import assert_curves, strict

pytestmark = strict

CLEAN = "id,label,850,852.5,900\ns1,Käse,1.25,-2.5,1234.5\ns2,Wurst,0.5,,3\ns3,Käse,1,2,3.125\n"
VALUES = [[1.25, -2.5, 1234.5], [0.5, np.nan, 3], [1, 2, 3.125]]
EXPECTED = [850, 852.5, 900], VALUES, ["Käse", "Wurst", "Käse"], ["s1", "s2", "s3"]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "empty rows": CLEAN.replace("\n", "\n,,,,\n  \n"),
    "stray spaces": CLEAN.replace(",", " , "),
    "no-break spaces": CLEAN.replace(",", ",\xa0"),
    "quotes": re.sub("[^,\n]+", r'"\g<0>" ', CLEAN),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "offset": ",,\n" + re.sub("(?m)^(?=.)", ",", CLEAN),
    "title": "Spectra, batch 7\n\n" + CLEAN,
    "export details": "# Exported: 2015-06-05\nName,Probe\nRows,3\n" + CLEAN,
    "group names": "About,About,Light,Light,Light\n" + CLEAN,
    "repeated header": CLEAN.replace("s3", CLEAN.split("\n")[0] + "\ns3"),
    "capitals": CLEAN.replace("id,label", "Sample ID,CLASS"),
    "unknown names": CLEAN.replace("id,label,", "Probe,Sorte,"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "white space": CLEAN.replace(",,", ",NA,").replace(",", "   "),
    "decimal commas": GERMAN,
    "header with points": GERMAN.replace("852,5", "852.5"),
    "thousands points": GERMAN.replace("1234", "1.234"),
    "thousands spaces": GERMAN.replace("1234", "1\u202f234"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "exponent": CLEAN.replace("1234.5", "1.2345E+03"),
    "minus sign": CLEAN.replace("-", "−"),
    "full width": CLEAN.replace("1.25", "\uff11\uff0e\uff12\uff15"),
    "reversed": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
    **{na: CLEAN.replace(",,", f",{na},") for na in ("NA", "n/a", "NaN", "#N/A", "?", "-", "null")},
}


@pytest.mark.parametrize("name", SAME)
def test_curves_are_the_same(save, name):
    options = {"header": True} if name == "unknown names" else {}
    assert_curves(read_curves(save(SAME[name]), **options), *EXPECTED)


@pytest.mark.parametrize("name", SAME)
def test_points_are_the_same(save, name):
    points, labels = read_points(save(SAME[name]), header=True if name == "unknown names" else None)
    np.testing.assert_array_equal(points.iloc[:, :: -1 if name == "reversed" else 1], VALUES)
    assert (labels.tolist(), points.index.tolist()) == EXPECTED[2:]


def test_western_code_page_is_read_with_a_warning(save):
    with pytest.warns(UserWarning, match="row 2 is not UTF-8.*encoding="):
        assert_curves(read_curves(save(CLEAN.encode("cp1252"))), *EXPECTED)
    with pytest.warns(UserWarning, match="row 2 is not UTF-8"):
        assert_curves(read_curves(save(CLEAN.encode().replace(b"\xc3\xa4", b"\xe4", 1))), *EXPECTED)


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1251", "Зима"), ("gbk", "辊酪灸氟"), ("cp932", "オウセグ"), ("cp949", "뢰맬갗")],
)
def test_other_code_pages_must_be_named(save, encoding, word):
    path = save(CLEAN.replace("Käse", word).encode(encoding))
    with pytest.raises(ValueError, match=r"row 2 is not UTF-8.*encoding="):
        read_curves(path)
    assert read_curves(path, encoding=encoding)[1][0] == word


@pytest.mark.parametrize(
    ("text", "as_point", "as_comma"),
    [
        ("a;b\n1.234;5.678\n", 1.234, 1234),
        ("a\tb\n1,234\t5,678\n", 1234, 1.234),
        ("a\tb\n1.234\t5.678\n987\t2.345\n", 1.234, 1234),
        ('a,b\n"1,234","5,678"\n', 1234, 1.234),
    ],
)
def test_an_ambiguous_decimal_mark_must_be_named(save, text, as_point, as_comma):
    with pytest.raises(ValueError, match=r"'1.234' in row 2, column 1 \('a'\).*decimal="):
        read_points(save(text))
    assert read_points(save(text), decimal=".")[0].iloc[0, 0] == as_point
    assert read_points(save(text), decimal=",")[0].iloc[0, 0] == as_comma


@pytest.mark.parametrize(
    "cell", ["inf", "1e999", "#DIV/0!", "about 3", "(3)", "3-", "1_0", "3%", "0x1F", '"1,5"']
)
def test_a_faulty_cell_is_located(save, cell):
    with pytest.raises(ValueError, match=r"data.csv: .* in row 5, column 5 \('900'\) is not a"):
        read_curves(save("Title\n\n" + CLEAN.replace(",,3", f",,{cell}")))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no data"),
        ("id,1,2\n", "no data below the header"),
        (CLEAN + "Total,,3,4,5\n", "'Total' in row 5.*skip=5"),
        (CLEAN + "s4,Wurst,,,\n", "row 5 holds no measurement"),
        (CLEAN + "s4,Wurst,1,2,5,3\n", "'3' in row 5, column 6 has no header"),
        (CLEAN.replace("s2", '"s2'), "row 3 cannot be split"),
        ("x,y\n1,5,2,5\n3,5,4,25\n", "row 1 does not have the cells"),
        ("height\n1,5\n3,25\n", "row 2, column 2 has no header"),
        (b"\xd0\xcf\x11\xe0", "not a readable workbook"),
        (b"\x1f\x8b\x08", "compressed"),
        (b"PK\x03\x04 cut off", "not a readable .xlsx"),
        (bytes(range(256)), "neither text"),
        (CLEAN.encode("utf-16")[:-1], "not utf-16"),
    ],
)
def test_faulty_files(save, content, message):
    with pytest.raises(ValueError, match=message):
        read_curves(save(content))


def test_rows_can_be_skipped(save):
    path = save(CLEAN.replace("s1", ",,AU,AU,AU\ns1") + "Total,,3,4,5\n")
    assert_curves(read_curves(path, skip=[2, 6]), *EXPECTED)


def test_a_short_row_is_reported(save):
    with pytest.warns(UserWarning, match="row 4 is shorter"):
        curves, _ = read_curves(save(CLEAN.removesuffix(",3.125\n")))
    assert np.isnan(curves.data_matrix[2, 2, 0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"label": "kind"}, "label='kind' is not a column.*'id', 'label'"),
        ({"label": 0}, "counted from 1"),
        ({"label": 1, "id": "id"}, "another option"),
        ({"layout": "tall"}, "layout must be"),
        ({"header": 0}, "counted from 1"),
        ({"header": 9}, "header=9"),
        ({"sep": "::"}, "sep must be"),
        ({"decimal": ";"}, "decimal must be"),
        ({"encoding": "ansi?"}, "not a known text encoding"),
    ],
)
def test_bad_options(save, options, message):
    with pytest.raises(ValueError, match=message):
        read_curves(save(CLEAN), **options)


def test_an_empty_file_in_the_ucr_layout(save):
    with pytest.raises(ValueError, match="no data"):
        read_curves(save(""), layout="ucr")
