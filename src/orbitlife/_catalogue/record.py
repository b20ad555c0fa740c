"""The record of a folder's forecasts: what changed since the last run, and how they turned out."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from orbitlife._catalogue.record_files import read_pieces
from orbitlife._hindcast.scores import Outcomes

# A smaller move is within the ensemble's own noise.
NOTABLE_SHARE = 0.15
_LEAD_DAYS = {
    "up to a week": 7,
    "a week to a month": 30,
    "1 to 3 months": 91,
    "3 to 12 months": 365,
    "over a year": np.inf,
}
# Their dates hold only if the engine stops, or are past already.
_UNSCORED = ("manoeuvring", "likely_down", "reentered")
_AS_FORECAST = {
    "made_mjd": "start_mjd",
    "early_mjd": "reentry_p05_mjd",
    "median_mjd": "reentry_mjd",
    "late_mjd": "reentry_p95_mjd",
}


def read_record(path: str | Path) -> pd.DataFrame:
    """Return all the rows of a view, the oldest first."""
    return pd.concat(read_pieces([Path(path)]), ignore_index=True)


def rows_to_review(pieces: Iterable[pd.DataFrame], outcomes: Outcomes | None, now_mjd: float) -> pd.DataFrame:
    """Return the few rows of a record, given in pieces, that decide its `changes` and its `due_forecasts`."""
    kept = pd.DataFrame()
    for piece in pieces:
        rows = pd.concat([kept, piece[piece.made_mjd <= now_mjd]], ignore_index=True)
        needed = ~rows.assign(now=rows.made_mjd == now_mjd).duplicated(["norad_id", "now"], keep="last")
        if outcomes:
            needed |= rows.index.isin(due_forecasts(rows, outcomes, now_mjd).index)
        kept = rows[needed]
    return kept


@dataclass(frozen=True)
class Changes:
    """`rows` are by id: the `change`, which is empty unless it is notable, and what was before."""

    since_mjd: float
    rows: pd.DataFrame


def changes(record: pd.DataFrame, now_mjd: float) -> Changes | None:
    """Return what the run of `now_mjd` changed, or None if it is the first."""
    earlier = record[record.made_mjd < now_mjd].drop_duplicates("norad_id", keep="last").set_index("norad_id")
    if earlier.empty:
        return None
    new = record[record.made_mjd == now_mjd].drop_duplicates("norad_id", keep="last").set_index("norad_id")
    old = earlier.reindex(new.index)
    rows = pd.DataFrame(
        {
            "old_status": old.status.astype(object).fillna(""),
            "status": new.status.astype(object),
            "old_median_mjd": old.median_mjd,
            "median_mjd": new.median_mjd,
        }
    )
    shift_days = (new.median_mjd - old.median_mjd).where(np.isfinite(new.median_mjd + old.median_mjd))
    moved = abs(shift_days) > np.maximum(NOTABLE_SHARE * abs(old.median_mjd - now_mjd), 1)
    findings = {
        "new object": old.made_mjd.isna(),
        "came down": (rows.status == "reentered") & (rows.old_status != "reentered"),
        "new status": rows.status != rows.old_status,
        "earlier": moved & (shift_days < 0),
        "later": moved,
    }
    rows = rows.assign(change=np.select(list(findings.values()), list(findings), ""), shift_days=shift_days)
    return Changes(earlier.made_mjd.max(), rows)


def due_forecasts(record: pd.DataFrame, outcomes: Outcomes, now_mjd: float) -> pd.DataFrame:
    """Return each object's first forecast in each band of `lead` time, among those that are due.

    One is due when its whole interval lies before the outcomes' end. Choosing by that, and not by what came
    down, keeps the objects that outlived their forecast. One with no answer is due once its object is down.
    """
    rows = record[(record.made_mjd <= now_mjd) & ~record.status.isin(_UNSCORED)]
    decay_mjd = rows.norad_id.map(outcomes.decays_mjd).astype(float)
    lead_days = rows.median_mjd.fillna(decay_mjd) - rows.made_mjd
    due = (rows.late_mjd.fillna(decay_mjd) <= outcomes.end_mjd) & (lead_days > 0)
    rows = rows.assign(lead=pd.cut(lead_days, [0, *_LEAD_DAYS.values()], labels=list(_LEAD_DAYS)))
    rows = rows[due & ~(decay_mjd <= rows.made_mjd)]
    return rows.drop_duplicates(["norad_id", "lead"]).rename(columns=_AS_FORECAST)
