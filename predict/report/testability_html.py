"""The troubleshooting tree as a page that a technician clicks through, or prints."""

from functools import partial

from predict.report.html import render
from predict.report.testability_json import records
from predict.report.testability_text import cost_text, proof_text
from predict.testability.results import TroubleshootingTree


def tree_html(result: TroubleshootingTree) -> str:
    return render(
        "testability_tree.html",
        result=result,
        steps=records(result.tree),
        proof=proof_text(result),
        cost=partial(cost_text, unit=result.cost_unit),
    )
