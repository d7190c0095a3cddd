"""Where a test's reading meets a refusal or a `Check:`, its first advice is followed, and must work."""

import ast
import dataclasses
import re

import numpy as np
import pytest

import biperc
from biperc._model.graph import Graph
from biperc._reading import read as reading
from biperc._system.flags import SHORT_NAMES

SEVERAL = ("missing", "drop_columns", "drop_rows", "where")


def first_advice(message):
    """The first options that stand together with their values, as arguments."""
    pasted = re.search(r"`\w+=[^`]*`( `\w+=[^`]*`)*", message)
    calls = [
        ast.parse(f"f({text})").body[0].value for text in re.findall("`(.*?)`", pasted[0] if pasted else "")
    ]
    return [
        (SHORT_NAMES.get(word.arg, word.arg), ast.literal_eval(word.value))
        for call in calls
        for word in call.keywords
    ]


def advised(options, advice):
    for name, value in advice:
        if name in SEVERAL:
            held = [getattr(options, name) or (), value]
            value = [item for some in held for item in ([some] if isinstance(some, str | int) else some)]
        options = dataclasses.replace(options, **{name: value})
    return options


@pytest.fixture(autouse=True)
def following_advice(monkeypatch, request):
    read = reading.read

    def follow(message, source, options, *more):
        advice = first_advice(message)
        # A message may also just quote what was given.
        if any(value not in np.ravel(getattr(options, name)).tolist() for name, value in advice):
            if hasattr(source, "seek"):
                source.seek(0)
            try:
                doubts = read(source, advised(options, advice), *more).origin.doubts
            except biperc.InputError as error:
                # A file that is damaged at random can have a further fault.
                assert "mutated" in request.node.name, f"The advice in {message!r} leads to: {error}"
                doubts = [str(error)]
            assert message not in doubts

    def read_and_follow(*arguments):
        try:
            graph = read(*arguments)
        except biperc.InputError as error:
            follow(str(error), *arguments)
            raise
        if not isinstance(arguments[0], Graph):
            for doubt in graph.origin.doubts[:1]:
                follow(doubt, *arguments)
        return graph

    monkeypatch.setattr(reading, "read", read_and_follow)
