"""What a column's name says that it holds.

The words are those of the big publishers, and of English, French, Spanish, Portuguese and
Indonesian, with a few of other languages. They are matched in small letters, without accents.
"""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
YEARLY = re.compile(r"(?:/| per | par | por )\s*(?:year|yr|y|a|annum|an|a[nñ]o|tahun)\b", re.I)
_WEIGHT = r"(?:metric ?)?ton(?:ne)?s?|toneladas?|m?t|kt|kgs?|lbs?|pounds|kilo(?:gram(?:me|o)?)?s"
UNIT = rf"(?:(?:1 ?)?000s? ?|thousands? |millions? )?(?:{_WEIGHT})|numbers?|fish|ekor"

_YEAR = r"years?|yrs?|yy(?:yy)?|an(?:n?os?|nees?|io)?|ja[ah]r|aa?r|tahun|thn|年"
_WHEN = r"(?:(?:fish\w*|calendar|catch|financial|quota|data|landing|survey|start|reporting) ?)?"
_DATE = r"date|datum|fecha|tanggal|time"
_ERROR = (
    r"(?:log)?se|cv|sd|sem|sigma|st(?:an)?d(?:ard)? ?(?:err(?:or)?|dev(?:iation)?)|stdev(?:fac)?"
    r"|error estandar|erro padrao|erreur (?:type|standard)|ecart type|galat baku"
)
_INDEX = r"index|indices|indice|indeks|idx|[cl]pue"
_ABUNDANCE = r"survey|abundance|abondance|abundancia|kelimpahan|pue|obs ?i|catch ?rates?"
_CATCH = (
    r"catch(?:es)?|ct|captur[ae]s?|catture|fang(?:st)?|vangst|prises?|removals?|obs ?c"
    r"|(?:hasil )?tangkapan|tcbest"
)
_LANDINGS = r"landings?|desembar(?:ques?|cos?)|descargas?|debarquements?|apports|pendaratan"
_QUANTITY = (
    r"(?:live |round |whole |net )?weight|quantity|qty|quantites?|cantidad|quantidade|poids|peso"
    r"|berat|tonnage|(?:volume )?produ(?:ction|ccion|cao|ksi)|volumen?|sp mt"
)
_VALUE = r"values?|valeurs?|valor(?:es)?|nilai"
_MONEY = (
    r"usd|eur|euros?|gbp|nok|dkk|sek|isk|cad|aud|nzd|jpy|idr|brl|lcu|nac|rp|rupiah|dollars?|dolares"
    r"|pesos|reais|currency|sterling|prices?|prix|precios?|precos?|harga|revenues?|ingresos"
    r"|receitas?|pendapatan|costs?|earnings|income|sales|worth"
)
_NOT_BIOMASS = (
    r"\w*recruit\w*|rec (?:index|idx)|recrut\w*|reclut\w*|rekrut\w*|juvenil\w*|yoy|young|spat"
    r"|smolts?|0 group|age|nao|amo|pdo|enso|oni|soi|sst|temp(?:eratur[ae])?|upwelling|climate"
    r"|condition|prices?"
)
_SPECIES = r"species|spp?|taxon|taxa|espec(?:e|ie)s?|spesies|(?:jenis|nama) ikan|komoditas|tsn|art"
_PLACE = (
    r"areas?|(?:sub)?(?:area|region|division)|ocean|zon[ae]|regiao|wilayah|wpp|fishreg|ground|lake"
)
_PART = (
    r"gear|fleet|flag|metier|sector|port|state|province|party|school|fate|collection"
    r"|engin|flottille|pavillon|arte|aparejo|flota|bandera|puerto|provincia|frota|petrecho|porto"
    r"|bandeira|alat tangkap|armada|pelabuhan|provinsi|kabupaten"
)
_GEAR = (
    r"(?:bottom |pelagic |midwater |otter |beam )?trawl\w*|(?:long|hand) ?lines?|lines?|troll\w*"
    r"|(?:purse |danish |beach )?seines?|(?:gill|drift|set|trammel)? ?nets?|pole and line|traps?"
    r"|pots?|dredges?|bait ?boats?|harpoons?|recreational|commercial|artisanal|industrial|surface"
    r"|ll|ps|bb|gn|hl|fleet|gear|palangre|arrastre|arrasto|cerco|chalut|senne|filet|enmalle"
    r"|others?|misc\w*|autres?|otros|outros|lainnya|q|quarter"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:r?uary|ch|il|e|y|ust|t|t?ember|ober)?"
)
_TAG = r"(?: ?(?:name|id|label|key ?label))?(?: en)?"
_FILLER = (
    r"name|id|label|code|type|group|grp|en|un|iso|[23]|alpha|a|asfis|fao|ices|major|fishing|main"
    r"|nom|nombre|nome|nama|codigo|cod|kode|de|da|du|peche|pesca|principale?|common|scientific"
)


class Role(Enum):
    YEAR = auto()
    STOCK = auto()
    SPECIES = auto()
    COUNTRY = auto()
    NAME = auto()
    """Names the stock, unless another column does."""
    AREA = auto()
    PART = auto()
    """Divides one stock's catch, as a gear or a fleet does."""
    PERIOD = auto()
    """A part of the year."""
    SURVEY = auto()
    CODE = auto()
    STATUS = auto()
    UNIT = auto()
    RESILIENCE = auto()
    ERROR = auto()
    INDEX = auto()
    EFFORT = auto()
    CATCH = auto()
    MONEY = auto()
    OTHER = auto()
    """Known to be none of the above, as a quota or a confidence limit is."""
    UNKNOWN = auto()


def _whole(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"^(?:{pattern})$")


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b")


def _label(pattern: str) -> re.Pattern[str]:
    """The word, with any of those that only say how it is written: `FAO major area code`."""
    return _whole(rf"(?:(?:{_FILLER}) ?){{0,4}}(?:{pattern})(?: ?(?:{_FILLER})){{0,4}}")


_NAMING = (
    _whole(rf"(?:fish ?)?stocks?{_TAG}|stock ?code|bestand"),
    _whole(rf"entity|country{_TAG}|fishery|pays|pais"),
    _whole(rf"(?:asfis )?species{_TAG}|(?:common |scientific )?name|espec(?:e|ie)"),
)
_GENERIC = _whole(rf"(?:obs |ts|measurement ?)?(?:{_VALUE})|obs|observation")

# The first rule that fits gives the role, and an earlier rule outranks a later one of that role.
_RULES = (
    (Role.YEAR, _whole(rf"{_YEAR}|year ?c|tsyear|anoyear")),
    (Role.YEAR, _whole(rf"{_WHEN}(?:{_YEAR}|season)|saison|temporada|safra|musim|time ?start")),
    (Role.YEAR, _whole(rf"(?:{_YEAR}) (?:of |de )?(?:{_CATCH}|{_LANDINGS}|peche|pesca)|campagne")),
    (
        Role.YEAR,
        _whole(
            rf"{_WHEN}date|year (?:start|end)(?:ing)?|{_DATE}|time ?c|(?:time )?period[eo]?"
            r"|year ?month"
        ),
    ),
    (Role.STOCK, _NAMING[0]),
    (Role.STOCK, _whole("stock ?long|stok|estoque|assess ?id|assessment ?(?:year|key)")),
    (Role.COUNTRY, _label(r"entity|country|pays|pais|negara|geo|nation")),
    (Role.SPECIES, _label(_SPECIES)),
    (Role.SPECIES, _whole(r"(?:common|scie(?:ntific)?|nmfs|afs|latin|english) ?name")),
    (Role.SPECIES, _whole(r"(?:nom|nombre|nome) (?:com+u[nm]|s?cientifi\w+|vulgar)|recurso")),
    (Role.NAME, _whole("name|fishery|pecherie|pesqueria|pescaria")),
    (Role.AREA, _whole(r"(?:indicator|series) name|(?:detailed )?production source(?: det code)?")),
    (Role.AREA, _label(_PLACE)),
    (Role.CODE, _whole(r"(?:iso ?3? ?)?code|iso ?3")),
    (
        Role.UNIT,
        _whole(
            rf"(?:catch |weight |measurement )?units?(?:{_TAG}| code)|(?:unit (?:of )?)?measure|uom"
            r"|catches ?lan?dings ?units|units? of (?:catch|weight)|einheit|unite|unidade?|satuan"
        ),
    ),
    (Role.RESILIENCE, _whole("resilience")),
    (
        Role.PERIOD,
        _label(r"months?|mois|mes|bulan|mm|quarter|qtr|trimestre|triwulan|week|semester"),
    ),
    (Role.SURVEY, _whole(rf"(?:survey|{_INDEX})(?: ?(?:name|id|code|type))|series|serie|tsid")),
    (Role.SURVEY, _whole("campana|crucero|cruzeiro|survei|cruise")),
    (Role.STATUS, _whole(r"s|(?:.* )?(?:status|statut|symbol[eo]?|simbol[eo]?|flags?|qualifier)")),
    (Role.STATUS, _whole(r"confidential\w*(?: .*)?|\d{4} s|(?:status|flag|symbol) (?!name|id).*")),
    (Role.PART, _whole(rf"catch ?type(?: ?code)?|type of catch|{_label(_PART).pattern}")),
    (Role.ERROR, _word(_ERROR)),
    (Role.MONEY, _word(_MONEY)),
    (Role.OTHER, _word(r"low(?:er)?|upper|high|lo|hi|[lu]?c[il]|min|max|^f(?= )")),
    (Role.OTHER, _word(r"log|ln|pred|predicted|fit(?:ted)?|resid\w*|cumul\w*|excluded")),
    (Role.OTHER, _word(r"by ?catch|discards?|descartes?|rejets?|limit|tac|[qc]u?ota|advi[cs]ed?")),
    (Role.OTHER, _word(r"flag|notes?|comments?|source|type|units?$|percent|share")),
    (Role.OTHER, _word(r"year|date|time(?= ?i\b| (?:index|cpue))|month|length|catchability")),
    (Role.OTHER, _word(rf"b?msy|change|^current|reference$|vuln|{_NOT_BIOMASS}")),
    (Role.INDEX, re.compile(rf"[cl]pue|\b(?:{_INDEX}|{_ABUNDANCE})\b")),
    (Role.INDEX, re.compile(r"index$|^index|(?:catch|landings|kg|tonnes) ?per")),
    (Role.INDEX, _word(rf"(?:{_CATCH}|{_LANDINGS}) (?:per|par|por) (?!mes|mois|bulan)\w+")),
    (Role.EFFORT, _word(r"effort\w*|esfuerzo|esforco|aufwand|upaya|obs ?e")),
    (Role.MONEY, re.compile(rf"^(?!{_GENERIC.pattern})(?!.*\b(?:{_WEIGHT})$).*(?:{_VALUE})\b")),
    (Role.CATCH, _whole(rf"(?:total ?)?(?:{_CATCH})(?: total)?(?: ?(?:in |en )?(?:{UNIT}))?")),
    (Role.CATCH, _whole(rf"total (?:{_LANDINGS})(?: (?:{UNIT}))?|tc(?: mt)?")),
    (Role.CATCH, _whole(rf"(?:{_LANDINGS})(?: (?:in |en )?(?:{UNIT}))?|tlbest")),
    (Role.CATCH, _word(rf"{_CATCH}|catch\w+|landings?\w*|landed|harvest|yield|{_LANDINGS}")),
    (Role.INDEX, _word("bt|biomass[ae]?|biomasa")),
    (Role.EFFORT, _word(r"hooks|(?:days|hours) fished|(?:boat|fishing|vessel) days")),
    (Role.CATCH, _whole(rf"{UNIT}|(?:{_QUANTITY})(?: (?:in |en )?(?:{UNIT}))?|tl mt")),
    (Role.CATCH, _whole(rf"(?:{_VALUE}) (?:{_WEIGHT})|tl")),
    (Role.CATCH, _GENERIC),
)


@dataclass(frozen=True)
class Heading:
    role: Role
    rank: int
    """Lower for a surer name: `catch` outranks `landings`, which outranks `tonnes`."""


@lru_cache(maxsize=8192)
def heading(name: str) -> Heading:
    """The meaning of a column's name, in any case and with any punctuation."""
    name = YEARLY.sub("", name[:200])
    text = _bare(name)
    if any(re.fullmatch(UNIT, words(aside)) for aside in BRACKETS.findall(name)):
        text = re.sub(rf"(?<=\w) (?:{_VALUE})$", "", text)  # `Catch value (t)` is a weight.
    rank, role = next(
        ((rank, role) for rank, (role, rule) in enumerate(_RULES) if rule.search(text)),
        (len(_RULES), Role.UNKNOWN),
    )
    aside = words(" ".join(BRACKETS.findall(name)).replace("/", " per "))
    if role in (Role.INDEX, Role.CATCH) and re.fullmatch(_ERROR, aside):
        return Heading(Role.ERROR, rank)
    if role in (Role.CATCH, Role.UNKNOWN) and is_money(name):
        return Heading(Role.MONEY, rank)
    if role is Role.CATCH and {"per", "par", "por"} & set(aside.split()):
        return Heading(Role.INDEX, rank)
    if role is Role.INDEX and is_not_biomass(aside):
        return Heading(Role.OTHER, rank)
    return Heading(role, rank)


def words(name: str) -> str:
    """`name` in small letters without accents, with one space between its words and numbers."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", "".join(letters).casefold()))


def _bare(name: str) -> str:
    return words(BRACKETS.sub(" ", name).replace("/", " per "))


def naming_rank(name: str) -> int | None:
    """0, 1 or 2 for a heading whose column names even a file's only stock, the surest first."""
    return next((rank for rank, rule in enumerate(_NAMING) if rule.search(_bare(name))), None)


def is_generic(name: str) -> bool:
    """Whether a heading such as `Value` leaves it to another column to say what it holds."""
    return bool(_GENERIC.search(_bare(name)))


def is_money(text: str) -> bool:
    """Whether it names a currency. The dollars around a formula, as in `$C_t$`, name none."""
    outside_tex = re.sub(r"(?<!\w)\$[^$\s](?:[^$]*[^$\s])?\$", "", text)
    return bool(re.search("[$€£¥]", outside_tex) or _word(_MONEY).search(words(text)))


def is_not_biomass(name: str) -> bool:
    """Whether `name` is that of an index of recruits, of one age, or of the environment."""
    ages = re.search(r"\bages? ?\d+ ?(?:\+|[-–] ?\d)", name, re.I)
    return not ages and bool(_word(_NOT_BIOMASS).search(words(name)))


def is_discard(name: str) -> bool:
    return bool(re.search("discard|descarte|rejet|unallocated|unreported", words(name)))


def mentions_species(name: str) -> bool:
    return bool(
        _word(rf"{_SPECIES}|^(?:fish|ikan|poisson|pescado|peixe)(?: name)?$").search(words(name))
    )


def names_a_gear(name: str) -> bool:
    """Or a month, or the rest: something whose catch is of the same species as the others'."""
    return bool(re.fullmatch(rf"(?:(?:{_CATCH}|{_LANDINGS}) )?(?:{_GEAR})(?: \d+)?", stem(name)))


def could_be_catch(name: str) -> bool:
    """Whether a heading that says nothing of its own, such as `Hake`, may stand over catches."""
    others = (
        r"ssb|ts?b\w{0,4}|spawn\w*|stock ?size|f|fbar|m|r|mean|median|average|rate|ratio|aqua\w+"
        r"|acuicultura|aquicultura|budidaya|farmed|exports?|imports?|boats|vessels|trips|id"
        r"|\w*year\w*"
    )
    vague = heading(name).role in (Role.UNKNOWN, Role.AREA, Role.PART)
    return bool(name) and vague and not _word(others).search(words(name))


def is_total(text: str) -> bool:
    """Whether `text` labels a row or a column that sums up the others."""
    totals = r"(?:grand |sub ?|sous )?(?:totals?|totale?s|totale|totaux|sum|summe|gesamt|jumlah)"
    return bool(re.match(rf"{totals}\b|tot$|suma$|soma$", stem(text)))


def stem(name: str) -> str:
    """A heading's words, without its unit."""
    return re.sub(rf" (?:{_WEIGHT})$", "", _bare(name))


def subject(name: str) -> str:
    """What an index and its errors have in common: `north` in `cpue_north` and `se_north`."""
    bare = words(BRACKETS.sub(" ", name))
    return " ".join(_word(rf"{_ERROR}|{_INDEX}|log|ln|of").sub(" ", bare).split())


def timed_by(name: str) -> str | None:
    """What a heading gives the time of: `index 1` for `year.index1`, and "" for `year`."""
    times = rf"(?:{_YEAR}|{_DATE})"
    glued = r"[cie]|cpue|index|survey|catch|effort"
    text = _bare(name)
    found = re.fullmatch(rf"{times}(?: of| de)?(?: (.+)|((?:{glued})(?: \d+)?))", text)
    found = found or re.fullmatch(rf"(?:(.+) |({glued})){times}( \d+)?", text)
    if found:
        return "".join(filter(None, found.groups()))
    return "" if heading(name).role is Role.YEAR else None
