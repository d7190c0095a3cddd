"""Saves finished tasks so that a run can resume. `docs/scaling.md` describes the folder.

Every file ends with a digest. A piece's covers the manifest, its stage's method and its own number too, so a
piece that is damaged, renamed, or from another plan or method is simply computed again.
"""

import hashlib
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError, OutputError
from biperc._execution.notices import tell
from biperc._system.files import StrPath, atomic_file, check_writable

VERSION = 4  # The sink engine's plan is written as version 2, so that older releases still resume it.
_DIGEST_BYTES = 32


def _seal(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class Checkpoint:
    def __init__(self, folder: StrPath, run: dict[str, Any]) -> None:
        """`run` holds whatever must be the same for saved work to count."""
        self.folder, self._run = Path(folder), run
        self.plan: dict[str, Any] | None = None
        self.outdated = 0  # The pieces that were met and passed over, as another method had made them.
        self._seal = ""  # Of the manifest without its methods, so that one of them can change alone.
        self._methods: dict[str, str] = {}  # By stage.
        self._changed_stages: set[str] = set()
        self._manifest = self.folder / "checkpoint.json"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OutputError(
                f"Cannot use {folder} for the checkpoint: {error.strerror}. Choose another folder."
            ) from error
        check_writable(self._manifest)
        self._read_manifest()
        self._is_resumed = self.plan is not None

    def _read_manifest(self) -> None:
        try:
            manifest = json.loads(self._manifest.read_bytes())
            seal, version, run = manifest.pop("sha256"), manifest["version"], manifest["run"]
        except (OSError, ValueError, KeyError, AttributeError, TypeError, RecursionError):
            return
        if seal != _seal(manifest):
            return
        if version > VERSION:
            raise InputError(
                f"The checkpoint in {self.folder} is from a newer biperc. Upgrade, or use another folder."
            )
        for name, value in self._run.items():
            if run.get(name) != value:
                cause = f"other settings ({name} {run.get(name)}, not {value})"
                if name in ("graph", "times") or name not in run:
                    cause = "another graph" if name in run else "another command"
                raise InputError(
                    f"The checkpoint in {self.folder} is for {cause}. Use another folder, or delete it."
                )
        self._methods = manifest.pop("methods", {})
        self.plan, self._seal = manifest["plan"], _seal(manifest)

    def begin(self, plan: dict[str, Any], version: int = VERSION) -> None:
        manifest = {"version": version, "run": self._run, "plan": plan}
        self.plan, self._seal = plan, _seal(manifest)
        if self._methods:
            manifest["methods"] = self._methods
        with atomic_file(self._manifest) as file:
            file.write(json.dumps({**manifest, "sha256": _seal(manifest)}).encode())

    def record_method(self, stage: str, method: str) -> None:
        """From now on, only the pieces that this method made count for the stage."""
        if self._methods.get(stage) != method:
            self._methods[stage] = method
            if self._is_resumed:
                self._changed_stages.add(stage)
            self.begin(self.plan or {})

    def _piece(self, number: int, stage: str) -> Path:
        return self.folder / f"{stage or 'task'}-{number:06d}.piece"

    def _digest(self, number: int, stage: str, body: memoryview) -> bytes:
        digest = hashlib.sha256(f"{self._seal}{self._methods.get(stage, '')} {stage}{number}".encode())
        digest.update(body)
        return digest.digest()

    def save(self, number: int, arrays: Sequence[Array], stage: str = "") -> None:
        body = io.BytesIO()
        for array in arrays:
            np.lib.format.write_array(body, array, allow_pickle=False)
        with atomic_file(self._piece(number, stage)) as file:
            file.write(body.getbuffer())
            file.write(self._digest(number, stage, body.getbuffer()))

    def load(self, number: int, stage: str = "") -> list[Array] | None:
        try:
            content = memoryview(self._piece(number, stage).read_bytes())
        except OSError:
            return None
        body = content[:-_DIGEST_BYTES]
        if self._digest(number, stage, body) != content[-_DIGEST_BYTES:]:
            if stage in self._changed_stages:
                self.outdated += 1
                tell(
                    f"Another version of biperc saved tasks in {self.folder}. Those whose method may have "
                    "changed are computed again."
                )
            return None
        stream, arrays = io.BytesIO(body), []
        while stream.tell() < len(body):
            arrays.append(np.lib.format.read_array(stream, allow_pickle=False))
        return arrays
