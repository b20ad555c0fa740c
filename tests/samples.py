"""Made-up element sets and space weather, written without the package's help."""

import csv
import gzip
import io
import json
import random
import re
import zipfile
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


def weather_text(days=20):
    """The days of `weather_rows` in the fixed-width layout."""
    lines = ["DATATYPE CssiSpaceWeather", "# FORMAT(I4,I3,I3,I5,I3,8I3,I4,8I4,I4,F4.1,I2,I4,F6.1,I2,5F6.1)"]
    for kind, section in [("OBS", "OBSERVED"), ("PRD", "DAILY_PREDICTED"), ("PRM", "MONTHLY_PREDICTED")]:
        lines.append(f"BEGIN {section}")
        for row in (row for row in weather_rows(days) if row["F10.7_DATA_TYPE"] == kind):
            ap = "".join(f"{row[f'AP{slot}']:4}" for slot in range(1, 9))
            activity = " " * 70 if kind == "PRM" else f"{' 10' * 8}  80{ap}   9 0.5 2"
            lines.append(
                f"{row['DATE'].replace('-', ' ')} 2596 20{activity} 111{row['F10.7_ADJ']:6.1f}"
                f"{' 0' if kind == 'OBS' else '  '} 155.1 156.1{row['F10.7_OBS']:6.1f} 160.1 161.1"
            )
        lines.append(f"END {section}")
    return "\n".join(lines) + "\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return stream.getvalue()


# Ways to save any text file again that must not change what it means.
RESAVES = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16be-unmarked": lambda text: text.encode("utf-16-be"),
    "latin1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty-lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no-last-line-end": lambda text: text.rstrip("\n").encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "zip": lambda text: zipped({"a/data": text, "__MACOSX/._data": b"\0\5"}),
}


def _dates(spelling):
    return lambda text: re.sub(
        r"\b(\d{4})-(\d\d)-(\d\d)(T?)", lambda d: d.expand(spelling) + " " * len(d[4]), text
    )


# The same for a CSV file with no quoted cells, as text. A day of the month above 12 must occur in it.
TABLE_RESAVES = {
    "semicolons": lambda text: re.sub(r"(?<!F10)\.(?=\d)", ",", text.replace(",", ";")),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaced": lambda text: text.replace(",", ", "),
    "quoted": lambda text: "".join('"' + line.replace(",", '","') + '"\n' for line in text.splitlines()),
    "lower-header": lambda text: text[: text.index("\n")].lower() + text[text.index("\n") :],
    "title-rows": lambda text: "sep=,\nMy export,,\n,,\n" + text + ",,,\n",
    "spare-columns": lambda text: text.replace("\n", ",,\n"),
    "pasted-twice": lambda text: text + text,
    "slashes": _dates(r"\1/\2/\3"),
    "day-first": _dates(r"\3/\2/\1"),
    "month-first": _dates(r"\2/\3/\1"),
    "dotted": _dates(r"\3.\2.\1"),
}


def mutations(content, count, seed):
    """Seeded damage: bytes changed, dropped, repeated or cut off, and awkward words put in."""
    rng = random.Random(seed)
    words = [
        b"nan",
        b"inf",
        b"-",
        b"1e999",
        b"9" * 30,
        b"9" * 5000,
        b'"',
        b"\n",
        b",",
        b";",
        b"{",
        b"}",
        b"[",
    ]
    words += [b"<", b"&", b"=", b"\0", b"\xff", b"\\ud800", b"null", b" ", b"\t", b".", "²٣İ".encode()]
    for _ in range(count):
        data = bytearray(content)
        for _ in range(rng.randint(1, 4)):
            at, length = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 2, 8, 60])
            data[at : at + length] = rng.choice(
                [
                    b"",
                    rng.choice(words),
                    rng.randbytes(length),
                    b"%d" % rng.randrange(100),
                    data[at : at + 80],
                ]
            )
        yield bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data)
