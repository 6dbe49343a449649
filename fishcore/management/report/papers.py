"""The parts of the page “Which rule?”. A sentence that asserts a result is chosen by it."""

import json
from collections.abc import Sequence

import pandas as pd

from fishcore.exhibits.exhibit import Plot, Table
from fishcore.exhibits.explorer import Explorer
from fishcore.exhibits.markup import Markdown, bullets, callout, escape, markdown, paragraphs
from fishcore.exhibits.page import Page, address_of
from fishcore.formatting import counted, fixed, number, percent, share
from fishcore.management import findings as words
from fishcore.management.advice import amount
from fishcore.management.evaluation import Result
from fishcore.management.findings import RuleFindings, risk_and_error
from fishcore.management.papers import PaperStock, paper_stocks
from fishcore.management.report import plots, sections, tables
from fishcore.management.rules import standard_rules
from fishcore.management.stresses import STRESSES
from fishcore.publish.project import template_root

Stocks = Sequence[PaperStock]

_ABOUT = {
    "chinook": (
        "@steinworth2010 fish at no more than the effort with the largest yield, count the stock "
        "at least yearly, and close if it is below the level from which that effort would run it "
        "down. We take the largest effort that they allow. They mean the closure to follow the "
        "census at once, as it does on {page}; here it comes with the same lag as every other "
        "rule. This stock renews most of itself each year, so an old count says little about it. "
        "The paper gives no present catch, and we use the one that would hold the stock steady. "
        "The age-structured stock has no threshold, so here that stress is a relief."
    ),
    "harvest": (
        "The lab report [@harvestlab] shows that constant effort and constant catch have the same "
        "largest yield. It does not advise taking that as a catch: it finds the stock only "
        "semi-stable there. We test both at that limit, and then tune them. The report has no "
        "numbers, so this stock is the illustrative one of {page}."
    ),
    "ocean": (
        "@team133 phase in their quotas over ten years. We use their own quotas, added up over the "
        "three oceans, and every catch here includes its bycatch. Blim is their crisis line. They "
        "tested the plan against a disaster and against piracy themselves, as {page} shows, and "
        "they propose a later review for pollution, which a fixed schedule leaves out. No count "
        "of the whole ocean exists, so the rules that need one are only thought experiments here."
    ),
}


def stocks() -> list[PaperStock]:
    """From the inputs that ship with fishcore, since a project may have dropped the papers."""
    return paper_stocks(template_root())


def _own(every: Stocks) -> list[tuple[PaperStock, Result]]:
    return [(stock, result) for stock in every for result in stock.own_results]


def download(page: Page, every: Stocks) -> Markdown:
    """A link to every score."""
    results = {stock.key: RuleFindings(stock.evaluation).as_dict() for stock in every}
    text = json.dumps(results, indent=2, allow_nan=False) + "\n"
    return Markdown(f"[as JSON]({page.write(f'exhibits/{page.name}/results.json', text)})")


def answer(every: Stocks) -> Markdown:
    own = _own(every)
    exact = sum(stock.with_less_error(result, 0.0).safe for stock, result in own)
    safe = sum(result.standard.safe for _, result in own)
    mended = sum(result.best.safe and not result.standard.safe for _, result in own)
    lead = (
        f"We ran {counted(len(own), 'rule')} from the papers on their own stocks, each at the "
        "boldest lasting setting that its paper allows. With no noise or "
        f"error, as the papers assume, {_how_many(exact, len(own))} safe. With the errors that we "
        f"assume, {_how_many(safe, len(own))} still safe."
    )
    if mended:
        lead += f" Of the others, {_how_many(mended, len(own) - safe)} safe at a lower setting."
    return callout("note", "The answer", lead, bullets(map(_finding, every)), _limits(every))


def _how_many(count: int, total: int) -> str:
    if count == total > 1:
        return "all are"
    return f"{count or 'none'} {'is' if count <= 1 else 'are'}"


def _finding(stock: PaperStock) -> Markdown:
    evaluation = stock.evaluation
    sturdier = words.sturdier_rule(evaluation) if evaluation.recommended else ""
    return markdown(
        "**{name}.** {choice} {sturdier}",
        name=evaluation.case.name,
        choice=words.choice(evaluation),
        sturdier=sturdier,
    )


def _limits(every: Stocks) -> Markdown:
    chosen = [(it.evaluation, first) for it in every if (first := it.evaluation.recommended)]
    broken = sum(bool(evaluation.breaking(first)) for evaluation, first in chosen)
    said = f"Of these choices, {_how_many(broken, len(chosen))} broken by at least one stress."
    return markdown(
        "**How far it holds.** {said} The stocks are the papers' models and the errors are our "
        "assumptions, so this compares rules and is not advice for any real fishery.",
        said=said if chosen else "",
    )


def rule_table() -> Table:
    return tables.definitions(standard_rules())


def the_loop(every: Stocks) -> Markdown:
    case = every[0].evaluation.case
    settings = case.settings
    return paragraphs(
        f"{sections.LOOP} Each rule ran for {settings.years} years on the same "
        f"{fixed(settings.replicates)} replicates of each stock. A count is "
        f"{counted(settings.lag, 'year')} older than the catch that it sets, and the catch or "
        f"effort misses the advice by about {percent(settings.implementation_error)}. Shocks to "
        f"growth come in runs, with a correlation of {number(settings.memory)} from one year to "
        "the next. Rules that need a record are given ten steady years at the start.",
        "The largest catch that can be kept up, MSY, is taken from a stock of Bmsy at a fishing "
        "pressure of Fmsy. Blim is the lower limit that the stock should stay above. "
        f"{sections.MEASURES} A rule is called safe if its risk is at most "
        f"{share(case.tolerance)}, and if in the first third of the years it pushes no larger "
        "share of stocks below Blim.",
        sections.tuning(every[0].evaluation),
    )


def stock_table(every: Stocks) -> Table:
    def row(stock: PaperStock) -> dict[str, str]:
        case = stock.evaluation.case
        prior = case.history.prior
        return {
            "Stock": case.name,
            "MSY": amount(prior.msy, case.unit),
            "Fmsy": number(prior.fmsy, 2),
            "First B/Bmsy": number(prior.status, 2),
            "Blim/Bmsy": number(case.limit, 2),
            "Shocks": number(prior.process_error),
            "Count error": number(prior.index_error),
            "Parameter error": number(stock.parameter_error),
        }

    return Table(
        name="stocks",
        caption="The stocks. Blim is ICES's 0.3 of Bmsy, or the paper's own danger line if that is "
        "higher. The last three columns are our assumptions, as standard deviations of logarithms.",
        rows=pd.DataFrame(map(row, every)),
    )


def error_table(every: Stocks) -> Table:
    rows = [
        {
            "Stock": stock.evaluation.case.name,
            "Rule": result.name,
            "No error": "safe" if stock.with_less_error(result, 0.0).safe else "not safe",
            "Half our errors": risk_and_error(stock.with_less_error(result, 0.5).scores),
            "Our errors": risk_and_error(result.standard.scores),
            "Safe setting": result.best.rule.setting if result.best.safe else "none found",
        }
        for stock, result in _own(every)
    ]
    return Table(
        name="papers-rules",
        caption="Risk 3 of each paper's rule on its own stock, at the standard setting. The lag is "
        "the same in every column.",
        rows=pd.DataFrame(rows),
    )


def trade_off(every: Stocks) -> Plot:
    return plots.trade_off([it.evaluation for it in every])


def paths(every: Stocks) -> Plot:
    return plots.side_by_side([(it.evaluation, it.own_results[0]) for it in every])


def explorer(every: Stocks) -> Explorer:
    return plots.explorer([it.evaluation for it in every])


def stress_list() -> Markdown:
    return sections.stress_list(STRESSES)


def section(page: Page, stock: PaperStock) -> Markdown:
    evaluation, tag = stock.evaluation, f"-{stock.key}"
    address = address_of(f"analyses/{stock.key}.qmd")
    link = Markdown(f"[the study's page]({address})" if address else "the study's page")
    return paragraphs(
        Markdown(f"## {escape(evaluation.case.name)} {{#sec{tag}}}"),
        markdown(_ABOUT[stock.key], page=link),
        Markdown(
            f"@tbl-rules-tuned{tag} has every rule, and @tbl-rules-stresses{tag} the stresses."
        ),
        bullets([words.choice(evaluation), *words.cautions(evaluation)]),
        page.show(tables.options(evaluation, tag), tables.stresses(evaluation, tag)),
        words.fallbacks(evaluation)
        if any(it.standard.scores.fallbacks for it in evaluation.results)
        else "",
    )
