"""A NetworkX graph whose nodes hold lists and labels of any kind, and which NetworkX can still save.

Programs rely on `communities` being a list, while NetworkX's GraphML and GEXF writers take only scalars
and have no hook for other values. So those two writers, and no one else, are shown text.
"""

import sys
from typing import Any

import networkx

_WRITERS = ("networkx.readwrite.graphml", "networkx.readwrite.gexf")


def _as_text(name: str, value: Any) -> Any:
    if name == "communities" and isinstance(value, list):
        return ";".join(map(str, value))  # As in our own GraphML.
    return str(value) if name == "label" else value


class NodeAttributes(dict[str, Any]):
    def _for_caller(self) -> dict[str, Any] | None:
        if sys._getframe(2).f_globals.get("__name__") not in _WRITERS:
            return None
        return {name: _as_text(name, value) for name, value in super().items()}

    def items(self) -> Any:
        return dict.items(self._for_caller() or self)

    def copy(self) -> dict[str, Any]:
        return self._for_caller() or NodeAttributes(self)


class CommunityGraph(networkx.Graph):
    node_attr_dict_factory = NodeAttributes
