"""Prints each dependency, the extras' too, pinned to the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
extras = [
    requirements
    for name, requirements in project["optional-dependencies"].items()
    if name not in ("all", "test", "lint", "docs")
]
for requirement in (requirement for group in (project["dependencies"], *extras) for requirement in group):
    floor = re.match(r"(.+?)>=([\d.]+)", requirement)
    if floor is None:
        raise SystemExit(f"{requirement} declares no floor")
    print(f"{floor[1]}=={floor[2]}")
