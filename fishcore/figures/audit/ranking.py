"""The order of the errata."""

from fishcore.audit import Audit, numerals
from fishcore.audit.ledger import Verdict
from fishcore.audit.verdicts import Result


def errata(audit: Audit) -> list[Result]:
    """Those that change a conclusion, then wrong numbers from the worst down, then the rest."""
    return sorted(audit.having(Verdict.ERRATUM), key=lambda r: (not r.claim.changes, -error(r)))


def error(result: Result) -> float:
    """The gap between a printed number and ours, as a share of the larger. 0 if no number."""
    if not result.claim.value or result.ours.measured is None:
        return 0.0
    printed, ours = numerals.read(result.claim.printed).value, result.ours.measured
    return abs(printed - ours) / (max(abs(printed), abs(ours)) or 1.0)
