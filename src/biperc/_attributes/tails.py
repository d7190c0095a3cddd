"""The hypergeometric tail. SciPy's takes longer to import than a table of a million rows takes to read."""

import math

import numpy as np

from biperc._arrays import Array


def _log_factorials(numbers: Array) -> Array:
    present = np.flatnonzero(np.bincount(numbers - (least := numbers.min())))
    table = np.empty(present[-1] + 1)
    table[present] = list(map(math.lgamma, (present + least + 1).tolist()))
    return table[numbers - least]


def _log_choices(whole: Array, part: Array) -> Array:
    return _log_factorials(whole) - _log_factorials(part) - _log_factorials(whole - part)


def upper_tails(count: Array, size: Array, total: Array, among: Array) -> Array:
    """The chance that `size` drawn from `among` hold at least `count` of `total`.

    Each count must be above its expectation, so that the terms after the first only fall.
    """
    first = _log_choices(total, count) + _log_choices(among - total, size - count) - _log_choices(among, size)
    sums, going, terms, step = np.ones(len(count)), np.arange(len(count)), np.ones(len(count)), 0
    while len(going):
        held, drawn, marked = count[going] + float(step), size[going], total[going]
        terms *= (marked - held) * (drawn - held) / ((held + 1) * (among[going] - marked - drawn + held + 1))
        sums[going] += terms
        matter = terms > 1e-17
        going, terms, step = going[matter], terms[matter], step + 1
    return np.exp(first + np.log(sums))
