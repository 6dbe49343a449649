"""A claim's verdict, computed, and whether it is still the one that the ledger records."""

import math
from dataclasses import dataclass

import numpy as np

from fishcore.audit import numerals
from fishcore.audit.comparisons import Comparison, as_number, attempt, compare
from fishcore.audit.ledger import Claim, Parameter, Verdict
from fishcore.audit.vocabulary import BrokenError, Vocabulary, agrees
from fishcore.wording import listed

_NOT_COMPUTED = Comparison(False, None, "")


@dataclass(frozen=True)
class Result:
    """A claim and what the audit made of it."""

    study: str
    claim: Claim
    verdict: Verdict
    ours: Comparison = _NOT_COMPUTED
    source_way: Comparison | None = None
    """What `shown_by` gives."""
    tried: tuple[tuple[str, str], ...] = ()
    """Each other reading, and what it gives."""
    failure: str | None = None
    """Why the claim could not be computed."""

    @property
    def problem(self) -> str | None:
        """Why this claim fails the audit, if it does."""
        claim = self.claim
        if self.failure:
            return f"could not be computed ({self.failure})"
        if self.verdict is not claim.verdict:
            found = f"printed {claim.printed}, computed {self.ours.shown or 'nothing'}"
            if self.source_way:
                found += f", the source's way {self.source_way.shown}"
            return f"is recorded as {claim.verdict} but is now {self.verdict} ({found})"
        if claim.ours and not agrees(self.ours.measured, claim.ours):
            now = "none" if self.ours.measured is None else f"{self.ours.measured:.9g}"
            return f"our value is recorded as {claim.ours} but is now {now}"
        return None

    @property
    def explanation(self) -> str:
        """The cause, the readings tried or the origin, and any note, in sentences."""
        claim = self.claim
        parts = [f"It {self.problem}." if self.failure else None]
        if self.verdict is Verdict.ERRATUM and self.source_way:
            parts.append(claim.cause)
            if claim.value:
                parts.append(f"The source's way gives {self.source_way.shown}.")
        if claim.quoted_from:
            parts.append(f"Quoted from {claim.quoted_from.rstrip('.')}.")
        parts.append(claim.note)
        if self.tried:
            readings = (f"{reading.rstrip('.')}: {result}" for reading, result in self.tried)
            parts.append(f"Readings tried: {'; '.join(readings)}.")
        return " ".join(part for part in parts if part)


def judge(study: str, claim: Claim, names: Vocabulary) -> Result:
    """Recompute a claim. Its recorded verdict plays no part."""
    try:
        return _judge(study, claim, names)
    except BrokenError as error:
        return Result(study, claim, Verdict.UNRESOLVED, failure=str(error))


def parameter_problem(position: int, parameter: Parameter, names: Vocabulary) -> str | None:
    """How a published input differs from what the source printed. It must be exactly that."""
    place = f"parameter[{position}]"
    try:
        with names.blaming(f"{place}.value"):
            held = [as_number(x) for x in np.ravel(names.compute(parameter.value)).tolist()]
    except BrokenError as error:
        return f"{place}: could not be computed ({error})"
    printed = [numeral.value for numeral in numerals.read_all(parameter.printed)]
    pairs = zip(held, printed, strict=False)
    if len(held) == len(printed) and all(x is not None and math.isclose(x, y) for x, y in pairs):
        return None
    found = listed(map(str, held))
    return f"{place}: {parameter.value} is {found}, but the source prints {parameter.printed}"


def _judge(study: str, claim: Claim, names: Vocabulary) -> Result:
    place = f'claim["{claim.id}"]'
    ours, source_way = _NOT_COMPUTED, None
    if claim.test:
        kind = "value" if claim.value else "formula" if claim.formula else "holds"
        with names.blaming(f"{place}.{kind}"):
            ours = compare(claim, claim.test, names)
    if claim.test and claim.shown_by:
        with names.blaming(f"{place}.shown_by"):
            source_way = compare(claim, claim.shown_by, names)
    with names.blaming(f"{place}.tried"):
        tried = tuple((label, attempt(claim, way, names)) for label, way in claim.tried.items())

    if claim.quoted_from:
        verdict = Verdict.EXTERNAL
    elif ours.agrees:
        verdict = Verdict.REPRODUCED
    elif source_way and source_way.agrees:
        verdict = Verdict.ERRATUM
    else:
        verdict = Verdict.UNRESOLVED
    return Result(study, claim, verdict, ours, source_way, tried)
