"""The catalogue's list of objects: what their sets call them, and what a SATCAT adds."""

import contextlib
from pathlib import Path

import numpy as np
import pandas as pd

from orbitlife._elements.decays import parse_decays
from orbitlife._elements.identifiers import long_designator, parse_norad_id
from orbitlife._elements.sets import ElementSets
from orbitlife._files.tables import parse_table
from orbitlife._files.text import read_text

_LABELS = ["name", "designator", "object_type"]
_ALIASES = {
    **dict.fromkeys(["norad_id", "norad", "catnr"], "norad_cat_id"),
    **dict.fromkeys(["object_id", "intldes"], "designator"),
    **dict.fromkeys(["object_name", "satname"], "name"),
    "type": "object_type",
}
# Space-Track's words, and CelesTrak's.
_TYPES = {
    **dict.fromkeys(["PAYLOAD", "PAY"], "payload"),
    **dict.fromkeys(["ROCKET BODY", "R/B"], "rocket body"),
    **dict.fromkeys(["DEBRIS", "DEB"], "debris"),
}


def object_table(elements: ElementSets, satcat: str | Path | None) -> pd.DataFrame:
    """Return a row for each object, by id. The SATCAT's labels win, and `decay_mjd` is NaN if unlisted."""
    ids = elements.named_ids()
    listed, decays_mjd = _read_satcat(satcat, set(ids)) if satcat else ({}, {})
    rows = []
    for norad_id in ids:
        name, designator, kind = listed.get(norad_id, ("", "", ""))
        rows.append(
            (
                name or elements.names.get(norad_id, ""),
                long_designator(designator) or elements.designators.get(norad_id, ""),
                _TYPES.get(kind.upper(), "unknown" if kind else ""),
                decays_mjd.get(norad_id, np.nan),
            )
        )
    return pd.DataFrame(rows, pd.Index(ids, name="norad_id"), [*_LABELS, "decay_mjd"])


def _read_satcat(path: str | Path, ids: set[int]) -> tuple[dict[int, tuple[str, ...]], dict[int, float]]:
    text = read_text(path)
    decays_mjd, table = (
        parse_decays(text, str(path)),
        parse_table(text, str(path), ["norad_cat_id"], _ALIASES),
    )
    columns = [table.column(key) if key in table.columns else [""] * len(table) for key in _LABELS]
    labels = {}
    for number, *texts in zip(table.column("norad_cat_id"), *columns, strict=True):
        # `parse_decays` has warned of the faulty rows that matter.
        with contextlib.suppress(ValueError):
            if (norad_id := parse_norad_id(number, table.decimal_mark)) in ids:
                labels[norad_id] = tuple(text.strip() for text in texts)
    return labels, decays_mjd
