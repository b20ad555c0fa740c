"""The validation's report: how forecasts held, and whether their probabilities can be taken at their word."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orbitlife._arrays import Floats
from orbitlife._hindcast.cohorts import CHOSEN_BY, PROMISED_YEARS
from orbitlife._hindcast.scores import Outcomes, compare, down_within
from orbitlife._hindcast.tables import scored_lives
from orbitlife._report.page import Column, Report, Section, Table, counted
from orbitlife._report.panels import BLUE, GREEN, GREY, ORANGE, add_legend, new_axes

Rows = Sequence[Mapping[str, Any]]

_SOURCES = {
    "own_history": "β from the history",
    "mass_area": "β from mass and area",
    "first_set": "β from a small satellite's size",
}
_ERROR_BAR = Column("±", 0)
_COHORT_COLUMNS = {
    "kind": Column("Kind"),
    "method": Column("Method"),
    "starts": Column("Starts"),
    "objects": Column("Lives scored", 0),
    "forecast_over_true": Column("Forecast / true", 2),
    "median_error_percent": Column("Median error (%)", 0),
    "median_error_percent_se": _ERROR_BAR,
    "after_p95_percent": Column("After the 95 % date (%)", 0),
    "after_p95_percent_se": _ERROR_BAR,
    "before_p05_percent": Column("Before the 5 % date (%)", 0),
    "width_percent": Column("Width (%)", 0),
    "brier_5_years": Column("Brier score", 3),
    "promised": Column("Given 90 % in 5 years", 0),
    "promised_and_down_percent": Column("Of those, down (%)", 0),
    "promised_and_down_percent_se": _ERROR_BAR,
}
_HORIZON_COLUMNS = {
    "method": Column("Method"),
    "years": Column("Years", 0),
    "objects": Column("Objects", 0),
    "stated_percent": Column("Mean stated chance (%)", 0),
    "down_percent": Column("Down (%)", 0),
    "brier": Column("Brier score", 3),
    "brier_se": Column("±", 3),
    "promised": Column("Given 90 %", 0),
    "promised_and_down_percent": Column("Of those, down (%)", 0),
    "promised_and_down_percent_se": _ERROR_BAR,
}
_SUN_COLUMNS = {
    "years": Column("Mean over (years)", 0),
    "starts": Column("Starts", 0),
    "below_percent": Column("Below the band (%)", 1),
    "coverage_percent": Column("Within (%)", 1),
    "above_percent": Column("Above (%)", 1),
}
_LEAD_COLUMNS = {
    "kind": Column("Kind"),
    "lead_days": Column("Days ahead", 0),
    "objects": Column("Objects", 0),
    "median_error_percent": Column("Median error (%)", 1),
    "median_error_percent_se": Column("±", 1),
    "coverage_percent": Column("90 % interval holds (%)", 0),
    "width_percent": Column("Width (%)", 0),
}
_BETA_COLUMNS = {
    "bodies": Column("Bodies"),
    "objects": Column("Objects", 0),
    "fitted_over_listed": Column("Fitted / listed β", 2),
    "ln_spread": Column("Spread of ln β", 2),
}
_CAVEAT = (
    "A forecast uses no set, index or solar cycle dated after its start; a reconstruction uses the Sun as it "
    "turned out. The climatology of the air never saw the object's launch, but has seen later years unless a "
    "table says otherwise. Objects of one start share one Sun, so an error bar (±) is the standard error "
    "from resampling whole starts."
)
_BINS = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.001])
_LEAST_IN_A_BIN = 5


def validation_report(
    forecasts: pd.DataFrame, outcomes: Outcomes, tables: Mapping[str, Rows], ranks: Mapping[int, Floats]
) -> Report:
    """Return the report. `tables` go by the name of their CSV file, and `ranks` are the Sun's."""

    def table(name: str, columns: Mapping[str, Column], pooled: bool | None = None) -> Table:
        rows = [row for row in tables[name] if pooled is None or (row["starts"] == "all") == pooled]
        columns = {key: each for key, each in columns.items() if pooled is not False or key[-3:] != "_se"}
        return Table.of_records(columns, rows, f"{name}.csv")

    sections = [
        Section(
            "years",
            "Forecasts of years",
            "Debris and rocket bodies, chosen by what was known at each start. A life is scored if its "
            "forecast median is over a year and within 0.6 of the record that is left. No answer is a miss. "
            "The “msafe” methods are present practice on the same objects: NASA's three curves on the plain "
            "density model. “first_set” is satellites of up to 50 kg, from their first set, mass and area.",
            table("years", _COHORT_COLUMNS, True),
        ),
        Section(
            "horizons",
            "By horizon",
            "The stated chance of being down after so many years, for objects drawn whatever their life.",
            table("horizons", _HORIZON_COLUMNS),
        ),
        Section("lifetime_reliability", "Are the dates reliable?", plots=_date_plots(forecasts, outcomes)),
        Section(
            "promise_reliability",
            "Is “down in five years” reliable?",
            plots=_promise_plots(forecasts, outcomes),
        ),
        Section(
            "starts", "By start", "The same scores for each start.", table("years", _COHORT_COLUMNS, False)
        ),
        Section(
            "split",
            "With an earlier climatology",
            "The starts after the split, with a climatology that saw nothing after it.",
            table("years_after_split", _COHORT_COLUMNS, True),
        ),
        Section("sun_reliability", "The Sun by itself", "", table("sun", _SUN_COLUMNS), _sun_plots(ranks)),
        Section("given", "A given β", "Listed β is 2.2 · area / mass.", table("given_beta", _BETA_COLUMNS)),
        Section(
            "leads",
            "Days to months ahead",
            "Error bars are from whole quarters.",
            table("leads", _LEAD_COLUMNS),
        ),
    ]
    shown = [each for each in sections if each.plots is not None or (each.table and each.table.rows)]
    return Report("Do forecasts of years hold?", _answer(tables["years"]), _CAVEAT, False, shown)


def _answer(rows: Rows) -> str:
    sentences = [
        f"With {_SOURCES[row['method']]}, the 90\u00a0% interval held "
        f"{row['coverage_percent']:.0f}\u00a0% of {counted(row['objects'], 'life', 'lives')}, "
        f"and the median error was {row['median_error_percent']:.0f}\u00a0%."
        for row in reversed(rows)
        if (row["kind"], row["starts"]) == ("forecast", "all")
        and row["method"] in _SOURCES
        and row["objects"]
    ]
    return " ".join(sentences) or "No life could be scored."


def _by_source(
    forecasts: pd.DataFrame, x_label: str, y_label: str
) -> Iterator[tuple[Axes, list[tuple[str, str, pd.DataFrame]]]]:
    """Yield a panel for each source of β, with the label, colour and forecasts of each of its methods."""
    for source, title in _SOURCES.items():
        chosen = forecasts[(forecasts.kind == "forecast") & (forecasts.method.map(CHOSEN_BY) == source)]
        ours = chosen.method == source
        lines = [("orbitlife", BLUE, chosen[ours]), ("MSAFE, plain model", ORANGE, chosen[~ours])]
        if len(chosen):
            yield _square(title, x_label, y_label), [line for line in lines if len(line[-1])]


def _square(title: str, x_label: str, y_label: str) -> Axes:
    axes = new_axes(title, x_label, y_label, legend_rows=1)
    axes.plot([0, 100], [0, 100], color=GREY, linewidth=0.8, linestyle="--")
    axes.set(xlim=(-2, 102), ylim=(-2, 102), xticks=range(0, 101, 25), yticks=range(0, 101, 25))
    return axes


def _date_plots(forecasts: pd.DataFrame, outcomes: Outcomes) -> Iterator[Axes]:
    cases = compare(forecasts[scored_lives(forecasts, outcomes)], outcomes).dropna(subset="rank")
    shares = np.linspace(0.05, 0.95, 19)[:, None]
    for axes, lines in _by_source(cases, "Stated probability of a date (%)", "Down by that date (%)"):
        for label, colour, own in lines:
            rank, down = own["rank"].to_numpy(), own.down.to_numpy()
            # One that is still up is known to have missed only the dates within the record.
            judged = np.sum(down | (rank >= shares), axis=1)
            share_down = np.sum(down & (rank < shares), axis=1) / np.maximum(judged, 1)
            axes.plot(100 * shares, 100 * share_down, color=colour, label=label)
        add_legend(axes, 2)
        yield axes


def _promise_plots(forecasts: pd.DataFrame, outcomes: Outcomes) -> Iterator[Axes]:
    for axes, lines in _by_source(
        forecasts[forecasts.drawn], "Stated probability (%)", "Down in five years (%)"
    ):
        for label, colour, own in lines:
            judged = down_within(compare(own, outcomes), PROMISED_YEARS)
            said, down = judged.stated, judged.fell
            bins = [np.digitize(said, _BINS) == index for index in range(1, len(_BINS))]
            points = [
                (said[inside].mean(), down[inside].mean())
                for inside in bins
                if inside.sum() >= _LEAST_IN_A_BIN
            ]
            axes.plot(*100 * np.reshape(points, (-1, 2)).T, "o-", color=colour, label=label)
        add_legend(axes, 2)
        yield axes


def _sun_plots(ranks: Mapping[int, Floats]) -> Iterator[Axes]:
    if ranks:
        axes = _square("Mean sunspot number", "Stated probability of a value (%)", "True mean below it (%)")
        for (years, rank), colour in zip(ranks.items(), (BLUE, ORANGE, GREEN), strict=False):
            axes.plot(
                100 * np.sort(rank),
                np.linspace(0, 100, len(rank)),
                color=colour,
                label=counted(years, "year"),
            )
        add_legend(axes, 3)
        yield axes
