"""``--report``, as a browser shows it."""

import base64
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from tests.cli.helpers import write_runs
from tests.cli.test_stored_model import FOLDER, write_heights

pytestmark = pytest.mark.xdist_group("browser")

MARKUP = "<img src=x onerror=alert(1)></td><script>alert(2)</script>{{7*7}}"
PHONE = 360


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if (path := next(found, None)) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no chromium on PATH.")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def report(run, browser):
    """Run a command, and open its page on a telephone without a network."""
    context = browser.new_context(offline=True, viewport={"width": PHONE, "height": 700})

    def call(command):
        status, _, err = run(f"{command} --report page.html")
        assert status == 0, err
        page, requests, complaints = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        for event in "console", "pageerror", "dialog":
            page.on(event, lambda complaint: complaints.append(complaint))
        page.goto(address := Path("page.html").resolve().as_uri())
        assert [url for url in requests if not url.startswith("data:")] == [address]
        assert complaints == []
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE
        assert page.locator("script").count() == 0
        return page

    yield call
    context.close()


def section(page, title):
    return page.locator("section", has=page.locator("h2", has_text=title))


def words_in(figure):
    """The texts in a figure's picture."""
    svg = base64.b64decode(figure.locator("img").get_attribute("src").partition(",")[2])
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_the_page_of_classify_agrees_with_the_predictions(report):
    page = report("classify train.csv --label sex --folds 3 --predictions p.csv")
    table = pd.read_csv("p.csv")
    wrong = table["sample"][table["predicted"] != table["actual"]].tolist()
    assert page.locator("h2").all_inner_texts() == [
        "What was read",
        "The error",
        "The curves by class",
        "The DD-plot",
        "Where the classes differ",
        f"Misclassified curves ({len(wrong)})",
        "All predictions",
    ]
    assert f"{len(wrong)} of 47 are misclassified" in page.locator(".summary").inner_text()
    assert "31 values from 1 to 18" in section(page, "What was read").inner_text()
    counts = page.locator(".confusion tbody td:not(:last-child)").all_inner_texts()
    expected = pd.crosstab(table["actual"], table["predicted"]).to_numpy().ravel()
    assert list(map(int, counts)) == expected.tolist()
    assert section(page, "Misclassified").locator("figure b").all_inner_texts() == wrong
    assert r"depth in $\girl$" in words_in(section(page, "DD-plot").locator("figure"))
    assert section(page, "classes differ").locator("figcaption").inner_text().endswith("to 18")
    assert not page.get_by_role("cell", name="child92").is_visible()
    page.get_by_text("Show all 47 rows").click()
    assert page.get_by_role("cell", name="child92").is_visible()


def test_ids_labels_and_file_names_stay_text(report):
    table = pd.read_csv("test.csv").replace({"child7": MARKUP, "=1+1": f"{MARKUP}\x01材料"})
    table.loc[3, "10.0"] += 40
    table.to_csv("a&amp;b.csv", index=False)
    page = report("outliers 'a&amp;b.csv' --label sex --id id")
    assert page.title() == "Outliers in a&amp;b.csv"
    assert section(page, "Clear outliers").locator("figure b").all_inner_texts() == [MARKUP]
    page = report("classify 'a&amp;b.csv' --label sex --id id --folds 2")
    assert page.locator(".confusion tbody th").last.inner_text().startswith(MARKUP)
    assert page.locator("img").count() == page.locator("figure").count()


def test_thirty_classes(report, rng):
    labels = np.arange(180) % 30
    curves = np.exp(-((np.arange(30) - labels[:, None]) ** 2)) + rng.normal(0, 0.1, (180, 30))
    curves[0] = curves[17]
    table = pd.DataFrame(curves, columns=400 + 10 * np.arange(30))
    table = table.assign(label=[f"material {label:02}" for label in labels])
    table[30:].to_csv("a.csv", index=False)
    table[:30].to_csv("b.csv", index=False)
    page = report("classify a.csv b.csv")
    assert section(page, "by class").locator("figure").count() == 30
    assert page.locator(".confusion tbody tr").count() == 30
    assert "material 00 for material 17 (1)" in section(page, "The error").inner_text()
    pairs = section(page, "DD-plot").locator("figure b").all_inner_texts()
    assert (len(pairs), "material 00 and material 17" in pairs) == (6, True)
    assert "material 29" in words_in(section(page, "classes differ").locator("figure"))


def test_a_saved_screen_draws_the_channel_that_the_reason_names(report, run, rng):
    write_runs("good.csv", rng, 60)
    write_runs("later.csv", rng, 4, spoiled=True, channels=("knee", "ankle", "hip"))
    assert run("outliers good.csv --value hip:ankle --save screen")[::2] == (0, [])
    figure = section(report("predict screen later.csv"), "Outliers (").locator("figure").first
    assert figure.locator("b").inner_text() == "run2"
    assert "knee" in figure.locator("span").inner_text()
    assert {"knee", "12:00", "60"} <= set(words_in(figure))


@pytest.mark.parametrize("command", ["predict model a.csv", "classify train.csv a.csv"])
def test_an_unknown_curve_is_drawn_with_its_reason(report, run, command):
    table = pd.read_csv("new.csv", index_col="id")
    table.loc["child7"] += 100
    table.to_csv("a.csv")
    run("classify train.csv new.csv --save model")
    page = report(command)
    assert "no known class" in page.locator(".summary").inner_text()
    figure = section(page, "Unknown curves").locator("figure").first
    assert figure.locator("figcaption").inner_text().startswith("child7 higher throughout")
    assert "250" in words_in(figure)


def test_points_and_warnings(report, run, rng):
    table = pd.DataFrame(rng.normal(size=(60, 2)), columns=["u", "v"]).assign(note="seen")
    table.assign(label=np.where(table["u"] > 0, "p", "q")).to_csv("a.csv", index=False)
    page = report("classify a.csv --folds 2 --save model")
    assert "Confirm with --ignore 'note'" in page.locator(".warnings").inner_text()
    assert section(page, "classes differ").locator("figcaption").inner_text().endswith("in u")
    assert section(report("predict model a.csv"), "predicted class").locator("figure").count() == 2


def test_a_model_of_the_first_format_gets_a_page_too(report):
    write_heights("later.csv", slice(1, None, 10), labelled=False)
    shutil.copy(FOLDER / "format-1.model", "model")
    page = report("predict model later.csv")
    assert "new samples that were given" in section(page, "predicted class").inner_text()


def test_one_bad_reading_does_not_decide_where_the_classes_differ(report, run):
    table = pd.read_csv("test.csv", index_col="id")
    table.loc["child7", "15.0"] = -9999
    table.to_csv("a.csv")
    run("classify train.csv new.csv --repair --save model")
    part = section(report("predict model a.csv"), "classes differ")
    assert "The test leaves out" in part.inner_text()
    numbers = pd.to_numeric([w.replace("\u2212", "-") for w in words_in(part)], errors="coerce")
    assert np.nanmax(np.abs(numbers)) < 30


def test_the_page_says_what_rate_the_groups_support(report):
    pd.read_csv("new.csv").assign(family=np.arange(46) % 9).to_csv("a.csv", index=False)
    summary = report("outliers a.csv --groups family").locator(".summary").inner_text()
    assert "9 groups support no false-alarm rate below 0.1" in summary


def test_too_few_curves_to_compare_are_a_matter_for_the_page_alone(report, run):
    pd.read_csv("test.csv").groupby("sex").head(2).to_csv("a.csv", index=False)
    run("classify train.csv new.csv --save model")
    page = report("predict model a.csv")
    assert "too few curves" in section(page, "classes differ").inner_text()
    assert page.locator(".warnings").count() == 0


def test_a_run_that_goes_on_is_drawn_in_the_channel_that_goes_wrong(report, run, rng):
    write_runs("good.csv", rng, 30, np.arange(24))
    run("outliers good.csv --value hip:ankle --save screen")
    table = pd.read_csv("good.csv").query("id == 'run0'")
    pd.concat([table, table.assign(time=table["time"] + 24, ankle=900)]).to_csv(
        "a.csv", index=False
    )
    assert "ankle" in words_in(section(report("predict screen a.csv"), "Beyond the training"))
