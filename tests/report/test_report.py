"""The report as a file: what it says, its settings, and its bytes."""

import base64
import io
import math
import os
import re
import shutil
import subprocess
import sys
from html import unescape

import pytest
from PIL import Image

# Rates that the BOM states, so that every figure below can be worked by hand: 2 × 3 + 3 + 1 = 10.
STATED = """Ref,Quantity,Assembly,Description,Failure Rate,Source
A1 A2,2,Power,DC/DC module,3 FPMH,Acme report 7
A3,1,Logic,Radio module,3 FPMH,
A4,1,Logic,Display module,1 FPMH,Data sheet
"""
UNKNOWN_LINE = ",1,Logic,Mystery,,\n"
RESISTOR = "Ref,Part Type,power,rated_power\nR1,resistor.rm,0.05,0.1\n"
SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1"><rect width="2" height="1"/></svg>'


@pytest.fixture
def report(cli, tmp_path):
    def run(*arguments, exit_code=0):
        result = cli("run", *arguments, "-o", tmp_path / "out.html")
        assert result.exit_code == exit_code, result.output
        if exit_code == 2:
            assert not (tmp_path / "out.html").exists()
            return " ".join(result.output.split())
        return (tmp_path / "out.html").read_text(encoding="utf-8")

    return run


def words(html, section=None):
    if section:
        html = re.search(rf'<section id="{section}".*?</section>', html, re.S)[0]
    html = re.sub(r"<(script|style)\b.*?</\1>", " ", html, flags=re.S)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def test_first_page_gives_both_figures_and_the_verdict(report, write):
    html = report(write("b.csv", STATED), "--mission", "10000", "--target-mtbf", "80000")
    summary = words(html, "summary")
    assert "MTBF 100,000 h" in summary
    assert "10,000 FIT" in summary
    assert f"Mission reliability {math.exp(-0.1):.4f}" in summary
    assert "Target met" in summary
    assert "Stated figures, not modelled 100.0 %" in summary
    assert "solder joints are not included" in summary
    assert "upper bound" not in words(html)
    # ARINC gives each block its share of the 12.5 FPMH allowed.
    assert "Power 6.00 of 7.50" in words(html, "allocation")


def test_contributors_and_suppliers_sources(report, write):
    html = report(write("b.csv", STATED))
    assert "Power 6.00 60.0 % Logic 4.00 40.0 %" in words(html, "contributors")
    assert re.findall(r'<rect x="440" y="-7" width="([\d.]+)"', html) == ["180.0", "90.0", "30.0"]
    assert "Source: Acme report 7" in words(html, "parts")
    assert "Source: not stated" in words(html, "parts")


def test_an_incomplete_result_is_a_bound_and_meets_no_target(report, write):
    html = report(write("b.csv", STATED + UNKNOWN_LINE), "--target-mtbf", "1000", exit_code=1)
    summary = words(html, "summary")
    assert "MTBF, upper bound at most 100,000 h" in summary
    assert "Mission reliability, upper bound at most" in summary
    assert "at least 10.0 FPMH" in summary
    assert "Target not met" in summary
    assert "row 5 Mystery" in words(html, "assumptions")
    for section in ("contributors", "allocation", "actions", "parts"):
        assert "incomplete" in words(html, section).lower()


def test_nothing_rated_gives_no_figure(report, write):
    html = report(write("b.csv", "Ref,Quantity,Description\n,1,Mystery\n"))
    assert "MTBF unknown" in words(html, "summary")
    assert "Mission reliability unknown" in words(html, "summary")


def test_a_system_with_no_bom_keeps_its_two_figures_apart(report, write):
    system = (
        '[blocks.unit]\nrate = "100 FPMH"\n[blocks.pair]\nkind = "parallel"\nof = ["unit", "unit"]'
    )
    html = report(write("s.toml", system))
    summary = words(html, "summary")
    assert "MTBF 5,000 h" in summary  # 1 / 2λ
    assert "System MTTF, no repair 15,000 h" in summary  # 3 / 2λ
    assert "unit 200 100.0 %" in words(html, "contributors")
    assert "Block diagram" in words(html, "system")
    assert 'id="parts"' not in html


def test_a_system_of_two_boms_names_blocks_and_says_it_is_incomplete(report, write):
    write("a.csv", STATED)
    write("b.csv", STATED + UNKNOWN_LINE)
    leaves = "".join(f'[blocks.{name}]\nbom = "{name}.csv"\n' for name in "ab")
    html = report(write("s.toml", leaves + '[blocks.pair]\nkind = "parallel"\nof = ["a", "b"]'))
    assert "b: A1, A2 DC/DC module 6.00 30.0 %" in words(html, "contributors")
    assert "System The prediction is incomplete" in words(html, "system")


def test_temperature_curve_follows_the_handbook(report, write):
    def fpmh(celsius):  # section 9.1: style RM, 0.05 W of 0.1 W, commercial, GB
        pi_t = math.exp(-0.08 / 8.617e-5 * (1 / (celsius + 273) - 1 / 298))
        return 0.0037 * pi_t * 0.05**0.39 * 0.71 * math.exp(1.1 * 0.5) * 10

    path = write("b.csv", RESISTOR)
    shown = words(report(path, "-m", "stress", "-t", "50"), "temperature").partition("FPMH")[2]
    expected = [fpmh(celsius) for celsius in range(20, 100, 10)]
    assert [float(each) for each in shown.split()] == pytest.approx(expected, rel=5e-3)
    assert 'id="temperature"' not in report(path)


def test_phases_are_listed_with_their_own_rates(report, write):
    write("b.csv", "Ref,Part Type\nR1,resistor.rm\n")
    system = """[settings]
phases = [{name = "lab", share = 0.75}, {name = "road", share = 0.25, environment = "GM"}]
[blocks.board]
bom = "b.csv"
"""
    html = report(write("s.toml", system))
    # Appendix A prints 0.0037 and 0.07 for style RM, and commercial quality is 10.
    assert "lab 75.0 % GB on 0.0370 road 25.0 % GM on 0.700" in words(html, "phases")
    assert 'those of the phase "lab"' in words(html, "parts")


def test_overlay_board_derating_and_lives(report, boms):
    flags = "-m stress --library commercial-parts --board 4 --derating ecss --mission 20y"
    html = report(boms / "converter-detailed.xlsx", *flags.split())
    summary = words(html, "summary")
    assert "MIL-HDBK-217F Notice 2, modified" in summary
    assert "(4 layers) and its solder joints are included" in summary
    assert "shorter than the mission" in summary
    assert "board and joints" in words(html, "contributors")
    assert "Not checked" in words(html, "derating")
    assert "not a confidence interval" in words(html, "actions")
    links = set(re.findall(r'href="#([\w-]+)"', html))
    assert links <= set(re.findall(r' id="([\w-]+)"', html))


def test_a_failed_derating_check_shows_its_value(report, write):
    html = report(write("b.csv", RESISTOR.replace("0.05", "0.095")), "--derating", "ecss")
    assert re.search(r"R1 power 95.0 % \S+ % -\S+ % fail", words(html, "derating"))


def test_an_uncertain_figure_is_marked_on_its_line(report, write):
    html = report(write("b.csv", "Ref,Part Type\nD1,diode.fast_recovery\n"), "-m", "stress")
    assert "<mark>uncertain</mark>" in html
    assert "Table figures marked uncertain 100.0 %" in words(html, "summary")
    assert "Figures marked uncertain" in words(html, "assumptions")


def test_same_inputs_give_the_same_bytes(boms, tmp_path):
    made = []
    for seed, folder in (("1", tmp_path / "one"), ("2", tmp_path / "two" / "deeper")):
        shutil.copytree(boms, folder)
        flags = f"-m stress --derating ecss --board 4 -o {seed}.html".split()
        subprocess.run(
            [sys.executable, "-m", "predict", "run", folder / "converter-detailed.xlsx", *flags],
            env=os.environ | {"PYTHONHASHSEED": seed, "SOURCE_DATE_EPOCH": "86400"},
            cwd=tmp_path,
            check=True,
            capture_output=True,
        )
        made.append((tmp_path / f"{seed}.html").read_bytes())
    assert made[0] == made[1]
    assert b"1970-01-02" in made[0]


def image(kind):
    if kind == "svg+xml":
        return SVG.encode()
    stream = io.BytesIO()
    Image.new("RGB", (4, 2)).save(stream, kind)
    return stream.getvalue()


@pytest.mark.parametrize("kind", ["png", "jpeg", "svg+xml"])
def test_logo_is_embedded_by_its_content(report, write, tmp_path, kind):
    (tmp_path / "logo").write_bytes(image(kind))
    html = report(write("b.csv", STATED), "--logo", tmp_path / "logo")
    assert f'<img src="data:image/{kind};base64,{base64.b64encode(image(kind)).decode()}"' in html


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "not a whole PNG"),
        (image("png")[:40], "not a whole PNG"),
        (b"<html><svg/></html>", "not a whole PNG"),
        (image("png") + bytes(2**21), "limit of 2 MiB"),
    ],
    ids=["missing", "empty", "cut", "html", "large"],
)
def test_unusable_logo(report, write, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "logo.png").write_bytes(content)
    assert cause in report(write("b.csv", STATED), "--logo", tmp_path / "logo.png", exit_code=2)


def test_a_company_replaces_single_files(report, write, tmp_path):
    write("own/company.css", "@media print{#signoff{color:teal}}")
    write(
        "own/report_extra.html", "<p>Form 7: {{ prediction.mtbf_hours | figure }} {{ title }}</p>"
    )
    write(
        "own/report_meaning.html", '<p>Ours first.</p>{% include "default/report_meaning.html" %}'
    )
    html = report(write("b.csv", STATED), "--templates", tmp_path / "own", "--project", "A<B")
    assert "@media print{#signoff{color:teal}}" in html
    assert "Form 7: 100,000 A&lt;B" in html
    assert "Ours first. What this prediction does" in words(html)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n{% if %}", "report_extra.html, line 2"),
        (
            "\n\n{{ nobody }}",
            "report_extra.html, line 3: the template fails: 'nobody' is undefined",
        ),
        ("{{ 1 / 0 }}", "line 1: the template fails: division by zero"),
        ("{{ title | nothing }}", "No filter named 'nothing'"),
        ('{% include "gone.html" %}', 'no template "gone.html"'),
        ('{% include "report_extra.html" %}', "includes or extends itself"),
        ("\xe9", "not UTF-8"),
    ],
)
def test_faulty_template(report, write, tmp_path, text, cause):
    write("own/report_extra.html", "").write_bytes(text.encode("latin-1"))
    assert cause in report(write("b.csv", STATED), "--templates", tmp_path / "own", exit_code=2)


@pytest.mark.parametrize(
    "call",
    [
        "prediction.lines.to_csv(path)",
        "prediction.lines.fpmh.to_numpy().tofile(path)",
        "prediction.lines.agg('to_csv', 0, path)",
        "(prediction.lines | attr('to_csv'))(path)",
        "prediction.lines['fpmh']['to_csv'](path)",
        "settings.templates.joinpath(path).write_text('x')",
        "[path].sort(key=prediction.lines.to_csv)",
        "cycler.__init__.__globals__.os.mkdir(path)",
        "words.Prediction",
    ],
)
def test_a_template_only_reads(report, write, tmp_path, call):
    path = tmp_path / "written"
    write("own/report_extra.html", f"{{% set path = {str(path)!r} %}}{{{{ {call} }}}}")
    told = report(write("b.csv", STATED), "--templates", tmp_path / "own", exit_code=2)
    assert "report_extra.html, line 1: a template may only read the result" in told
    assert not path.exists()


def test_a_template_may_sort_and_sum_the_lines(report, write, tmp_path):
    write(
        "own/report_extra.html",
        "{% for line in prediction.lines.sort_values('fpmh').itertuples() %}"
        "{{ loop.cycle('odd', 'even') }}:{{ line.refs[0].lower() }};{% endfor %}"
        "{{ '{:.1f}'.format(prediction.lines.groupby('status').fpmh.sum().max()) }}",
    )
    bom = write("b.csv", "Ref,Failure Rate (FPMH)\nA1,7\nA2,3\n")
    assert "odd:a2;even:a1;10.0" in report(bom, "--templates", tmp_path / "own")


def test_unusable_template_folder(report, cli, write, tmp_path):
    bom, folder = write("b.csv", STATED), tmp_path / "own"
    assert "no such folder" in report(bom, "--templates", folder, exit_code=2)
    write("own/compamy.css", "")
    assert "Did you mean company.css" in report(bom, "--templates", folder, exit_code=2)
    own = write("own/report.html", "mine")
    assert cli("run", bom, "--templates", folder, "-o", own).exit_code == 2
    assert own.read_text() == "mine"
