"""A fresh Jupyter kernel on this Python and this fishcore, whatever else is installed."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

from fishcore.provenance import PACKAGE
from fishcore.publish import processes

Runner = Callable[[str], list[NotebookNode]]
"""Runs code and returns its Jupyter outputs, errors included."""


@contextmanager
def fresh_kernel(folder: Path, output: Path) -> Iterator[Runner]:
    """A kernel that works in `folder`, whose pages write their files below `output`."""
    with tempfile.TemporaryDirectory(prefix="fishcore-") as scratch:
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # Leaves only this Python's.
            connection_file=str(Path(scratch, "kernel.json")),
        )
        if os.name == "posix" and len(scratch) < 80:  # A socket's path has about 100 bytes.
            manager.transport, manager.ip = "ipc", str(Path(scratch, "socket"))
        notebook = NotebookNode(cells=[NotebookNode()], metadata=NotebookNode())
        client = NotebookClient(
            notebook, manager, allow_errors=True, record_timing=False, shutdown_kernel="immediate"
        )

        def run(code: str) -> list[NotebookNode]:
            cell = NotebookNode(cell_type="code", source=code, metadata=NotebookNode(), outputs=[])
            return list(client.execute_cell(cell, 0, store_history=False).outputs)

        options = {"cwd": folder, "env": _environment(output, scratch), "stderr": DEVNULL}
        with (
            client.setup_kernel(cleanup_kc=True, **options),
            processes.running(manager.provisioner.pid),  # type: ignore[union-attr]
        ):
            yield run


def _environment(output: Path, scratch: str) -> dict[str, str]:
    paths = [str(PACKAGE.parent)] if (PACKAGE.parent / "pyproject.toml").exists() else []
    paths += filter(None, [os.environ.get("PYTHONPATH")])
    return os.environ | {
        "FISHCORE_OUTPUT": str(output),
        "IPYTHONDIR": scratch,  # No start-up files of the user's.
        "PYTHONPATH": os.pathsep.join(paths),
        "PYTHONHASHSEED": "0",
        # Pages already run side by side, and one thread gives the same sums on every run.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
