"""Adds to findings what follows from their members. An older file that lacks it gets it as it loads."""

from dataclasses import replace

from biperc._discovery.nesting import with_nesting
from biperc._model.columns import WEIGHT
from biperc._model.result import Result


def described(found: Result) -> Result:
    graph, findings, facts = found.graph, found.groups, found.facts
    if findings.inside is None:
        findings = with_nesting(graph, findings)
    if graph.events is not None and "in_step" not in findings.columns:
        from biperc._discovery.pace import usual_spread, with_pace

        facts = facts._replace(usual_spread=usual_spread(graph.events))
        findings = with_pace(graph, findings, facts.usual_spread)
    if graph.weights is not None and WEIGHT.name not in findings.columns:
        blocks = map(findings.at, range(len(findings)))
        totals = [graph.weights[graph.edges_between(*block)].sum() for block in blocks]
        findings = findings.with_column(WEIGHT.name, WEIGHT.array([f"{total:.12g}" for total in totals]))
    return replace(found, groups=findings, facts=facts).keyed()
