"""catalogue.csv."""

from pathlib import Path

import pandas as pd

from orbitlife._files.tables import write_csv

_COUNTS = ("sets", "outliers")


def write_catalogue(rows: pd.DataFrame, path: Path) -> None:
    columns = {name: column for name, column in rows.reset_index().items() if not str(name).endswith("_mjd")}
    cells = [_cells(str(name), column) for name, column in columns.items()]
    write_csv(path, list(map(str, columns)), zip(*cells, strict=True))


def _cells(name: str, column: pd.Series) -> list[object]:
    if column.dtype.kind != "f":
        return column.tolist()
    if name in _COUNTS:
        return [int(value) if value >= 0 else None for value in column.tolist()]
    return [float(f"{value:.6g}") for value in column.tolist()]
