"""One line of a benchmark's output."""


def row(name: str, measured: str, target: str = "", met: bool | None = None) -> None:
    """Print a measurement beside its target. `met` is None where there is no target."""
    verdict = {True: "met", False: "MISSED", None: ""}[None if met is None else bool(met)]
    print(f"{name:<62} {measured:>20}  {target:<20} {verdict}".rstrip(), flush=True)
