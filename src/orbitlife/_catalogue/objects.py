"""The catalogue's list of objects: what their sets call them, and what a SATCAT adds."""

from pathlib import Path

import numpy as np
import pandas as pd

from orbitlife._elements.satcat import SatcatEntry, read_satcat
from orbitlife._elements.sets import ElementSets


def object_table(elements: ElementSets, satcat: str | Path | None) -> pd.DataFrame:
    """Return a row for each object, by id. The SATCAT's labels win, and `decay_mjd` is NaN if unlisted."""
    ids = elements.named_ids()
    listed = read_satcat(satcat) if satcat else {}
    rows = [
        (
            entry.name or elements.names.get(entry.norad_id, ""),
            entry.designator or elements.designators.get(entry.norad_id, ""),
            entry.object_type,
            entry.decay_mjd if entry.decay_mjd < np.inf else np.nan,
        )
        for entry in (listed.get(norad_id) or SatcatEntry(norad_id) for norad_id in ids)
    ]
    columns = ["name", "designator", "object_type", "decay_mjd"]
    return pd.DataFrame(rows, pd.Index(ids, name="norad_id"), columns)
