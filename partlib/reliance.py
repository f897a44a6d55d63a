"""Which inputs a rate really rests on, given the branches and bands that each line takes."""

from collections import defaultdict

import numpy as np

from partlib.evaluate import Column, Evaluation, Flag, Flags, Run
from partlib.plan import Plan
from partlib.tree import Name, Node, Picked, names_in


class _Tracing(Run):
    """Each read of an input or factor raises a flag, which travels only along branches taken."""

    def value(self, node: Node) -> tuple[Column, Flags]:
        value, flags = super().value(node)
        if isinstance(node, Name | Picked):
            flags = flags | _read(node.name if isinstance(node, Name) else node.by)
        return value, flags


def _read(*names: str) -> Flags:
    return {Flag("row", "", name): np.True_ for name in names}


def lines_reading(plan: Plan, evaluation: Evaluation) -> dict[str, Column]:
    """For each of the plan's steps, the mask of the lines whose rate reads it."""
    run = _Tracing()
    run.values = dict(evaluation.values)
    with np.errstate(all="ignore"):
        for name, step in plan.steps.items():
            # A condition on a choice is settled in the plan, and leaves no node behind.
            settled = set(step.uses) - set(names_in(step.node)) if step.node else ()
            run.flags[name] = (run.value(step.node)[1] if step.node else {}) | _read(*settled)
        placed = {*names_in(plan.rate), *(n for step in plan.steps.values() for n in step.uses)}
        flags = run.value(plan.rate)[1] | _read(*plan.steps.keys() - placed)
    reads = {flag.input: mask for flag, mask in flags.items() if flag.input}
    return defaultdict(bool, reads)
