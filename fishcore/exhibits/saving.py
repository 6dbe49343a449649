"""Save a figure as SVG, unless the same figure was drawn in the page's last run."""

import io
import pickle
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import Any

import matplotlib
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.cbook import CallbackRegistry
from matplotlib.figure import Figure
from matplotlib.transforms import TransformNode

from fishcore.drawings import Drawings
from fishcore.exhibits.style import as_svg

_LIBRARIES = {"builtins", "collections", "copyreg", "cycler", "datetime", "functools"}
_LIBRARIES |= {"matplotlib", "numpy", "pandas"}


def save(figure: Figure, file: Path) -> None:
    """Write the figure as it is now, though perhaps only when the page has ended."""
    with matplotlib.rc_context({"svg.hashsalt": "fishcore"}):
        settings = {key: it for key, it in dict.items(matplotlib.rcParams) if key != "backend"}
        drawings = Drawings.current
        if drawings and (state := _state(figure, settings)):
            later = drawings.put_off and partial(_redrawn, pickle.dumps(figure), settings)
            drawings.add(file, state, later or partial(as_svg, figure))
        else:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(as_svg(figure).encode())


def _redrawn(pickled: bytes, settings: dict[Any, Any]) -> str:
    with matplotlib.rc_context(settings):
        figure = pickle.loads(pickled)
        FigureCanvasSVG(figure)
        return as_svg(figure)


def _state(figure: Figure, settings: dict[Any, Any]) -> bytes | None:
    """All that decides how one of our figures looks, if that can be known."""
    state = io.BytesIO(repr(settings).encode())
    state.seek(0, io.SEEK_END)
    try:
        _StatePickler(state).dump(figure)
    except Exception:  # Pickling fails in many ways, and then the figure is simply drawn.
        return None
    return state.getvalue() if isinstance(figure.canvas, FigureCanvasSVG) else None


class _StatePickler(pickle.Pickler):
    """Gives the same bytes in every process, by leaving out who is told of a change."""

    def reducer_override(self, part: Any) -> Any:
        if (
            isinstance(part, FunctionType | type)
            and part.__module__.split(".")[0] not in _LIBRARIES
        ):
            raise pickle.PicklingError("an author's code may have changed under the same name")
        if isinstance(part, TransformNode):
            return type(part), (), {key: it for key, it in vars(part).items() if key != "_parents"}
        return (CallbackRegistry, ()) if isinstance(part, CallbackRegistry) else NotImplemented
