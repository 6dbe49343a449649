"""The ledger of what the sources state, checked against the studies."""

from fishcore.audit.report import Audit, run

__all__ = ["Audit", "run"]
