"""JCAMP-DX and SPC. The files are written here, from the formats' definitions."""

import struct
import sys

import numpy as np
import pytest

from fdepth.io import read_curves
from tests.io.helpers import assert_curves, strict, zipped

pytestmark = strict

GRID, VALUES = [1000, 1002, 1004, 1006, 1008, 1010], [1, 1.5, 2, 2.5, 1.5, -0.5]
HEAD = (
    "##TITLE=ethanol\n##JCAMP-DX=4.24 $$ a comment\n##DATA TYPE=INFRARED SPECTRUM\n##XUNITS=1/CM\n"
    "##FIRSTX=1000\n##LASTX=1010\n##XFACTOR=1\n##YFACTOR=0.5\n##NPOINTS=6\n##FIRSTY=1\n"
)
BODIES = {
    "plain": "##XYDATA=(X++(Y..Y))\n1000 2 3 4\n1006 5 3 -1\n##END=\n",
    "squeezed": "##XYDATA=(X++(Y..Y))\n1000BCD\n1006ECa\n##END=\n",
    "differences": "##XYDATA= (X++(Y..Y)) $$ DIFDUP\n1000BJU\n1006Ekm\n1010a\n##END=\n",
    "mixed": "##XYDATA=(X++(Y..Y))\n1000BJDJCm\n1010a\n##END=\n\x1a",
    "exponents": "##XYDATA=(X++(Y..Y))\n1E3 0.2E1 3 4\n1006+0.5E+01+3-1\n##END=\n",
    "a pair twice": "##NPOINTS=7\n##XYPOINTS=(XY..XY)\n1000,2 1000,2 1002,3 1004,4 1006,5 1008,3\n"
    "1010,-1\n##END=\n",
    "pairs": "##XYPOINTS=(XY..XY)\n1000,2; 1002,3; 1004,4\n1006,5; 1008,3; 1010,-1\n##END=\n",
}


def spc(*spectra, flags=0, exponent=-128):
    """A header of 512 bytes with an even grid, and each spectrum after 32 bytes of its own."""
    flags |= 4 * (len(spectra) > 1)
    header = struct.pack("<BBBbIddIB", flags, 0x4B, 0, exponent, 6, 1010, 1000, len(spectra), 1)
    parts = [struct.pack("<Bb30x", 0, exponent) + values[::-1].tobytes() for values in spectra]
    return header.ljust(512, b"\0") + b"".join(parts)


@pytest.mark.parametrize("form", BODIES)
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_jcamp(save, capsys, form, end):
    result = read_curves(save((HEAD + BODIES[form]).replace("\n", end), "a.jdx"))
    assert_curves(result, GRID, [VALUES], ids=["ethanol"])
    assert (result[0].argument_names, capsys.readouterr().out) == (("wavenumber (cm-1)",), "")


def test_a_compound_jcamp_file(save):
    blocks = "".join(HEAD.replace("ethanol", name) + BODIES["plain"] for name in "ab")
    path = save(f"##TITLE=both\n##JCAMP-DX=5\n##DATA TYPE=LINK\n##BLOCKS=2\n{blocks}##END=\n")
    assert_curves(read_curves(path), GRID, [VALUES] * 2, ids=["a", "b"])


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("AJS2", range(1, 14)),
        ("A5TJB0UaT", [15, 15, 16, 20, 20, 20, -1, -1]),
        ("A?C", [1, np.nan, 3]),
    ],
)
def test_the_letters_of_compressed_lines(save, line, values):
    """Without the line of its version, too."""
    head = f"##TITLE=a\n##FIRSTX=1\n##LASTX={len(values)}\n##NPOINTS={len(values)}\n"
    result = read_curves(save(f"{head}##XYDATA=(X++(Y..Y))\n1{line}\n##END="))
    assert_curves(result, list(range(1, len(values) + 1)), [values], ids=["a"])


def test_spc(save):
    floats, fixed = np.float32(VALUES), (np.array(VALUES) * 2**28).astype("<i4")
    assert_curves(read_curves(save(spc(floats), "a.spc")), GRID, [VALUES])
    assert_curves(read_curves(save(spc(fixed, exponent=4), "a.SPC")), GRID, [VALUES])
    assert_curves(read_curves(save(spc(floats, -floats), "a.spc")), GRID, [floats, -floats])


def test_a_file_per_spectrum(save):
    files = {"p/a.jdx": HEAD + BODIES["plain"], "q/b.spc": spc(np.float32(VALUES))}
    assert_curves(read_curves(save(zipped(files))), GRID, [VALUES] * 2, ["p", "q"], ["a", "b"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEAD + BODIES["plain"][:-20], "declares 6 values, but 3 were found"),
        (HEAD + BODIES["differences"].replace("1006Ekm", "1006Dkm"), "contradicts"),
        (HEAD.replace("Y=1", "Y=9") + BODIES["plain"], "first value 9, but 1"),
        (HEAD.replace("S=6", "S=9e9") + BODIES["plain"], "the limit is"),
        (HEAD + BODIES["squeezed"].replace("BCD", "Bs999999999"), "the limit is"),
        (HEAD + "##NTUPLES=NMR SPECTRUM\n", "NTUPLES"),
        (HEAD + "##END=\n", "holds no spectrum"),
        (spc(np.float32(VALUES))[:-5], "not a readable SPC file"),
        (b"\0K\0\0\xff\xff\xff\x7f" + spc(np.float32(VALUES))[8:], "the limit is"),
    ],
    ids=range(9),
)
def test_faulty_files(save, capsys, content, message):
    with pytest.raises(ValueError, match=message):
        read_curves(save(content, "a.jdx" if isinstance(content, str) else "a.spc"))
    assert capsys.readouterr().out == ""


def test_the_extra_is_named(save, monkeypatch):
    monkeypatch.setitem(sys.modules, "jcamp", None)
    with pytest.raises(ValueError, match=r"fdepth\[spectra\]"):
        read_curves(save(HEAD + BODIES["plain"]))
