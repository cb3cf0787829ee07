"""The command that turns a company's own files into a study."""

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from alm_xl.cli.output import FAILED, one_line_errors, progress, report, say, say_table
from alm_xl.cli.settings import load_settings
from alm_xl.cli.workbooks import output_option
from alm_xl.readers.options import (
    Accrued,
    CurveBasis,
    DateOrder,
    DecimalMark,
    Options,
    Paid,
    RateForm,
    Regime,
    Unit,
    listed,
)

if TYPE_CHECKING:
    from alm_xl.readers.company import Company
    from alm_xl.study.figures import Figures

_AMBIGUOUS = "Where a file is ambiguous"
_MOST_FINDINGS = 6


def _file(text: str) -> object:
    return typer.Option(help=text, readable=False, metavar="FILE", rich_help_panel="Files")


def _amount(subject: str) -> object:
    text = f"{subject}, in the triangles' unit."
    return typer.Option(help=text, metavar="AMOUNT", rich_help_panel="Other balances")


def _settles(text: str, metavar: str | None = None) -> object:
    return typer.Option(
        help=text, case_sensitive=False, metavar=metavar, rich_help_panel=_AMBIGUOUS
    )


def _give_answer(company: "Company", figures: "Figures") -> None:
    say(f"{company.name} at {company.as_of}, in {company.unit}")
    say()
    if figures["failed_checks"]:
        say("Do not rely on these figures: a check FAILS, as is listed below.")
    for sentence in figures["answer"]:
        say(sentence)
    say(f"The verdict on the data is {figures['verdict']}.")
    say()


def _describe(company: "Company", verbose: bool) -> None:
    findings = company.findings if verbose else company.findings[:_MOST_FINDINGS]
    for heading, lines in (
        ("Findings", findings),
        ("How the files were read", company.readings * verbose),
    ):
        if lines:
            say()
            say(heading)
            for line in lines:
                say(f"  {line}")
    if not verbose:
        more = len(company.findings) - len(findings)
        rest = f"{more} more finding{'s' * (more > 1)}, and " * bool(more)
        say()
        say(f"For {rest}how each column was read, see the sheet Findings or give --verbose.")


def _amounts(title: str, rows: list[tuple[str, float | None]]) -> None:
    say(title)
    say_table([[label, "error" if n is None else f"{round(n):,}"] for label, n in rows])
    say()


def _give_what_was_asked_for(figures: "Figures") -> None:
    if prior := figures.get("prior"):
        steps = [(step["step"], step["amount"]) for step in figures["movement"]]
        predicted = ("Rates, as key-rate durations predicted", prior["predicted"])
        _amounts(f"Why surplus moved since {prior['as_of']}", [*steps, predicted])
        for change in prior["carried"]:
            say("Carried over. {assumption}: {value}, in place of {default}.".format_map(change))
    if charges := figures.get("solvency2"):
        rows = [
            ("At the valuation date", charges["charge"]),
            ("Under the rules of 2027, to be confirmed", charges["from_2027"]["charge"]),
        ]
        _amounts("Solvency II's interest-rate charge", rows)
    if "mct" in figures:
        _amounts("Canada's MCT", [("Interest-rate margin", figures["mct"]["margin"])])


def _give_doubts(figures: "Figures") -> None:
    say("How the holdings are valued")
    say_table(
        [
            [row["method"], f"{row['count']:,.0f}", f"{row['value']:,.0f}", f"{row['share']:.1%}"]
            for row in figures["methods"]
            if row["share"] is not None
        ]
    )
    short, long = (figures["surplus"][case] for case in ("short", "long"))
    if None not in (short, long) and abs(long - short) >= 0.005:
        say(
            f"  With the assumed holdings short and long, surplus has a duration of {short:.2f} and {long:.2f}."
        )
    if figures["doubts"]:
        say()
        say("Doubts, largest first")
    for doubt in figures["doubts"]:
        say(f"  {doubt['amount']:,.0f}  {doubt['text']}")
        if rows := doubt["rows"]:
            say(
                f"      Row{'s' * (len(rows) > 1)} {listed(list(map(str, rows)))}. {doubt['example']}"
            )
        say(f"      {doubt['remedy']}")


def study(
    triangles: Annotated[
        Path | None, _file("Paid losses: grids, a long table or each payment.")
    ] = None,
    holdings: Annotated[Path | None, _file("Bonds, cash and other holdings, a row each.")] = None,
    curve: Annotated[
        Path | None, _file("A published curve, or a table of maturity and rate.")
    ] = None,
    balances: Annotated[
        Path | None, _file("Booked reserves, unearned premium, expenses and cessions by line.")
    ] = None,
    as_of: Annotated[
        dt.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="The valuation date. Default: that of the last curve.",
        ),
    ] = None,
    company: Annotated[
        str | None, typer.Option(help="The code or name of a company in the triangles.")
    ] = None,
    line: Annotated[
        list[str] | None, typer.Option(help="A line to study; repeat it for more. Default: all.")
    ] = None,
    equities: Annotated[float | None, _amount("Market value of equities")] = None,
    other_assets: Annotated[float | None, _amount("Cash and other assets")] = None,
    other_liabilities: Annotated[float | None, _amount("Other liabilities")] = None,
    dates: Annotated[DateOrder | None, _settles("Day or month first.")] = None,
    decimal: Annotated[DecimalMark | None, _settles("The decimal mark.")] = None,
    rates: Annotated[RateForm | None, _settles("How rates without a % sign are written.")] = None,
    triangle_unit: Annotated[Unit | None, _settles("The triangles' unit.")] = None,
    holdings_unit: Annotated[Unit | None, _settles("The holdings' unit.")] = None,
    output: Annotated[Path, output_option("The file to write. Default: study.xlsx.")] = Path(
        "study.xlsx"
    ),
    force: Annotated[bool, typer.Option("--force", help="Replace an existing file.")] = False,
    flows: Annotated[
        Path | None, _file("A vendor's projected flows, by holding, move in rates and date.")
    ] = None,
    column: Annotated[
        list[str] | None,
        _settles(
            "The holdings' heading for a field, or none to ignore it. Repeat it for more.",
            "FIELD=HEADING",
        ),
    ] = None,
    holdings_sheet: Annotated[
        str | None, _settles("The sheet that has the holdings.", "NAME")
    ] = None,
    accrued: Annotated[
        Accrued | None, _settles("Whether market values include accrued interest.")
    ] = None,
    encoding: Annotated[
        str | None, _settles("The code page of text that is not Unicode, such as cp1251.", "NAME")
    ] = None,
    json: Annotated[
        Path | None,
        typer.Option(help="Also write the results to this file.", readable=False, metavar="FILE"),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 if the verdict is qualified.")
    ] = False,
    ceded: Annotated[Path | None, _file("Triangles of what reinsurers have paid.")] = None,
    patterns: Annotated[
        Path | None, _file("Payout patterns by line, to use in place of the triangles' own.")
    ] = None,
    tail: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[LINE=]TAIL",
            help="evidence (default), none, a factor, exponential or inverse-power; for all lines, "
            "or for one. Repeat it for more.",
        ),
    ] = None,
    tail_years: Annotated[
        int | None,
        typer.Option(metavar="YEARS", help="Years over which a tail is paid. Default: 15."),
    ] = None,
    collection_lag: Annotated[
        float | None,
        typer.Option(metavar="YEARS", help="How long reinsurers take to pay. Default: 0.25."),
    ] = None,
    paid: Annotated[
        Paid | None, _settles("That the triangles are paid losses, to date or by period.")
    ] = None,
    triangle_date: Annotated[
        dt.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="The date of the triangles' latest diagonal.",
            rich_help_panel=_AMBIGUOUS,
        ),
    ] = None,
    curve_series: Annotated[
        str | None, _settles("The country, series or column of the curve's file.", "NAME")
    ] = None,
    curve_basis: Annotated[
        CurveBasis | None, _settles("Whether the curve is par or spot, and how it compounds.")
    ] = None,
    illiquidity: Annotated[
        float | None,
        typer.Option(metavar="RATE", help="A premium over the curve for losses, such as 0.005."),
    ] = None,
    regime: Annotated[
        list[Regime] | None,
        typer.Option(case_sensitive=False, help="A regulator's charge to add; repeat it for both."),
    ] = None,
    prior: Annotated[
        Path | None, _file("The last study: adds Movement, and carries its assumptions over.")
    ] = None,
    settings: Annotated[
        Path | None,
        typer.Option(
            help="A TOML file of these options. Those given here overrule it.",
            metavar="FILE",
            readable=False,
            rich_help_panel="Files",
            is_eager=True,
            callback=load_settings,
        ),
    ] = None,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="List every finding, and how each column was read.")
    ] = False,
) -> None:
    """Build a company's study from its CSV or Excel files. The sample stands in for any not given.

    Exit code 1 means that a cell or a check failed, and 2 that a file could not be used.
    """
    from alm_xl.study import Inputs, run_study

    day = as_of.date() if as_of else None
    inputs = Inputs(
        triangles,
        holdings,
        curve,
        balances,
        day,
        equities,
        other_assets,
        other_liabilities,
        flows,
        ceded,
        patterns,
        prior,
    )
    options = Options(
        company=company,
        lines=tuple(line or ()),
        dates=dates,
        decimal=decimal,
        rates=rates,
        triangle_unit=triangle_unit,
        holdings_unit=holdings_unit,
        columns=tuple(column or ()),
        holdings_sheet=holdings_sheet,
        accrued=accrued,
        encoding=encoding,
        paid=paid,
        triangle_date=triangle_date.date() if triangle_date else None,
        tails=tuple(tail or ()),
        tail_years=tail_years,
        collection_lag=collection_lag,
        curve_series=curve_series,
        curve_basis=curve_basis,
        illiquidity=illiquidity,
        regimes=tuple(regime or ()),
    )
    with one_line_errors():
        with progress() as show:
            result = run_study(inputs, options, output, json, force=force, progress=show)
        _give_answer(result.company, result.figures)
        passed = report(result.calculation)
    say()
    _give_what_was_asked_for(result.figures)
    _give_doubts(result.figures)
    _describe(result.company, verbose)
    say(f"Wrote {output}" + f" and {json}" * bool(json))
    say()
    say("Verdict: {verdict}. {reason}".format_map(result.figures))
    raise typer.Exit(0 if passed and (result.is_clean or not strict) else FAILED)
