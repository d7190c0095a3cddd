"""biperc compile"""

import biperc
from biperc._cli.console import say
from biperc._cli.options import Threads

EXAMPLES = ("biperc compile --threads 4",)


def compile(threads: Threads = None) -> None:
    """Compile everything for this machine now, as for a container's image or a cluster's workers.

    Otherwise each command compiles what it needs at its first run. BIPERC_CACHE_DIR says where that is kept.
    """
    say(f"Everything is compiled, in {biperc.compile_kernels(threads=threads)}.")
