"""Whole processes, each beside its baseline in the same run. Needs a Unix system.

python benchmarks/commands.py [--repeats N] [--skip-growth]
"""

import argparse
import compileall
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter

HEADERS = (
    "Ref,Quantity,Assembly,Description,Value,Footprint,Part Number,Voltage (V),Rated Voltage (V),"
    "Power (W),Rated Power (W),Temperature (°C),Theta JA,Quality"
).split(",")
DISTINCT_PARTS = 2000
E12 = (1.0, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 3.9, 4.7, 5.6, 6.8, 8.2)
CHIPS = {"0402": 0.063, "0603": 0.1, "0805": 0.125, "1206": 0.25}
# Designator, description, footprint, rated voltage, rated power, thermal resistance.
OTHERS = (
    ("C", "Tantalum capacitor 47uF", "7343", 16, None, None),
    ("C", "Aluminium electrolytic capacitor 470uF", "Radial-D10", 35, None, None),
    ("D", "Schottky diode", "SMA", 40, 1, 90),
    ("D", "Switching diode", "SOD-123", 100, 0.4, 300),
    ("D", "Zener diode", "SOD-123", None, 0.5, 300),
    ("D", "LED green", "0603", None, 0.1, 400),
    ("Q", "N-channel MOSFET", "SOT-23", 60, 0.35, 300),
    ("Q", "NPN transistor", "SOT-23", 45, 0.25, 400),
    ("U", "Operational amplifier", "SOIC-8", None, 0.5, 120),
    ("U", "Quad NAND gate", "TSSOP-14", None, 0.5, 130),
    ("U", "Microcontroller 32-bit", "LQFP-64", None, 1, 50),
    ("U", "EEPROM 64 kbit", "SOIC-8", None, 0.3, 150),
    ("L", "Power inductor 10uH", "SMD-7x7", None, None, None),
    ("Y", "Crystal 16 MHz", "3225", None, None, None),
    ("J", "Pin header", "PinHeader_1x04", None, None, None),
    ("F", "Fuse", "1206", None, None, None),
)


def catalogue(rng):
    for number in range(DISTINCT_PARTS):
        size, draw = rng.choice(list(CHIPS)), rng.random()
        if draw < 0.35:
            value = f"{rng.choice(E12) * 10 ** rng.randrange(3):g}k"
            part = ("R", f"Chip resistor {value} 1%", size, None, CHIPS[size], None)
        elif draw < 0.65:
            value = f"{rng.choice(E12) * 10 ** rng.randrange(3):g}nF"
            volts = rng.choice((16, 25, 50))
            part = ("C", f"Ceramic capacitor {value} X7R", size, volts, None, None)
        else:
            value, part = "", rng.choice(OTHERS)
        yield (*part, value, f"P-{number:05}")


def write_bom(path, lines):
    """Parts drawn from a catalogue, each line with stresses of its own."""
    rng = random.Random(1)
    parts = list(catalogue(rng))
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("BOM")
        sheet.write_row(0, 0, HEADERS)
        for row in range(1, lines + 1):
            letter, description, footprint, volts, watts, theta, value, number = rng.choice(parts)
            voltage = volts and round(volts * rng.uniform(0.1, 0.7), 2)
            power = watts and round(watts * rng.uniform(0.02, 0.4), 4)
            texts = (f"Board {row % 20 + 1}", description, value, footprint, number)
            quality = rng.choice(("commercial", "commercial", "military"))
            ambient = rng.choice((None, rng.randrange(25, 70)))
            stresses = (voltage, volts, power, watts, ambient, theta, quality)
            sheet.write_row(row, 0, (f"{letter}{row}", 1, *texts, *stresses))
    return str(path)


def measure(commands, repeats):
    """Each command's least seconds and megabytes. They take turns, so load falls on all alike."""
    found = [[] for _ in commands]
    for _ in range(repeats):
        for runs, command in zip(found, commands, strict=True):
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"failed: {' '.join(command)}")
            unit = 2**20 if sys.platform == "darwin" else 2**10
            runs.append((time.perf_counter() - start, usage.ru_maxrss / unit))
    return [tuple(map(min, zip(*runs, strict=True))) for runs in found]


def row(work, ours, baseline, goal, unit="s"):
    verdict = "met" if ours / baseline <= goal else "MISSED"
    figures = f"{ours:7.2f} {unit:2} / {baseline:7.2f} {unit:2} = {ours / baseline:5.2f}"
    print(f"{work:52}{figures}  goal {goal:<4g}{verdict}", flush=True)


def predict(*arguments):
    return [sys.executable, "-m", "predict", *arguments]


def python(code):
    return [sys.executable, "-c", code]


def main(folder):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--skip-growth", action="store_true", help="leave out the output formats")
    options = parser.parse_args()
    # pip compiles an installed package, so a checkout is measured the same way.
    for package in ("partlib", "predict"):
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)
    with_lines = {lines: str(folder / f"{lines}.xlsx") for lines in (300, 10_000, 100_000)}
    for lines, path in with_lines.items():
        # In a process of its own: a child's peak memory starts from its parent's.
        script = f"import runpy; runpy.run_path({__file__!r})['write_bom']({path!r}, {lines})"
        subprocess.run(python(script), check=True)
    small, medium, large = with_lines.values()

    def run(path, *more):
        return predict("run", path, "-m", "stress", *more)

    commands = [
        run(small, "-o", str(folder / "o.html")),
        predict("--help"),
        python("import pandas"),
    ]
    report, usage, pandas = measure(commands, 3 * options.repeats)
    row("300 lines to HTML / import pandas", report[0], pandas[0], 4)
    row("--help / import pandas", usage[0], pandas[0], 0.5)

    sweep = predict("sweep", medium, "--over", "temperature", "--values", "21:70:1")
    swept, once = measure([sweep, run(medium)], options.repeats)
    row("50-point sweep of 10,000 lines / one run", swept[0], once[0], 2)

    read = "import python_calamine as c; c.load_workbook({!r}).get_sheet_by_index(0).to_python()"
    load = f"import pandas; pandas.read_excel({large!r}, engine='openpyxl')"
    ours, bare, loaded = measure(
        [run(large), python(read.format(large)), python(load)], options.repeats
    )
    row("100,000 lines / pandas.read_excel", ours[0], loaded[0], 0.5)
    row("100,000 lines / bare calamine read", ours[0], bare[0], 3)
    row("100,000 lines, memory / 600 MB", ours[1], 600, 1, "MB")

    for suffix in () if options.skip_growth else ("", "json", "csv", "html", "xlsx"):
        output = ("-o", str(folder / f"o.{suffix}")) if suffix else ()
        few, many = measure([run(medium, *output), run(large, *output)], 1)
        row(f"100,000 / 10,000 lines, {suffix or 'terminal'}, time", many[0], few[0], 12)
        row(f"100,000 / 10,000 lines, {suffix or 'terminal'}, memory", many[1], few[1], 12, "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
