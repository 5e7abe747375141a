"""The readers: from a path to curves or points."""

import os
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias, overload

import pandas as pd
from skfda.representation import FDataGrid, FDataIrregular

from fdepth._core.typing import Array
from fdepth.io._options import Column, Columns, Options
from fdepth.io._paths import read_file

FilePath: TypeAlias = str | os.PathLike[str]
FileCurves: TypeAlias = FDataGrid | FDataIrregular


@overload
def read_curves(
    path: FilePath | Iterable[FilePath], *, groups: None = None, **options: object
) -> tuple[FileCurves, Array | None]: ...
@overload
def read_curves(
    path: FilePath | Iterable[FilePath], *, groups: Column, **options: object
) -> tuple[FileCurves, Array | None, Array]: ...
def read_curves(  # type: ignore[misc]
    path: FilePath | Iterable[FilePath],
    *,
    label: Column | None = None,
    id: Columns | None = None,
    groups: Column | None = None,
    labels: FilePath | None = None,
    ignore: Columns | None = None,
    layout: Literal["wide", "long", "columns", "ucr", "files"] | None = None,
    argument: Column | None = None,
    value: Columns | None = None,
    label_row: int | None = None,
    align: Literal["start"] | None = None,
    missing: Literal["error", "drop"] = "error",
    header: int | None = None,
    skip: int | Sequence[int] | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    member: str | None = None,
    variable: str | None = None,
    dayfirst: bool | None = None,
) -> tuple[FileCurves, Array | None] | tuple[FileCurves, Array | None, Array]:
    r"""Read curves and their labels from a file, or from a file for each curve.

    A file is delimited text, .xlsx, .xls, .ods, .ts, ARFF, .rda, .rds, .mat, .npy, .npz, Parquet,
    NetCDF, JCAMP-DX or SPC, and may be compressed or zipped. What an option leaves open is worked
    out from the file. Where the file is ambiguous, the error lists the possible readings and the
    options that give them. Columns are given by header or by number; rows, columns and sheets are
    counted from 1.

    Parameters
    ----------
    path : str, path-like or list of them
        The file. A folder, a zip archive of one, a pattern such as ``"runs/*.csv"`` or a list of
        paths holds one curve in each file, and its subfolders name the classes.
    label : str, int or False, optional
        The column of the classes, or their vector beside an array. False means there is none.
    id : str, int, list of them or False, optional
        The column of the curves' names. Several, such as a meter and a day, are joined by slashes.
        False means there is none.
    groups : str or int, optional
        The column that says which curves belong together, such as those of one subject. The
        groups are then returned as well.
    labels : str or path-like, optional
        With a file per curve, a table that has a row for each file. `label`, `groups` and `id`
        then name its columns, where `id` is the one with the files' names.
    ignore : str, int or list of them, optional
        Columns to leave out. Besides headers and numbers, this takes ranges such as ``"pc_1:pc_9"``
        and patterns such as ``"pc_*"``.
    layout : {"wide", "long", "columns", "ucr", "files"}, optional
        A row per curve; a row per observation; a column per curve; a row per curve that starts
        with its class, without a header; or a file per curve, whose columns are its channels.
    argument : str, int or False, optional
        The column of the arguments, such as times or wavelengths, in the layouts "long" and
        "columns". With False, the values of a column per curve are at 1, 2, 3 and so on, and so
        are those of a long table in which no other column is named like an argument.
    value : str, int or list of them, optional
        The columns of the values, given as for `ignore`. In a long table, several give
        vector-valued curves.
    label_row : int, optional
        The row of the classes, in a table with a column per curve.
    align : {"start"}, optional
        Count each curve's argument from its own first observation.
    missing : {"error", "drop"}, default="error"
        Whether a curve without any value is an error, or is left out with a warning.
    header : int or bool, optional
        The header's row, or whether there is a header.
    skip : int or list of int, optional
        Rows to leave out, such as units or totals.
    sep : str, optional
        The character between cells. " " stands for any run of white space.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark.
    sheet : str or int, optional
        The sheet of a workbook.
    member : str, optional
        The file or the folder to read in a zip archive that holds several.
    variable : str, optional
        The object to read in an .rda, .rds, .mat, .npz or NetCDF file that holds several.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.

    Returns
    -------
    curves : FDataGrid or FDataIrregular
        Irregular if the curves differ in their arguments. Ids are the ``sample_names``, dates are
        days since 1970-01-01, and NaN is a value that was not observed.
    labels : ndarray or None
        Integers if every label is a whole number, otherwise strings.
    groups : ndarray of str
        The group of each curve. It is returned only if `groups` is given.

    Raises
    ------
    ValueError
        If the file is ambiguous, faulty or too large.

    See Also
    --------
    read_points : Read a table with a row per point.
    fdepth.StartAligner : The same alignment for curves that are already in memory.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from fdepth.io import read_curves
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "spectra.csv")
    ...     _ = path.write_text("id;class;850;900\na;lean;2,5;2,75\nb;fat;3,5;4\n")
    ...     curves, labels = read_curves(path)
    >>> curves.grid_points[0].tolist(), curves.sample_names, labels.tolist()
    ([850.0, 900.0], ('a', 'b'), ['lean', 'fat'])
    """
    return read_any(kind="curves", **locals())


@overload
def read_points(
    path: FilePath, *, groups: None = None, **options: object
) -> tuple[pd.DataFrame, Array | None]: ...
@overload
def read_points(
    path: FilePath, *, groups: Column, **options: object
) -> tuple[pd.DataFrame, Array | None, Array]: ...
def read_points(  # type: ignore[misc]
    path: FilePath,
    *,
    label: Column | None = None,
    id: Column | None = None,
    groups: Column | None = None,
    ignore: Columns | None = None,
    value: Columns | None = None,
    missing: Literal["keep", "drop", "error"] = "keep",
    header: int | None = None,
    skip: int | Sequence[int] | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    member: str | None = None,
    variable: str | None = None,
) -> tuple[pd.DataFrame, Array | None] | tuple[pd.DataFrame, Array | None, Array]:
    r"""Read points and their labels from a table with a row per point.

    The formats are those of `read_curves`, and so is the way in which columns are given.

    Parameters
    ----------
    path : str or path-like
        The file.
    label : str, int or False, optional
        The column of the classes, or their vector beside an array. False means there is none.
    id : str, int or False, optional
        The column of the points' names. False means there is none.
    groups : str or int, optional
        The column that says which points belong together, such as those of one subject. The
        groups are then returned as well.
    ignore : str, int or list of them, optional
        Columns to leave out: headers, numbers, ranges such as ``"pc_1:pc_9"`` or patterns such as
        ``"pc_*"``.
    value : str, int or list of them, optional
        The columns of the coordinates, given as for `ignore`. By default they are all columns of
        numbers that have no other role.
    missing : {"keep", "drop", "error"}, default="keep"
        Whether a missing value stays NaN, has its row left out, or is an error that names its cell.
    header : int or bool, optional
        The header's row, or whether there is a header.
    skip : int or list of int, optional
        Rows to leave out, such as units or totals.
    sep : str, optional
        The character between cells. " " stands for any run of white space.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark.
    sheet : str or int, optional
        The sheet of a workbook.
    member : str, optional
        The file to read in a zip archive that holds several.
    variable : str, optional
        The object to read in an .rda, .rds, .mat, .npz or NetCDF file that holds several.

    Returns
    -------
    points : DataFrame
        A column of floats per measurement. The ids, if the file has any, are the index.
    labels : ndarray or None
        Integers if every label is a whole number, otherwise strings.
    groups : ndarray of str
        The group of each point. It is returned only if `groups` is given.

    Raises
    ------
    ValueError
        If the file is ambiguous, faulty or too large.

    See Also
    --------
    read_curves : Read curves.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from fdepth.io import read_points
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "crabs.csv")
    ...     _ = path.write_text("id,length,width,class\n17,16.1,19,1\n23,14.7,17.1,2\n")
    ...     points, labels = read_points(path)
    >>> points.loc["23"].to_dict(), labels.tolist()
    ({'length': 14.7, 'width': 17.1}, [1, 2])
    """
    return read_any(kind="points", **locals())


def read_any(path: FilePath | Iterable[FilePath], kind: str | None = None, **given: Any) -> Any:
    """The result of either reader: the one that `kind` names, or else the one that fits."""
    reading = read_file(path, Options(kind=kind, **given))
    for note in reading.notes:
        warnings.warn(note, stacklevel=3)
    return reading[: 2 if reading.groups is None else 3]
