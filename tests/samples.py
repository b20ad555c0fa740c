"""Made-up element sets and space weather, written without the package's help."""

import csv
import io
import json
from datetime import date, timedelta
from xml.sax.saxutils import escape


def summed(line):
    """68 columns, with their checksum."""
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


def tle(number="70001", epoch="24061.25000000"):
    return (
        summed(f"1 {number}U 21006BC  {epoch}  .00012345 -11606-6  45678-3 0  999"),
        summed(f"2 {number}  97.4321 123.4567 0012345  45.6789 314.5678 15.2345678912345"),
    )


def omm(norad_id=70001, epoch="2024-03-01T06:00:00.000000", **changes):
    """The same set as `tle`."""
    return {
        "OBJECT_NAME": "TESTSAT 1",
        "OBJECT_ID": "2021-006BC",
        "EPOCH": epoch,
        "MEAN_MOTION": 15.23456789,
        "ECCENTRICITY": 0.0012345,
        "INCLINATION": 97.4321,
        "RA_OF_ASC_NODE": 123.4567,
        "ARG_OF_PERICENTER": 45.6789,
        "MEAN_ANOMALY": 314.5678,
        "NORAD_CAT_ID": norad_id,
        "ELEMENT_SET_NO": 999,
        "REV_AT_EPOCH": 12345,
        "BSTAR": 0.00045678,
        "MEAN_MOTION_DOT": 0.00012345,
        "MEAN_MOTION_DDOT": -1.1606e-7,
    } | changes


def as_csv(records, delimiter=",", **options):
    stream = io.StringIO()
    writer = csv.DictWriter(stream, records[0], delimiter=delimiter, lineterminator="\n", **options)
    writer.writeheader()
    writer.writerows(records)
    return stream.getvalue()


def as_json(records):
    return json.dumps(records)


def as_quoted_json(records):
    return json.dumps([{key: str(value) for key, value in record.items()} for record in records], indent=1)


def as_xml(records):
    fields = ("".join(f"<{k}>{escape(str(v))}</{k}>" for k, v in record.items()) for record in records)
    messages = "".join(f"<omm><body><segment>{text}</segment></body></omm>\n" for text in fields)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm>\n{messages}</ndm>\n'


def as_kvn(records):
    return "".join(
        "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{key} = {value}\n" for key, value in record.items())
        for record in records
    )


OMM_WRITERS = [as_csv, as_json, as_quoted_json, as_xml, as_kvn]


def weather_rows(days=20):
    """Day d after 2024-01-01 (MJD 60310) has flux 150.5 + d and ap d to d + 7. Two forecasts follow."""
    rows = []
    for day, kind in [*((day, "OBS") for day in range(days)), (days, "PRD"), (days + 30, "PRM")]:
        ap = {f"AP{slot + 1}": "" if kind == "PRM" else day + slot for slot in range(8)}
        flux = {"F10.7_OBS": 150.5 + day, "F10.7_ADJ": 140.5 + day, "F10.7_DATA_TYPE": kind}
        when = date(2024, 1, 1) + timedelta(day)
        rows.append({"DATE": when.isoformat(), **ap, **flux, "F10.7_OBS_CENTER81": 160.1})
    return rows
