"""Threads share out spans of tasks: each task once, in order, however wrong the costs are."""

import itertools
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from biperc._execution.spans import run_spans
from biperc._execution.threads import InOrder
from biperc._execution.watch import Watch


class Collector:
    def __init__(self, at_task=lambda task: None):
        self.tasks, self.at_task = [], at_task

    def search(self, task):
        self.at_task(task)
        self.tasks.append(task)

    def outcome(self):
        done, self.tasks = self.tasks, []
        return done


def spans_of(bounds, threads, *at_task):
    spans = []
    merge = InOrder(lambda first, tasks: spans.append((first, tasks)))
    run_spans(range(bounds[-1]), bounds, lambda: Collector(*at_task), merge, threads, Watch())
    assert [task for _, tasks in spans for task in tasks] == list(range(bounds[-1]))
    assert all(first == tasks[0] for first, tasks in spans)
    return [tasks for _, tasks in spans]


@given(st.sets(st.integers(1, 200), min_size=1, max_size=12), st.integers(1, 5))
def test_no_span_crosses_a_bound(cuts, threads):
    bounds = [0, *sorted(cuts)]
    spans = spans_of(bounds, threads)
    assert set(bounds[:-1]) <= {span[0] for span in spans}
    assert threads > 1 or spans == [list(range(*pair)) for pair in itertools.pairwise(bounds)]


def test_an_idle_thread_takes_over_what_a_slow_task_holds_up():
    others_done = threading.Event()

    def at_task(task):
        if task == 1:
            others_done.set()
        assert task > 0 or others_done.wait(60)

    assert [span[0] for span in spans_of([0, 17], 2, at_task)] == [0, 1, 2, 3, 5, 9]


def test_an_error_in_a_span_is_raised():
    with pytest.raises(ZeroDivisionError):
        spans_of([0, 20, 40], 3, lambda task: 1 / (task - 33))
