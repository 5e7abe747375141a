import subprocess
import sys

import pytest

from fdepth.io._options import Options
from fdepth.io._paths import read_file

TIMES = "06:00:00", "06:00:23", "06:05:30", "09:00:00"


@pytest.mark.parametrize(
    ("text", "options", "kind", "spelt"),
    [
        ("id,850 nm,900 nm\na,1,2\n", {}, "number", ["850 nm", "900 nm"]),
        ("id,V1,V2\na,.5,2\n", {}, "count", ["1", "2"]),
        ("Time (s),a,b\n0.5,1,2\n1.5,2,1\n", {}, "number", ["0.5 s", "1.5 s"]),
        ("id,6:30,25:00:07\na,1,2\n", {}, "clock", ["6:30", "25:00:07"]),
        ("id,2024-01-02,2024-01-16 06:30\na,1,2\n", {}, "date", ["2024-01-02", "2024-01-16 06:30"]),
        ("id,20240102,20240116\na,1,2\n", {"align": "start"}, "duration", ["0", "14 days"]),
        (
            "id," + ",".join(f"2024-01-02 {t}" for t in TIMES) + "\na,1,2,3,4\n",
            {"align": "start"},
            "duration",
            ["0", "23 s", "5.5 min", "3 h"],
        ),
        ("id,00:00:01.960,00:00:02.000\na,1,2\n", {}, "clock", ["0:00:01.96", "0:00:02"]),
        ("id,2024-01-02 06:30:00.04\na,1\n", {}, "date", ["2024-01-02 06:30:00.04"]),
    ],
)
def test_arguments_are_told_in_the_terms_of_the_file(save, text, options, kind, spelt):
    reading = read_file(save(text), Options(kind="curves", **options))
    axis = reading.account.axis
    assert (axis.kind, list(map(axis.spell, reading.data.grid_points[0]))) == (kind, spelt)


def test_a_table_of_points_needs_no_library_of_another_format(save):
    code = "import sys, fdepth.cli._inputs as i; i.read_input(sys.argv[1], {}); print(*sys.modules)"
    command = [sys.executable, "-c", code, save("a,b\n0.5,1.5\n")]
    modules = set(subprocess.check_output(command, text=True).split())
    assert not {"rdata", "scipy.io", "openpyxl", "netCDF4", "skfda.representation"} & modules
