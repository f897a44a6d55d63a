"""A small library that uses every feature of the format, to change and write as a folder."""

import json
import tomllib

from partlib import load_library

TEXT = """
id = "small"
version = "1.0.0"
title = "Small"
grades = ["commercial"]
board = { bare_board = "a.plain", joint = "a.plain" }
audit_factors = { pi_Q = 1 }

[environment]
IN = { title = "indoors", ambient = 25 }
OUT = { title = "outdoors", ambient = 45 }

[input]
voltage = { unit = "V", min = 0 }
rated_voltage = { unit = "V", above = 0 }

[model.graded]
inputs.quality = { choices = ["low", "high"], aliases = { best = "high" }, default = "low" }
factors.pi_Q = { by = "quality", values = { low = 4 }, otherwise = 1, title = "Quality" }

[model.plain]
extends = ["graded"]
title = "Plain parts"
reference = "1.1"
rate = "lambda_b * pi_S * pi_Q * pi_E"
die.rate = "lambda_b"
die.factors.lambda_b = 3
checks.hot = { require = "temperature <= 100", otherwise = "unrated", message = "{temperature}." }

[model.plain.inputs]
voltage = { at_most = "rated_voltage" }

[model.plain.inputs.stress]
max = 1
printed = [0, 0.9]
default = 0.5
derive = [{ formula = "voltage / rated_voltage", if_given = ["voltage", "rated_voltage"] }]

[model.plain.factors]
lambda_b = { formula = "0.02 * 2 ** (temperature / 20 - 1.25)", note = "A note." }
pi_S = { by = "stress", up_to = [[0.6, 1], [0.9, { formula = 2, uncertain = "Unsure." }]] }
pi_E = { by = "environment", values = { IN = 1, OUT = 3 } }

[model.counted]
extends = ["graded"]
reference = "A"
rate = "lambda_g * pi_Q"

[model.holder]
reference = "2.1"
rate = "2 * inside"
inputs.inside = { min = 0 }
contents = { input = "inside", inherit = { temperature = "temperature" }, factors = { pi_Q = 1 } }

[model.supplier]
rate = "supplier_rate * lambda_g / lambda_g_reference"

[part."a.plain"]
title = "Plain part"
aliases = ["ordinary"]
stress = "plain"
count = "counted"
inputs.stress.plausible = [0.1, 0.9]
count_factors.pi_Q.note = "Another note."

[part."a.holder"]
title = "Holder"
stress = "holder"

[generic.plain]
title = "Plain row"
parts = ["a.plain"]
when = "stress < 0.7"
rates = { IN = 0.02, OUT = 0.5 }
at = { stress = 0.5 }
differences = { "A misprint." = ["OUT"] }

[[example]]
part = "a.plain"
inputs = { environment = "OUT", voltage = 8, rated_voltage = 10 }
factors = { pi_S = 2 }
rate = 0.96
source = "0.04 x 2 x 4 x 3"
"""


def small(changes=None):
    """The library as a dict. A change's key is a path with slashes; None removes that key."""
    content = tomllib.loads(TEXT)
    for path, value in (changes or {}).items():
        put(content, path.split("/"), value)
    return content


def put(content, path, value):
    for key in path[:-1]:
        content = content[key] if isinstance(key, int) else content.setdefault(key, {})
    if value is None:
        del content[path[-1]]
    else:
        content[path[-1]] = value


def as_toml(value):
    if isinstance(value, dict):
        return f"{{{', '.join(f'{json.dumps(k)} = {as_toml(v)}' for k, v in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return json.dumps(value) if isinstance(value, str | bool) else str(value)


def saved(folder, content):
    folder.mkdir(exist_ok=True)
    lines = (f"{json.dumps(key)} = {as_toml(value)}\n" for key, value in content.items())
    (folder / "library.toml").write_text("".join(lines), encoding="utf-8")
    return folder


def loaded(folder, changes=None):
    return load_library(saved(folder, small(changes)))


def overlay(base, **entries):
    """An overlay in a folder beside `base`."""
    head = {"id": "over", "version": "1.0.0", "title": "Over", "extends": f"../{base.name}"}
    return saved(base.parent / "over", head | entries)
