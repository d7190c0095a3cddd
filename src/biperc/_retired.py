"""Modules that released pickles name, and that exist no more.

Each stands in `sys.modules` as an empty shell, which imports a class's new home when a pickle asks for it.
"""

import importlib
import sys
import types

_OLD_LAYOUTS = "_api.released_pickles"
_NEW_HOMES = {
    "_analysis.groups": {"ModelGroup": "_api.model_group"},
    "_api.communities": {
        "Biclique": "_api.biclique",
        **dict.fromkeys(("Communities", "Community", "Findings"), _OLD_LAYOUTS),
    },
    "_api.community": {
        "Biclique": "_api.biclique",
        "Occasion": "_api.results.community",
        **dict.fromkeys(("Community", "Finding"), _OLD_LAYOUTS),
    },
    "_api.regions": {"Vertex": "_api.results.vertex", **dict.fromkeys(("Region", "Regions"), _OLD_LAYOUTS)},
    "_attributes.side_table": dict.fromkeys(
        ("Category", "HeldNames", "Measure", "SideTable"), "_model.side_table"
    ),
    "_communities.settings": {
        "Estimate": "_api.detection",
        **dict.fromkeys(("Detection", "Settings"), _OLD_LAYOUTS),
    },
    "_events": dict.fromkeys(("Events", "Timing"), "_model.events"),
    "_graph": {"BipartiteGraph": _OLD_LAYOUTS},
    "_regions.result": {"Fit": "_model.fit", "Shares": "_model.fit", "RegionSet": _OLD_LAYOUTS},
}


def _shell(name: str, homes: dict[str, str]) -> types.ModuleType:
    def find(attribute: str) -> type:
        if attribute not in homes:
            raise AttributeError(f"module {name!r} has no attribute {attribute!r}")
        home = importlib.import_module(f"biperc.{homes[attribute]}")
        return home.STAND_INS[attribute] if homes[attribute] == _OLD_LAYOUTS else getattr(home, attribute)

    shell = types.ModuleType(name)
    vars(shell)["__getattr__"] = find
    return shell


def install() -> None:
    for module, homes in _NEW_HOMES.items():
        sys.modules[f"biperc.{module}"] = _shell(f"biperc.{module}", homes)
