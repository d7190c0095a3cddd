"""Which record each edge came from. A record is what happened once: a paper, an order, a post."""

from typing import NamedTuple


class Records(NamedTuple):
    pass
