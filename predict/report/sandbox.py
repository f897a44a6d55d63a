"""What a template may reach. A system file from someone else can name a folder of templates."""

from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
from jinja2.runtime import LoopContext, Macro, TemplateReference
from jinja2.sandbox import SandboxedEnvironment
from jinja2.utils import Cycler
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

_PLAIN = (str, int, float, list, tuple, dict, set, frozenset, range)
_OF_JINJA = (LoopContext, TemplateReference, Cycler)
_TABLES = (
    pd.DataFrame,
    pd.Series,
    pd.Index,
    DataFrameGroupBy,
    SeriesGroupBy,
    np.ndarray,
    np.generic,
)
# None of these takes a path, an expression or the name of another method, as `agg` does.
_TABLE_METHODS = frozenset(
    "all any count dropna groupby head iat iloc isin isna items iterrows itertuples loc max mean "
    "min nlargest nonzero notna nsmallest nunique round sort_values sum tail to_dict to_numpy "
    "tolist unique value_counts".split()
)
_OTHER_METHODS = frozenset(("get", "items", "keys", "values", "named", "share_of"))


class Sandbox(SandboxedEnvironment):
    """Jinja's own sandbox allows every public method, a Path's `write_text` among them.

    A method is refused when it is fetched, not when it is called, since `sort(key=...)` and
    `groupby` would call it on the template's behalf.
    """

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if not super().is_safe_attribute(obj, attr, value) or isinstance(value, ModuleType):
            return False
        if isinstance(obj, ModuleType):  # a module of wording, but not what it imports
            return isinstance(value, _PLAIN) or getattr(value, "__module__", "") == obj.__name__
        if not callable(value) or isinstance(value, Macro):
            return True
        if isinstance(obj, _TABLES):
            return attr in _TABLE_METHODS
        if isinstance(obj, _PLAIN + _OF_JINJA):
            return True
        return attr in _OTHER_METHODS
