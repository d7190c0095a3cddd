"""What --help shows."""

import re
import subprocess
import sys

import pytest

from biperc._cli.app import COMMANDS


def test_each_help_opens_with_an_example():
    script = f"""import sys; sys.stdout.reconfigure(encoding="utf-8")
from biperc._cli.app import build_app
for name in {COMMANDS}:
    build_app([name])([name, "--help"], prog_name="biperc", standalone_mode=False)"""
    text = subprocess.check_output([sys.executable, "-c", script], encoding="utf-8")
    assert re.findall(r"Usage: biperc (\w+) .*\s+\$ biperc \1 ", text) == list(COMMANDS)
    assert "<bool>" not in text


@pytest.mark.floors
def test_the_first_help_shows_no_type(cli):
    shown = cli("--help").stdout
    assert "--version" in shown
    assert not re.search("<bool>|BOOLEAN", shown)


def test_the_options_that_matter_come_first(cli):
    flags = re.findall(r"^\W+ (--[\w-]+)", cli("detect", "--help").stdout, re.MULTILINE)
    assert flags[:5] == ["--alpha", "--beta", "--output", "--left-column", "--right-column"]
