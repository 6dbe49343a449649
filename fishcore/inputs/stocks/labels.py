"""Which columns describe their rows, and which hold status flags."""

import re

from fishcore.inputs.stocks.choices import Choices
from fishcore.inputs.stocks.column import Label, has_numbers
from fishcore.inputs.stocks.flags import Status, are_flags, split, status_of
from fishcore.inputs.stocks.headers import Role, heading, mentions_species, naming_rank, words
from fishcore.inputs.stocks.table import SAMPLE, Table

IDENTITIES = (Role.STOCK, Role.SPECIES, Role.COUNTRY, Role.NAME)
"""The labels that say which stock a row is of."""

_REMARKS = re.compile("notes?$|notas?$|comment|remar[kq]|observac|keterangan")
_FISH = re.compile(
    r"(?:fish|\b(?:cod|hake|haddock|whiting|saithe|pollock|ling|plaice|sole|halibut|flounder|herring"
    r"|sprat|sardine|anchovy|mackerel|tuna|albacore|skipjack|marlin|shark|ray|salmon|trout|eel|bream"
    r"|bass|snapper|grouper|mullet|crab|lobster|shrimp|prawn|squid|octopus|scallop|clam))s?$"
)


def holds_flags(table: Table, column: int) -> bool:
    """By its cells as well as its name, since `Flag` may hold Japan, and `Quality` flags."""
    texts = table.texts(column).filled[:SAMPLE]
    role = heading(table.names[column]).role
    spelt = [text for text in texts if len(text) > 3]
    if role is Role.STATUS and are_flags(texts):
        return True
    if role is Role.STATUS or _REMARKS.match(words(table.names[column])):
        return any(status_of(text) is Status.UNKNOWN for text in spelt) and not _of_countries(
            spelt, table.names[column]
        )
    if role is not Role.UNKNOWN or not texts or has_numbers(texts):
        return False
    familiar = all(status_of(text) is not Status.UNFAMILIAR for text in texts)
    return familiar and (bool(spelt) or not table.names[column])


def _of_countries(texts: list[str], name: str) -> bool:
    """Whether a column headed `Flag` names flag states, of which one may be "Unknown"."""
    return words(name).startswith("flag") and not are_flags(texts)


def label_of(table: Table, column: int, *, repeated: bool) -> Label | None:
    """The column as a label, if it is one, in a table whose stocks have `repeated` years or not."""
    name, texts = table.names[column], table.texts(column)
    role, sample = heading(name).role, texts.filled[:SAMPLE]
    if role in (Role.UNIT, Role.RESILIENCE) or column in table.unit_columns or not sample:
        return None
    if role in (Role.CODE, Role.PERIOD) or naming_rank(name) is not None:
        return Label(column, name, role)
    if role is Role.YEAR:  # A season beside the year; or DLMtool's row of years, above row names.
        return Label(
            column, name, Role.PERIOD if table.header.year_column is not None else Role.UNKNOWN
        )
    worded = any(not has_numbers([text]) and split(text)[0] for text in sample)
    is_text = worded and not has_numbers(sample)
    if role in (*IDENTITIES, Role.AREA, Role.PART, Role.SURVEY):
        # Numbers may be codes, or else amounts: the area swept, the fleet's boats, SP for Spain.
        runs = role is not Role.PART and 2 * len(sample) <= texts.where(bool).sum()
        return Label(column, name, role) if worded or repeated or runs else None
    if role is Role.INDEX:
        numbered = repeated and words(name) == "survey" and _numbers_surveys(table, column)
        return Label(column, name, Role.SURVEY) if is_text or numbered else None
    if not is_text:
        return None
    if role is Role.STATUS:
        return Label(column, name, Role.PART if "flag" in words(name) else Role.UNKNOWN)
    species = mentions_species(name) or (role is Role.UNKNOWN and _name_fish(name, sample))
    return Label(column, name, Role.SPECIES if species else Role.UNKNOWN)


def _name_fish(heading: str, texts: list[str]) -> bool:
    """Whether most of `texts` end in the name of a commonly caught animal."""
    named = sum(bool(_FISH.search(words(text))) for text in texts)
    return 2 * named > len(texts) and not re.search("target|fishery", heading, re.I)


def _numbers_surveys(table: Table, column: int) -> bool:
    """Whether `survey` holds 1, 2 and 3, beside another column with the surveys' values."""
    small = all(text.isdecimal() and len(text) < 3 for text in table.texts(column).filled)
    return small and len(table.having(Role.INDEX)) > 1


def quantity_label(table: Table, labels: list[Label], choices: Choices) -> Label | None:
    """The label that says which rows are catches, and which are indices or money, if one does."""
    for label in labels:
        texts = table.texts(label.column).filled[:SAMPLE]
        if (
            label.role in (*IDENTITIES, Role.CODE, Role.PERIOD)
            or label.name == choices.stock_column
        ):
            continue
        if table.header.year_column is not None and choices.stock in texts:
            continue
        roles = {heading(text).role for text in texts}
        if label.role is Role.PART and Role.UNKNOWN in roles and Role.INDEX not in roles:
            continue  # One fleet of several may well be called "Recreational catch".
        sideways = table.header.year_column is None and label.role is not Role.SURVEY
        if Role.CATCH in roles or roles <= {Role.INDEX, Role.EFFORT, Role.MONEY}:
            return label
        if Role.INDEX in roles and (sideways or Role.ERROR in roles):
            return label
    return None
