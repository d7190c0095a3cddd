"""Saved results that were damaged on purpose."""

import io
import zipfile

import numpy as np


def copy_with_shifted_array(saved, target, member, change):
    """Copy a .biperc file, with `change` added to every value of one of its arrays."""
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            content = io.BytesIO(source.read(name))
            if name == f"{member}.npy":
                values = np.load(content) + change
                np.save(content := io.BytesIO(), values)
            copy.writestr(name, content.getvalue())
