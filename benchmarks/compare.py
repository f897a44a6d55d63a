"""Comparing two BOMs, against running both. The ratio should not grow with the number of lines.

Between the stages every part is renumbered, a tenth change their stress, and the temperature and
the environment change too.

    python benchmarks/compare.py [LINES...]
"""

import random
import sys
import tempfile
import time
from pathlib import Path

from predict.jobs.compare import compare_stages
from predict.jobs.run import run

HEADER = "Ref,Part Number,Part Type,stress,temperature,capacitance"
TYPES = ("resistor.rm", "capacitor.cdr", "capacitor.cwr", "diode.general", "ic.linear")


def write_stage(folder: Path, name: str, lines: int, settings: str, changed: bool) -> Path:
    draw, rows = random.Random(1), [HEADER]
    for line in range(lines):
        part, stress, hot = draw.randrange(lines // 5), draw.uniform(0.1, 0.7), draw.random() < 0.3
        stress += 0.1 * (changed and line % 10 == 0)
        cells = (f"A{line + 1 + changed}", f"P-{part}", TYPES[part % len(TYPES)], f"{stress:.3f}")
        rows.append(",".join((*cells, "70" if hot else "", str(1 + part % 50))))
    (folder / f"{name}.csv").write_text("\n".join(rows))
    system = folder / f"{name}.toml"
    system.write_text(f'[settings]\nmethod = "stress"\n{settings}\n[blocks.a]\nbom = "{name}.csv"')
    return system


def main() -> None:
    for lines in map(int, sys.argv[1:] or (10_000, 100_000)):
        with tempfile.TemporaryDirectory() as folder:
            old = write_stage(Path(folder), "old", lines, "", False)
            new = write_stage(
                Path(folder), "new", lines, 'temperature = 50\nenvironment = "GF"', True
            )
            run(old)  # loads the library
            start = time.process_time()
            run(old), run(new)
            ran = time.process_time()
            compare_stages([old, new])
            both, compared = ran - start, time.process_time() - ran
        print(f"{lines:,} lines: {compared:.2f} s, {compared / both:.1f} times the two runs")


if __name__ == "__main__":
    main()
