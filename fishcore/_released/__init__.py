"""The names of earlier releases, forwarded to where they are now by the table in `moved.toml`.

Projects made by those releases hold pages, hooks and ledgers that use them. Nothing else in the
package knows of an old name.
"""

import sys
import tomllib
from collections.abc import Sequence
from functools import wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

_PREFIX = "fishcore."
_TABLE = tomllib.loads(Path(__file__).with_name("moved.toml").read_text(encoding="utf-8"))
MODULES: dict[str, list[str]] = _TABLE["modules"]
NAMES: dict[str, dict[str, str]] = _TABLE["names"]
ATTRIBUTES: dict[str, dict[str, dict[str, str]]] = _TABLE["attributes"]


def forward_old_names() -> None:
    sys.meta_path.insert(0, _Finder())


def _load(path: str) -> Any:
    """What `module:name` names, within fishcore."""
    module, _, name = path.partition(":")
    return getattr(import_module(_PREFIX + module), name)


class _Forwarding(ModuleType):
    """A module that looks for the names that it lacks in their new homes."""

    def __getattr__(self, name: str) -> Any:
        old = self.__name__.removeprefix(_PREFIX)
        if name in NAMES.get(old, {}):
            return _load(NAMES[old][name])
        if f"{old}.{name}" in MODULES:
            return import_module(f"{self.__name__}.{name}")
        homes = (import_module(_PREFIX + home) for home in MODULES.get(old, ()))
        if name == "__all__" and not hasattr(self, "__file__"):  # For `from old import *`.
            parts = (it.rpartition(".") for it in MODULES)
            submodules = [last for package, _, last in parts if package == old]
            names = {*NAMES.get(old, ()), *submodules, *(it for home in homes for it in vars(home))}
            return sorted(it for it in names if not it.startswith("_"))
        if not name.startswith("_"):
            for home in homes:
                if name in vars(home):
                    return vars(home)[name]
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        """A function keeps its name when a submodule of the same name is imported, as it did."""
        renamed = NAMES.get(self.__name__.removeprefix(_PREFIX), ())
        if not (isinstance(value, ModuleType) and name in renamed):
            super().__setattr__(name, value)


class _Loader(SourceFileLoader):
    """Loads a module that has lost names, or makes up one that is gone, if `path` is empty."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)
        if "__all__" in vars(module):  # It goes on listing the names that it has lost.
            module.__all__.extend(NAMES.get(self.name.removeprefix(_PREFIX), ()))
        for owner, renamed in ATTRIBUTES.get(self.name.removeprefix(_PREFIX), {}).items():
            for old, new in renamed.items():
                setattr(getattr(module, owner), old, _alias(old, new))
                if new in getattr(getattr(module, owner), "__dataclass_fields__", ()):
                    _take_old_keyword(getattr(module, owner), old, new)


def _alias(old: str, new: str) -> property:
    return property((lambda self: _load(new)(self, old)) if ":" in new else attrgetter(new))


def _take_old_keyword(owner: Any, old: str, new: str) -> None:
    """Let a dataclass be made, or replaced, with a field's old name."""
    make = owner.__init__

    @wraps(make)
    def either(self: object, *values: object, **named: object) -> None:
        if old in named:
            named[new] = named.pop(old)
        make(self, *values, **named)

    owner.__init__ = either


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        old = name.removeprefix(_PREFIX)
        if old == name or not (old in MODULES or old in ATTRIBUTES):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # A folder of stale bytecode has no origin.
            return ModuleSpec(name, _Loader(name, ""), is_package=True)
        spec.loader = _Loader(name, spec.origin)
        return spec
