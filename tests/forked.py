"""Runs the command line in a process of its own, forked from one that has done the slow imports."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

AVAILABLE = sys.platform == "linux"
_PRELOADED = ["pyarrow.compute", "pyarrow.csv", "scipy.sparse", "rich.table", "forked"]
_PRELOADED += ["biperc._discovery.discover", "biperc._communities.detect", "biperc._reading.layouts.choose"]


def _child(words, folder, outputs):
    from biperc._cli import main

    os.chdir(folder)
    for number, path in enumerate(outputs, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = ["biperc", *words]
    main()


def run_forked(words, folder, timeout):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    with tempfile.TemporaryDirectory() as scratch:
        outputs = [Path(scratch, name) for name in ("out", "err")]
        process = context.Process(target=_child, args=(words, folder, outputs))
        process.start()
        process.join(timeout)
        process.kill()
        return subprocess.CompletedProcess(
            words, process.exitcode, *(path.read_text("utf-8") for path in outputs)
        )
