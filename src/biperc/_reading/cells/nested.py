"""Cells that hold an object, such as a user with an id and a name. It stands for its name, and its id tells
it from a namesake."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from biperc._arrays import starts_of
from biperc._system.late import pa, pc

_HANDLES = ("screen_name", "username", "login", "handle")
_NAMING_KEYS = ("name", "label", "title", "id", "display_name", "displayName", *_HANDLES)
_ID_KEYS = ("id_str", "id", "_id", "uuid", "user_id", "userId", "author_id", "authorId", "did", *_HANDLES)
# Until all labels are known, a cell's text is its name, this and its id. What follows a further one is not
# shown.
ID_MARK = "\0\x1e\0"


def naming_key(keys: Iterable[str]) -> str | None:
    return min(set(keys).intersection(_NAMING_KEYS), key=_NAMING_KEYS.index, default=None)


def id_key(keys: Iterable[str]) -> str | None:
    return min(set(keys).intersection(_ID_KEYS), key=_ID_KEYS.index, default=None)


def named_type() -> Any:
    return pa.struct([("name", pa.large_string()), ("id", pa.large_string())])


def is_list(column: Any) -> bool:
    kind = column.type
    return pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)


def keys_of(column: Any) -> list[str]:
    return [field.name for field in column.type] if pa.types.is_struct(column.type) else []


def of_items(column: Any, change: Callable[[Any], Any]) -> Any:
    """The column once it is changed; or, if it holds lists, with their items changed."""
    if not is_list(column):
        return change(column)
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    offsets = starts_of(pc.fill_null(pc.list_value_length(column), 0).to_numpy())
    items = change(column.flatten())
    items = items.combine_chunks() if isinstance(items, pa.ChunkedArray) else items
    return pa.LargeListArray.from_arrays(offsets, items)


def names_in(column: Any) -> Any:
    """Objects by their names. Any other column stays as it is."""
    key = naming_key(keys_of(column))
    return column if key is None else pc.struct_field(column, [key])


def field_in(column: Any, path: Sequence[str]) -> Any | None:
    """A field of an Arrow column's objects, or of those in its lists. None if they have no such."""
    if not path:
        return column
    if is_list(column):
        has_it = field_in(pa.nulls(0, column.type.value_type), path) is not None
        return of_items(column, lambda items: field_in(items, path)) if has_it else None
    return field_in(pc.struct_field(column, [path[0]]), path[1:]) if path[0] in keys_of(column) else None


def field_of(value: Any, path: Sequence[str]) -> Any:
    """Likewise, of one Python value. Lists inside lists become one."""
    if not path:
        return value
    if isinstance(value, Mapping):
        return field_of(value.get(path[0]), path[1:])
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return None
    found = (field_of(item, path) for item in value)
    return [item for some in found for item in (some if isinstance(some, list) else [some])]


def told_apart(cells: list[str | None]) -> tuple[list[str | None], int]:
    """A label for each cell, and the number of namesakes, each of which adds its id to its name.

    One id is one vertex, even if its name has changed. It then has the name that sorts first.
    """
    parts = [(cell or "").partition(ID_MARK) for cell in cells]
    names: dict[str, set[str]] = defaultdict(set)
    for name, _, key in parts:
        if key:
            names[key] |= {name.strip()} - {""}
    chosen = {key: min(known, default=key.partition(ID_MARK)[0]) for key, known in names.items()}
    counts, taken, labels = Counter(chosen.values()), {name.strip() for name, _, _ in parts}, {}
    for key, name in sorted(chosen.items()):
        label = name
        while counts[name] > 1 and label in taken:
            label += f" ({key.partition(ID_MARK)[0]})"
        taken.add(label)
        labels[key] = label
    namesakes = sum(count for count in counts.values() if count > 1)
    return [labels[key] if key else name or None for name, _, key in parts], namesakes
