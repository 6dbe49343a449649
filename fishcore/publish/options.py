"""Quarto's options: how a project's, a folder's and a page's add up, and which we do not follow."""

import posixpath
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from fishcore.errors import InputError

Options = Mapping[str, Any]

FILE_KEYS = ("bibliography", "csl", "filters", "metadata-files", "include-in-header")
"""The options that name files which a renderer reads."""

IGNORED = "is not supported, and is ignored unless Quarto applies it to a page's content"

_FOLLOWED = yaml.safe_load(Path(__file__).with_suffix(".yml").read_text(encoding="utf-8"))
_KINDS: dict[str, tuple[Any, str]] = {
    "flag": (bool, "true or false"),
    "number": (int | float, "a number"),
    "text": (object, "one value, not a list or a set of keys"),
    "paths": (str, "a path, or a list of paths"),
}


def from_yaml(text: str, place: str) -> dict[str, Any]:
    try:
        found = yaml.safe_load(text) or {}
    except (yaml.YAMLError, ValueError) as error:  # An impossible date is a ValueError.
        raise InputError.at(place, "", f"is not valid YAML: {error}") from None
    if not isinstance(found, dict):
        raise InputError.at(place, "", "must hold options, each written as `key: value`")
    if "format" in found and not isinstance(found["format"], dict):
        found["format"] = {str(name): {} for name in as_list(found["format"])}
    return found


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def lookup(value: Any, key: str) -> list[Any]:
    """Whatever stands at a dotted key, through any lists on the way."""
    for part in key.split("."):
        value = [
            it for at in as_list(value) if isinstance(at, dict) for it in as_list(at.get(part))
        ]
    return list(value)


def rebased(path: str, file: str) -> str:
    """A path written in `file`, as seen from the project's root. A leading slash is that root."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(file), path)).lstrip("/")


def _named(item: Any, file: str) -> str:
    """The file that an option names. A URL, or a full path on this machine, stays as it is."""
    path = str(item.get("path") or item.get("file") if isinstance(item, dict) else item)
    if "://" in path or (path.startswith("/") and Path(path).is_file()):
        return path
    return "!" * path.startswith("!") + rebased(path.removeprefix("!"), file)


def merged(layers: Mapping[str, Options]) -> dict[str, Any]:
    """One flat set from the options of several files, of which the later prevail.

    Those under `execute` and `format.html` join the others. Lists of files add up.
    """
    found: dict[str, Any] = {}
    for file, layer in layers.items():
        for part in (layer, *lookup(layer, "format.html")):
            part = dict(part) if isinstance(part, Mapping) else {}
            execute = part.pop("execute", None) or {}
            part |= execute if isinstance(execute, dict) else {}
            for key in {*FILE_KEYS, "resources", "css"} & part.keys():
                paths = [_named(item, file) for item in as_list(part[key])]
                part[key] = list(dict.fromkeys([*found.get(key, ()), *paths]))
            found |= {key: value for key, value in part.items() if value is not None}
        found |= {"enabled": False} if layer.get("execute") is False else {}
    return found


def unsupported(options: Options, kind: str, place: str) -> list[str]:
    """The options of a `project`, `page` or `cell` that we do not follow. Wrong values raise."""
    return list(dict.fromkeys(_compare(options, _FOLLOWED[kind], "", place)))


def ignored(options: Options, kind: str, file: str) -> list[str]:
    """A note on each of those."""
    return [f"{file}: {name} {IGNORED}" for name in unsupported(options, kind, file)]


def _compare(value: Any, followed: Any, key: str, place: str) -> Iterator[str]:
    if isinstance(followed, dict):
        for item in as_list(value):
            if not isinstance(item, dict):
                yield from () if "" in followed or item == "default" else [f"{key}: {item}"]
                continue
            for name, inner in item.items():
                path = f"{key}.{name}".lstrip(".")
                known = name in followed
                yield from _compare(inner, followed[name], path, place) if known else [path]
    elif isinstance(followed, list):
        yield from () if value in followed else [f"{key}: {value}".lower()]
    elif followed != "any" and value is not None:
        kind, wanted = _KINDS[followed]
        values = as_list(value) if followed == "paths" else [value]
        if any(isinstance(it, list | dict) or not isinstance(it, kind) for it in values):
            raise InputError.at(place, key, f"must be {wanted}")
