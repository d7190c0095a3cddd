"""A NetworkX graph whose nodes hold lists and labels of any kind, and which NetworkX can still save.

Programs rely on `communities` being a list, while NetworkX's GraphML and GEXF writers take only scalars
and have no hook for other values. So those two writers, and no one else, are shown text. A copy into a
plain `networkx.Graph` keeps only the values, so the GraphML writer is also told of the lists' own type.
"""

import sys
from typing import Any

import networkx
from networkx.readwrite.graphml import GraphML

_WRITERS = ("networkx.readwrite.graphml", "networkx.readwrite.gexf")


def _is_for_a_writer() -> bool:
    """Whether one of them called the caller."""
    return sys._getframe(2).f_globals.get("__name__") in _WRITERS


class CommunityIds(list[int]):
    def __str__(self) -> str:
        return _as_text("communities", self) if _is_for_a_writer() else repr(self)


def _as_text(name: str, value: Any) -> Any:
    if name == "communities" and isinstance(value, list):
        return ";".join(map(str, value))  # As in our own GraphML.
    return str(value) if name == "label" else value


class NodeAttributes(dict[str, Any]):
    def _for_a_writer(self) -> dict[str, Any]:
        return {name: _as_text(name, value) for name, value in super().items()}

    def items(self) -> Any:
        return self._for_a_writer().items() if _is_for_a_writer() else super().items()

    def copy(self) -> dict[str, Any]:
        return self._for_a_writer() if _is_for_a_writer() else NodeAttributes(self)


class CommunityDiGraph(networkx.DiGraph):
    node_attr_dict_factory = NodeAttributes

    def to_undirected_class(self) -> type:
        return CommunityGraph


class CommunityGraph(networkx.Graph):
    node_attr_dict_factory = NodeAttributes

    def to_directed_class(self) -> type:
        return CommunityDiGraph

    def to_undirected_class(self) -> type:
        return CommunityGraph


def _with_our_type(writer: GraphML) -> None:
    _construct_types(writer)
    writer.xml_type[CommunityIds] = "string"


_construct_types, GraphML.construct_types = GraphML.construct_types, _with_our_type
