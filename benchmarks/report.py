"""One line of a benchmark's output, and the memory that it may report."""

import sys

import psutil


def row(name: str, measured: str, target: str = "", met: bool | None = None) -> None:
    """Print a measurement beside its target. `met` is None where there is no target."""
    verdict = {True: "met", False: "MISSED", None: ""}[None if met is None else bool(met)]
    print(f"{name:<62} {measured:>20}  {target:<20} {verdict}".rstrip(), flush=True)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    per_megabyte = 1e6 if sys.platform == "darwin" else 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte
