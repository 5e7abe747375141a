"""Every suggestion of every message works, in Python and on the command line.

A case is a file, the options to start from, and the outcome of following each suggestion that its
error or warning makes. Where a message says ``name=...``, the case gives what a user would know.
"""

import ast
import io
import re
import shlex
import warnings
from pathlib import Path

import numpy as np
import openpyxl
from scipy.io import savemat

import fdepth.io
from fdepth.cli._inputs import given_flags, read_input
from fdepth.cli._parser import build_parser
from fdepth.cli._report import KEYWORD, one_line
from fdepth.io._read import read_any
from tests.io.helpers import zipped


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, row in sheets.items():
        book.create_sheet(title).append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def mat(**variables):
    savemat(stream := io.BytesIO(), variables)
    return stream.getvalue()


ECG = ",0,1,2,3/0,0.5,0.6,0.0,1.0/1,0.3,0.4,0.2,0.0/2,0.9,0.8,0.0,1.0/3,0.7,0.1,0.0,0.0"
WINES = "No.,1,2,3,4/Code,1,1,2,2/cm-1,red,red,white,white/800,.5,.6,.7,.1/804,.3,.4,.2,.8"
MEAT = "abs_1,abs_2,abs_3,pc_1,pc_2,fat/.5,.6,.7,.1,.2,7/.3,.4,.2,.8,.9,8"
CHICKS = "weight,Time,Chick,Diet/40,0,1,a/52,2,1,a/41,0,2,b/58,2,2,b"
WIDE, LONG = "id,class,10,20/a,p,1,2/", "id,t,value,class/a,1,.5,p/a,2,.6,p/"
TS = "@classLabel false/@data/1,2/"
XY = "t,v\n1,.5\n2,.6"
BLOCK = "##TITLE=a/##XUNITS=%s/##XYPOINTS=(XY..XY)/1,.5 2,.6/##END=/"
SWEEPS = [0, 2, 4, 6, 7, 5, 3, 1], [0, 1, 2, 3, 4, 3, 2, 1]
POINTS, EITHER = {"kind": "points"}, {"kind": None}
X = np.array([[0.5, 0.6, 0.7], [0.3, 0.4, 0.2]])

NEXT = None  # the advice does not suit this file, and leads to another message

# An outcome is the shape, the first sample's values and the labels. / ends a line.
CASES = [
    (
        ECG,
        {},
        {
            "label=5": "4x3 .5 .6 0 | 1 0 1 0",
            "label=False": "4x4 .5 .6 0 1",
            "layout='columns'": "4x4 .5 .3 .9 .7",
        },
    ),
    (
        "Heights//1,1.5,3/76.2,80.4,83.3",
        {},
        {"header=3": "1x3 76.2 80.4 83.3", "header=False": "2x3 1 1.5 3"},
    ),
    (
        MEAT,
        {"label": "fat"},
        {
            "layout='wide'": "2x5 .5 .6 .7 .1 .2 | 7 8",
            "layout='wide' value='abs_1:abs_3'": "2x3 .5 .6 .7 | 7 8",
            "layout='wide' value='pc_1:pc_2'": "2x2 .1 .2 | 7 8",
        },
    ),
    (
        MEAT,
        {"label": "fat", "layout": "wide"},
        {"value='abs_1:abs_3'": "2x3 .5 .6 .7 | 7 8", "value='pc_1:pc_2'": "2x2 .1 .2 | 7 8"},
    ),
    *(
        (
            WINES,
            kind,
            {
                "label_row=3": "4x2 .5 .3 | red red white white",
                "layout='columns' header=1": "4x2 .5 .3",
                "layout='columns' header=False": "4x2 .5 .3",
            },
        )
        for kind in ({}, EITHER)
    ),
    (WINES, {"label_row": 3}, {"skip=2": "4x2 .5 .3 | red red white white"}),
    (
        "t,a,b/class,p,q/1,.5,.6/2,.3,.4",
        {"layout": "columns", "label": 2},
        {"label_row=2 label=False": "2x2 .5 .3 | p q"},
    ),
    (
        ",a1,a2/800,1,2/804,3,4/808,5,6",
        {},
        {"layout='columns'": "2x3 1 3 5", "layout='wide'": "3x2 1 2"},
    ),
    (
        "Ann,Ben/76,74/80,78/81,83",
        {"layout": "columns"},
        {"argument='Ann'": "1x3 74 78 83", "argument=False": "2x3 76 80 81"},
    ),
    (
        "Tag,Ben/7,74/1,78/2,83",
        {"layout": "columns"},
        {"argument='Tag'": "1x3 78 83 74", "argument=False": "2x3 7 1 2"},
    ),
    (
        "t,a,b/1,.5,/2,.6,",
        {"layout": "columns"},
        {"ignore='b'": "1x2 .5 .6", "missing='drop'": "1x2 .5 .6"},
    ),
    (
        "Jan,Feb/.5,.6/.3,.4/.9,.8",
        {},
        {
            "layout='wide'": "3x2 .5 .6",
            "layout='columns'": "2x3 .5 .3 .9",
        },
    ),
    (
        "who,when,size/a,1,.5/a,2,.6",
        {},
        {
            "layout='wide'": "2x2 1 .5 | a a",
            "layout='columns'": "1x2 .5 .6",
            "layout='long' argument='when'": "1x2 .5 .6",
            "layout='long' argument='size'": "1x2 1 2",
        },
    ),
    (
        CHICKS,
        EITHER | {"label": "Diet"},
        {"layout='long'": "2x2 40 52 | a b", "kind='points'": "4x3 40 0 1 | a a b b"},
    ),
    (
        CHICKS,
        POINTS | {"label": "Diet"},
        {"id='Chick'": "4x2 40 0 | a a b b", "id=False": "4x3 40 0 1 | a a b b"},
    ),
    (
        CHICKS,
        {},
        {
            "id='Chick'": "2x2 40 52 | a b",
            "id='Diet' value='weight'": "2x2 40 52",
            "id='Diet' value='Chick'": "2x2 1 1",
            "id='Diet' value=['weight', 'Chick']": "2x2 40 1 52 1",
        },
    ),
    (
        "class,group,x/1,3,.5/2,4,.6",
        POINTS,
        {"label='class'": "2x1 .5 | 1 2", "label='group'": "2x1 .5 | 3 4"},
    ),
    ("C,x,y/1,.5,.6/2,.3,.4/3,.9,.8", POINTS, {"id='C'": "3x2 .5 .6", "id=False": "3x3 1 .5 .6"}),
    (
        "x,y,class/.5,.6,p/.3,?,q",
        POINTS | {"missing": "error"},
        {"missing='drop'": "1x2 .5 .6 | p", "ignore='y'": "2x1 .5 | p q"},
    ),
    ("x,y/.5,.6/?,?", POINTS | {"missing": "error"}, {"skip=3": "1x2 .5 .6"}),
    ("id,sort,10,20/a,7,.5,.6", {"labels": "sort"}, {"labels=None label='sort'": "1x2 .5 .6 | 7"}),
    ("x,x/.5,.6", POINTS, {"ignore=2": "1x1 .5"}),
    (
        "id,Tom's fat,10,20/a,7,.5,.6",
        {},
        {
            'label="Tom\'s fat"': "1x2 .5 .6 | 7",
            'id="Tom\'s fat"': "1x2 .5 .6",
            'ignore="Tom\'s fat"': "1x2 .5 .6",
        },
    ),
    (
        "Woche,1,2/4,.5,.6/8,.3,.4",
        {"header": 1},
        {
            "label='Woche'": "2x2 .5 .6 | 4 8",
            "id='Woche'": "2x2 .5 .6",
            "ignore='Woche'": "2x2 .5 .6",
            "layout='columns'": "2x2 .5 .3",
        },
    ),
    ("class,a,b,c,d,10,20,none/p,1,2,3,4,.5,.6,7", {}, {"ignore=['#2:#5', 8]": "1x2 .5 .6 | p"}),
    (
        "x,x,y/.5,.6,.7",
        POINTS | {"ignore": "x"},
        {"ignore=1": "1x2 .6 .7", "ignore=2": "1x2 .5 .7"},
    ),
    (
        "id,1,2,3/a,.5,.6,.7",
        {"value": "2:3"},
        {"value='#2:#3'": "1x2 .5 .6", "value='#3:#4'": "1x2 .6 .7"},
    ),
    ("id,10,20,20.0/a,.5,.6,.7", {}, {"ignore='20.0'": "1x2 .5 .6"}),
    ("t,a,b/1,.5,.6/2,.3,.4/2,.9,.8", {"layout": "columns"}, {"skip=4": "2x2 .5 .3"}),
    (
        WIDE + "b,q,3,oops/c,q,5,n.d.",
        {},
        {"ignore=4": "3x1 1 | p q q", "skip=[3, 4]": "1x2 1 2 | p"},
    ),
    (WIDE + 'b,q,3.5,4/c,q,5,"6,5"', {}, {"ignore=4": "3x1 1 | p q q", "skip=4": "2x2 1 2 | p q"}),
    (WIDE + "b,,3,4", {}, {"skip=3": "1x2 1 2 | p", "label=False": "2x2 1 2"}),
    (WIDE + ",q,3,4", {}, {"skip=3": "1x2 1 2 | p"}),
    (WIDE + "b,q,,/c,q,,", {}, {"skip=[3, 4]": "1x2 1 2 | p", "missing='drop'": "1x2 1 2 | p"}),
    (WIDE + "Total,,1,2", {}, {"skip=3": "1x2 1 2 | p"}),
    (WIDE + "b,q,3,4,5", {}, {"ignore=5": "2x2 1 2 | p q"}),
    (
        "Tier,2024,,/id,10,20,30/a,1,2,3",
        {"header": 1},
        {"ignore=[3, 4]": "2x1 10", "header=2": "1x3 1 2 3"},
    ),
    (
        "a,b:c/1,000,000:2,000,000/3,000,000:4,000,000",
        POINTS,
        {"skip=1": NEXT, "sep=':'": "2x2 1e+06 2e+06"},
    ),
    ("7,8,9/id,class,10,20,30/a,p,1,2,3", {}, {"skip=1": "1x3 1 2 3 | p"}),
    ("x:y/.5:.6", POINTS, {"sep=':'": "1x2 .5 .6"}),
    ('x:y/".5":".6"', POINTS, {"sep=':'": "1x2 .5 .6"}),
    ("x;y/1.234;5.678", POINTS, {"decimal='.'": "1x2 1.234 5.678", "decimal=','": "1x2 1234 5678"}),
    (
        "id,01-03-1970,02-01-1970/a,1,2",
        {},
        {"dayfirst=True": "1x2 2 1", "dayfirst=False": "1x2 1 2"},
    ),
    ("id,01-13-1970,02-01-1970/a,1,2", {"dayfirst": True}, {"dayfirst=False": "1x2 1 2"}),
    ("id,2024-01-30,2024-02-30/a,1,2", {}, {"ignore='2024-02-30'": "1x1 1"}),
    (LONG + "a,,.7,p", {}, {"skip=4": "1x2 .5 .6 | p"}),
    (LONG + "b,1,,q/b,2,,q", {}, {"missing='drop'": "1x2 .5 .6 | p"}),
    (LONG + "a,3,.7,q", {}, {"label=False": "1x3 .5 .6 .7"}),
    ("id,run,t,value/a,u,1,.5/a,v,1,.6", {}, {"id='run'": "2x1 .5", "id=['id', 'run']": "2x1 .5"}),
    (TS + "?,?", {}, {"skip=4": "1x2 1 2", "missing='drop'": "1x2 1 2"}),
    (TS + "3,x", {}, {"skip=4": "1x2 1 2"}),
    ("x,class\n.5,Зима".encode("cp1251"), POINTS, {"encoding='cp1251'": "1x1 .5 | Зима"}),
    ("x,class\n.5,łan".encode("cp1250"), POINTS, {"encoding='cp1250'": "1x1 .5 | łan"}),
    (
        "x,class\n.5,Käse".encode(),
        POINTS | {"encoding": "ascii"},
        {"encoding='utf-8'": "1x1 .5 | Käse"},
    ),
    (
        workbook(**{"day one": [2.5, 1], "1": [4.5, 3]}),
        POINTS,
        {"sheet='day one'": "1x2 2.5 1", "sheet=2": "1x2 4.5 3"},
    ),
    (
        zipped({"a b.csv": "x\n.5", "in/c.csv": "x\n.6"}),
        POINTS,
        {"member='a b.csv'": "1x1 .5", "member='in/c.csv'": "1x1 .6"},
    ),
    (mat(A=X, B=2 * X), {}, {"variable='A'": "2x3 .5 .6 .7", "variable='B'": "2x3 1 1.2 1.4"}),
    (
        mat(X=X, y=[1, 2], labels=[3, 4]),
        {},
        {"label='y'": "2x3 .5 .6 .7 | 1 2", "label='labels'": "2x3 .5 .6 .7 | 3 4"},
    ),
    (mat(X=X, sort=[1, 2]), {"label": "srot"}, {"label='sort'": "2x3 .5 .6 .7 | 1 2"}),
    (mat(X=np.stack([X.T, np.inf * X.T])), {}, {"skip=2": "1x3 .5 .3 .6 .4 .7 .2"}),
    (
        zipped({"a.csv": "t,v\n1,.5\n2,.6", "b.csv": "t,v\n1,\n2,"}),
        {},
        {"missing='drop'": "1x2 .5 .6"},
    ),
    (
        zipped({"a.csv": WIDE.replace("/", "\n") + "b,q,3,4", "b.csv": "t,v\n1,.5"}),
        {},
        {"member='a.csv'": "2x2 1 2 | p q", "member='b.csv'": NEXT},
    ),
    (
        f"##TITLE=both\n##JCAMP-DX=5\n##DATA TYPE=LINK\n{BLOCK % 'HZ'}{BLOCK % 'PPM'}##END=",
        {},
        {"skip=[2]": "1x2 .5 .6"},
    ),
    *(
        (
            "id,volts,amps/" + "/".join(f"a,{v},{i}" for i, v in enumerate(sweep)),
            {"argument": "volts"},
            {
                "layout='long' argument=False value=['volts', 'amps'] id='id'": "1x8 "
                + " ".join(f"{v} {i}" for i, v in enumerate(sweep))
            },
        )
        for sweep in SWEEPS
    ),
    *(
        (
            "volts,a/" + "/".join(f"{v},{i}" for i, v in enumerate(sweep)),
            {"layout": "columns", "argument": "volts"},
            {"layout='columns' argument=False ignore='volts'": "1x8 0 1 2 3 4 5 6 7"},
        )
        for sweep in SWEEPS
    ),
    (zipped({"p/a.csv": XY, "b.csv": XY}), {}, {"label=False": "2x2 .5 .6"}),
    (
        zipped({"train/a.csv": XY, "train/b.csv": XY, "test/c.csv": XY}),
        {"layout": "files"},
        {"member='test'": "1x2 .5 .6", "label=False": "3x2 .5 .6"},
    ),
    (
        zipped({"a.csv": XY, "b.csv": XY, "labels.csv": "file,class,batch\na,p,1\nb,q,1"}),
        {},
        {"groups='batch'": "2x2 .5 .6 | p q"},
    ),
    (
        zipped({"a.csv": XY, "b.csv": "t,u,v\n1,7,.5\n2,8,.6"}),
        {"layout": "files"},
        {"value='v'": "2x2 .5 .6"},
    ),
    (
        zipped({"a.csv": "u,class\n.5,1\n.2,1\n.6,1"}),
        {"layout": "files"},
        {"value='u'": "1x3 .5 .2 .6"},
    ),
    (
        zipped({"a.csv": XY, "b.csv": XY, "info.csv": "file,sort\na,p\nb,q"}),
        {"layout": "files", "label": "sort"},
        {"labels='info.csv'": "2x2 .5 .6 | p q"},
    ),
    (
        zipped({"one/p/a.csv": XY, "two/p/b.csv": XY, "info.log": "file,sort\na,p\nb,q"}),
        {},
        {"labels='info.log'": "2x2 .5 .6 | p q"},
    ),
]


def in_python(path, options):
    """The outcome, if there is one, and the messages."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = read_any(path, **options)
        except ValueError as error:
            return None, str(error)
    return outcome(*result[:2]), " ".join(str(warning.message) for warning in caught)


def on_command_line(path, flags):
    arguments = build_parser().parse_args(["depth", str(path), *shlex.split(flags)])
    try:
        reading = read_input(arguments.file, given_flags(arguments))
    except ValueError as error:
        return None, one_line(error)
    return outcome(*reading[:2]), " ".join(map(one_line, reading.notes))


def outcome(data, labels):
    values = data.data_matrix if hasattr(data, "data_matrix") else data.to_numpy()
    first = " ".join(re.sub(r"^0\.", ".", f"{value:g}") for value in values[0].ravel())
    classes = "" if labels is None else " | " + " ".join(map(str, labels))
    return f"{values.shape[0]}x{values.shape[1]} {first}{classes}"


def keywords(options):
    return " ".join(f"{name}={value!r}" for name, value in options.items() if value is not None)


def follow(path, options, expected):
    """Yield each message met, with the suggestions of it that were followed to a result."""
    message = in_python(path, options)[1]
    assert on_command_line(path, one_line(keywords(options)))[1] == one_line(message)
    suggestions = [found[0] for found in KEYWORD.finditer(message)]
    assert all(any(s in advice for advice in expected) for s in suggestions if "..." not in s)
    for advice, result in expected.items():
        changed, followed = dict(options), []
        if advice.startswith("labels=None"):  # the message says that this option does not apply
            del changed["labels"]
            advice = advice.removeprefix("labels=None ")
        for found in KEYWORD.finditer(advice):
            followed += [s for s in suggestions if s in (found[0], f"{found[1]}=...")][:1]
            changed[found[1]] = ast.literal_eval(found[2])
        assert len(followed) == len(KEYWORD.findall(advice)), (advice, message)
        assert in_python(path, changed)[1] != message
        if isinstance(result, dict):
            yield from follow(path, changed, result)
        elif result is not NEXT:
            kept = {name: value for name, value in changed.items() if f"{name}=" not in advice}
            flags = one_line(f"{keywords(kept)} {advice}")
            assert in_python(path, changed)[0] == on_command_line(path, flags)[0] == result, advice
        yield message, followed


def advising_texts():
    """The longest fixed part of each message in the readers' source that suggests an option."""
    advises = r"(ass|with|or|check) (\w+|\{option\})=|either\(|way_out\(|skipping\("
    for file in Path(fdepth.io.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.JoinedStr | ast.Constant) and re.search(
                advises, ast.unparse(node)
            ):
                parts = [part.value for part in ast.walk(node) if isinstance(part, ast.Constant)]
                yield max(map(str, parts), key=len)


def test_every_suggestion_of_every_message(tmp_path):
    met, path = [], tmp_path / "data"
    for content, given, expected in CASES:
        path.write_bytes(
            content if isinstance(content, bytes) else content.replace("/", "\n").encode()
        )
        met += follow(path, {"kind": "curves"} | given, expected)
    texts = set(advising_texts())
    assert len(texts) > 35
    assert [text for text in texts if not any(text in message for message, _ in met)] == []
    for text in texts:
        for open_advice in re.findall(r"\w+=\.\.\.", text):
            assert any(text in message and open_advice in done for message, done in met), text
