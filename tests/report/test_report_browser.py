"""The report in Chromium. `open_page` fails a test whose page logs an error or makes a request."""

import csv
import math
import re

import pytest

import predict
from predict.report import report_parts
from predict.report.explanation import explanation

BOM = """Ref,Part Type,Description,power,rated_power,Fitted
R10,resistor.rm,middle,0.05,0.1,yes
R9,resistor.rm,hottest,0.09,0.1,yes
R2,resistor.rm,coolest,0.01,0.1,yes
R3,resistor.rm,spare,0.01,0.1,no
"""
HOSTILE = (
    "</script><script>alert(1)</script>",
    "<!--<script>",
    "<img src=x onerror=alert(1)>",
    "$x$ \\frac{ $",
    "{{ 7 * 7 }} {% raw %}",
    "\"'></style></svg>&amp;",
)


@pytest.fixture
def opened(open_page, tmp_path):
    def open_report(path, **settings):
        predict.save(predict.run(path, **settings), tmp_path / "report.html")
        return open_page(tmp_path / "report.html")

    return open_report


def refs(page):
    return page.locator("#parts-table [data-line] th").all_text_contents()


def test_keyboard_filters_sorts_and_opens(opened, write):
    page = opened(write("b.csv", BOM), method="stress", temperature=50)
    keys = page.keyboard

    def tab_to(text):
        for _ in range(40):
            keys.press("Tab")
            if (
                page.evaluate("document.activeElement.id || document.activeElement.textContent")
                == text
            ):
                return
        pytest.fail(f"Tab does not reach {text}")

    tab_to("parts-filter")
    keys.type("EST resistor")
    assert refs(page) == ["R9", "R2"]
    assert "2 of 4 lines match" in page.inner_text("#parts-count")
    keys.press("Control+A")
    keys.press("Backspace")
    tab_to("parts-show")
    keys.type("not")
    assert refs(page) == ["R3"]
    keys.press("Home")
    tab_to("Ref")
    keys.press("Enter")
    assert refs(page) == ["R2", "R3", "R9", "R10"]
    tab_to("FPMH")
    keys.press("Space")
    assert refs(page) == ["R9", "R10", "R2", "R3"]
    keys.press("Space")
    assert refs(page) == ["R2", "R10", "R9", "R3"]
    tab_to("R10")
    keys.press("Enter")
    worked = page.inner_text(".calculation")
    assert f"πS\t{0.71 * math.exp(1.1 * 0.5):.4g}" in worked  # section 9.1
    assert "power\t0.05 W\tbom\tb.csv, cell D2" in worked
    keys.press("Enter")
    assert page.locator(".calculation").count() == 0


def test_every_opened_line_agrees_with_explain(opened, boms):
    path, settings = boms / "converter-detailed.xlsx", {"method": "stress", "board": 4}
    page, prediction = opened(path, **settings), predict.run(path, **settings)
    page.evaluate("document.querySelectorAll('[aria-expanded]').forEach((each) => each.click())")
    texts = page.locator(".calculation").all_text_contents()
    assert len(texts) == len(prediction.lines)
    for line, text in enumerate(texts):
        if worked := explanation(prediction, line).calculation:
            assert f"= {worked.filled}\n" in text
            for factor in worked.factors:
                assert factor.filled in text
                assert factor.table in text
            for given in worked.inputs:
                assert given.origin + given.source in text


def test_rows_and_factors_need_no_script(browser, write, tmp_path):
    predict.save(predict.run(write("b.csv", BOM), method="stress"), tmp_path / "r.html")
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((tmp_path / "r.html").as_uri())
        assert refs(page) == ["R10", "R9", "R2", "R3"]
        assert f"πP\xa0{0.05**0.39:.4g}" in page.inner_text("[data-line='0']")
        assert not page.is_visible("#parts-filter")


def test_a_long_bom_is_paged_and_filtered_whole(opened, write, monkeypatch):
    monkeypatch.setattr(report_parts, "MOST_LINES_UNPAGED", 10)
    monkeypatch.setattr(report_parts, "PAGE_LINES", 10)
    rows = "".join(f"R{n},resistor.rm,{n / 1000},0.1\n" for n in range(1, 26))
    page = opened(write("b.csv", "Ref,Part Type,power,rated_power\n" + rows), method="stress")
    assert refs(page) == [f"R{n}" for n in range(25, 15, -1)]
    page.focus("#parts-next")
    for _ in range(3):
        page.keyboard.press("Enter")
    assert refs(page) == ["R5", "R4", "R3", "R2", "R1"]
    built = page.locator("[data-line='0']").evaluate("(row) => row.innerText")
    page.fill("#parts-filter", "r12")
    page.click("#parts-table [aria-expanded]")
    assert "cell C13" in page.inner_text(".calculation")

    monkeypatch.undo()
    whole = opened(write("b.csv", "Ref,Part Type,power,rated_power\n" + rows), method="stress")
    assert whole.locator("[data-line='0']").evaluate("(row) => row.innerText") == built


@pytest.mark.parametrize("most_lines", [1, 100], ids=["paged", "whole"])
def test_hostile_text_stays_text(opened, write, tmp_path, monkeypatch, most_lines):
    monkeypatch.setattr(report_parts, "MOST_LINES_UNPAGED", most_lines)
    monkeypatch.setattr(report_parts, "PAGE_LINES", 1)
    with (tmp_path / "b.csv").open("w", newline="") as stream:
        rows = [(f"A{n}", 1, text, text, "1 FPMH", text) for n, text in enumerate(HOSTILE, 1)]
        header = "Ref", "Quantity", "Assembly", "Description", "Failure Rate", "Source"
        csv.writer(stream).writerows([header, *rows, ("", 1, "", HOSTILE[2], "", "")])
    logo = '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)" width="2" height="1"/>'
    everything = " ".join(HOSTILE)
    names = {"project": everything, "author": everything, "revision": HOSTILE[-1]}
    page = opened(tmp_path / "b.csv", logo=write("l.svg", logo), target_mtbf=1000, **names)
    assert page.text_content("h1") == everything
    for number, text in enumerate(HOSTILE, 1):
        assert text in page.text_content("#pareto")
        page.fill("#parts-filter", f"A{number} supplier")
        assert page.locator("[data-line] td").nth(1).text_content() == text
        page.click("#parts-table [aria-expanded]")
        assert f"Source: {text}" in page.text_content(".calculation")
    assert [page.locator(tag).count() for tag in ("img", "script", "style")] == [1, 2, 1]
    assert page.evaluate("document.images[0].naturalWidth") == 2


def test_print_keeps_the_first_page_whole_and_nothing_overflows(opened, boms):
    settings = {"derating": "ecss", "library": "commercial-parts", "target_reliability": 0.9}
    page = opened(boms / "power-system.toml", author="Reliability group", **settings)
    page.emulate_media(media="print")
    a4_within_margins_mm = 178
    page.set_viewport_size({"width": round(a4_within_margins_mm * 96 / 25.4), "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.add_style_tag(content="#first-page ~ *, footer { display: none }")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
