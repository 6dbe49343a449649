"""Take out of a result's HTML what a browser would not show."""

import re

from lxml.html import HtmlElement

from fishcore.publish.visibility.passages import UNSEEN

_RULE = re.compile(r"([^{}]+)\{([^{}]*)\}")
_SIMPLE = re.compile(r"(\w*)((?:[.#][\w-]+)*)")


def empty_the_unseen(box: HtmlElement) -> None:
    """Empty each element that its attributes, or a rule of the result's own, keep out of sight.

    A rule is judged by the last part of its selector alone, which errs towards hiding.
    """
    rules = _RULE.findall(" ".join(box.xpath(".//style/text()")))
    selectors = [it for names, style in rules if UNSEEN.search(style) for it in names.split(",")]
    lasts = (_SIMPLE.fullmatch(re.split(r"[\s>+~]", it.strip())[-1]) for it in selectors)
    wanted = [{it[1], *re.findall(r"[.#][\w-]+", it[2])} - {""} for it in lasts if it and it[0]]
    for element in box.xpath(".//*"):
        names = {element.tag, f"#{element.get('id')}", *(f".{it}" for it in element.classes)}
        is_marked = "hidden" in element.attrib or UNSEEN.search(element.get("style", ""))
        if is_marked or any(it <= names for it in wanted):
            element.clear(keep_tail=True)  # A table's cell keeps its place.
