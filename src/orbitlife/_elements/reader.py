"""The one way in for element sets: any mix of files and folders, each told apart by its content."""

import itertools
import json
import logging
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from orbitlife._elements import omm, omm_syntax, opm, rideshare
from orbitlife._elements.collector import Collector, Subsampler
from orbitlife._elements.json_sets import json_messages
from orbitlife._elements.sets import ElementSets
from orbitlife._elements.tle import read_tle
from orbitlife._errors import InputError
from orbitlife._files.containers import STANDARD_INPUT, Member, is_clutter, members
from orbitlife._files.tables import Table, find_header, table_parts
from orbitlife._files.text import decode, read_text, refuse_non_data, split_lines

FORMAT_VERSION = 1
MARKER_NAME = "orbitlife-archive.json"
SETS_FOLDER = "sets"

_LAYOUTS = (
    "The layouts that are read are TLE, and OMM as CSV, JSON, XML or KVN; "
    "and as a start, OPM, OEM and SpaceX's deployment YAML"
)
_HEAD_CHARACTERS = 2**16
MAX_BARREN_CHARACTERS = 4 * 2**20
_MAX_OEM_CHARACTERS = 256 * 2**20
_JSON = re.compile(r'\s*(\[[\s\[]*([{\]"]|$)|\{\s*["}])')
_XML = re.compile(r"\s*<(\?xml|!doctype|!--|(\w+:)?(ndm|omm|opm)\b)", re.I)
_KVN = re.compile(r"^[ \t]*(ccsds_omm_vers|mean_motion)[ \t]*=", re.I | re.M)
_OMM_KEY = re.compile(r"mean[_ -]motion|tle[_ -]line1", re.I)

_log = logging.getLogger(__name__)


def is_archive(folder: Path) -> bool:
    """Raises InputError for an archive that this release cannot understand."""
    marker = folder / MARKER_NAME
    if not marker.is_file():
        return False
    try:
        version = json.loads(read_text(marker))["format_version"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f'is damaged; it should hold {{"format_version": {FORMAT_VERSION}}}', marker
        ) from None
    if version != FORMAT_VERSION:
        raise InputError(
            f"the archive has format version {version!r}, and this release knows {FORMAT_VERSION}; "
            "upgrade orbitlife",
            marker,
        )
    return True


def read_elements(
    paths: Iterable[str | Path | Member],
    only: Iterable[int] | None = None,
    *,
    raise_if_none: bool = True,
    subsample: Subsampler | None = None,
    with_states: bool = False,
) -> ElementSets:
    """Every usable set in `paths`, or those of `only` some objects.

    Faults are listed in `rejections`, but a lone file that gives nothing raises, if `raise_if_none`.
    An OPM or OEM is a fault too, unless the caller takes `states`.
    """
    sources = list(paths)
    at_hand = [source for source in sources if isinstance(source, Member)]
    files = element_files(source for source in sources if not isinstance(source, Member))
    collector = Collector(only, subsample)
    for member in itertools.chain(at_hand, itertools.chain.from_iterable(map(members, files))):
        _read_member(member, collector, with_states)
    if raise_if_none and len(files) + len(at_hand) == 1 and not collector.count:
        first, *others = sorted(collector.rejections, key=lambda rejection: rejection.line or 0)
        more = f" (and {len(others):,} more faults; no set could be read)" if others else ""
        raise first.error(more)
    return collector.result()


def element_files(paths: Iterable[str | Path]) -> list[Path]:
    """The files named, and those in the folders named, each once. Hidden files in folders are passed over."""
    files: dict[str, Path] = {}
    for path in map(Path, paths):
        piped = str(path) == STANDARD_INPUT
        if not piped and not path.exists():
            raise InputError("no such file or folder", path)
        found = list(_files_in(path)) if not piped and path.is_dir() else [path]
        if not found:
            raise InputError("the folder has no element files", path)
        for file in found:
            files.setdefault(os.path.realpath(file), file)
    return sorted(files.values())


def _read_member(member: Member, collector: Collector, with_states: bool) -> None:
    collector.faults_in_a_row = 0
    found_before = collector.count + len(collector.rejections)
    try:
        pieces = decode(member.blocks, member.label)
        first = next(pieces, "")
        head = first[:_HEAD_CHARACTERS]
        if head.isspace():
            head = first.lstrip()[:_HEAD_CHARACTERS]
        _read_text(head, itertools.chain([first], pieces), member.label, collector, with_states)
        if collector.count + len(collector.rejections) == found_before:
            refuse_non_data(head, member.label)
            start = head.strip().split("\n", 1)[0][:60]
            raise InputError(f"holds no element sets; it begins {start!r}. {_LAYOUTS}", member.label)
    except InputError as error:
        collector.faults_in_a_row = 0
        collector.reject(member.label, error.line, error.cause)


def _read_text(head: str, pieces: Iterator[str], label: str, collector: Collector, with_states: bool) -> None:
    tables: Iterator[Table] | None
    if _JSON.match(head):
        tables = omm_syntax.message_tables(json_messages(pieces, label), label, omm_syntax.ROWS_PER_PART)
    elif kind := rideshare.KIND if rideshare.is_rideshare(head) else opm.message_kind(head):
        if not with_states:
            what = f"{'a' if kind == rideshare.KIND else 'an'} {kind}"
            cause = f"is {what}, a state vector and no element set; `orbitlife predict` takes it"
            raise InputError(cause, label)
        _read_states(head, pieces, label, collector, kind)
        return
    else:
        pieces = _while_fruitful(pieces, label, collector, MAX_BARREN_CHARACTERS)
        tables = _omm_tables(head, pieces, label)
    if tables is None:
        read_tle(pieces, label, collector)
    else:
        for table in tables:
            omm.read_omm(table, collector)


def _while_fruitful(pieces: Iterator[str], label: str, collector: Collector, most: int) -> Iterator[str]:
    """The same pieces, until megabytes of them have given no set."""
    barren = 0
    for piece in pieces:
        if barren >= most:
            raise InputError(f"passes the limit of {most // 2**20} MiB without a set", label)
        count = collector.count
        yield piece
        barren = barren + len(piece) if collector.count == count else 0


def _read_states(head: str, pieces: Iterator[str], label: str, collector: Collector, kind: str) -> None:
    most = _MAX_OEM_CHARACTERS if kind == "OEM" else MAX_BARREN_CHARACTERS
    pieces = _while_fruitful(pieces, label, collector, most)
    if kind == rideshare.KIND:
        rows = rideshare.deployment_rows("".join(pieces), label)
    else:
        rows = opm.message_rows(head, pieces, label, kind)
    if kind == "OEM":
        # A fault refuses the whole file, since an earlier state must not pass for the last.
        states = opm.last_states(rows)
        collector.states += states
        collector.count += len(states)
        return
    for row in rows:
        try:
            collector.states.append(opm.state_vector(row, kind))
            collector.count += 1
        except InputError as error:
            collector.reject(label, error.line, error.cause)


def _omm_tables(head: str, pieces: Iterator[str], label: str) -> Iterator[Table] | None:
    if _XML.match(head):
        refuse_non_data(head, label)
        return omm_syntax.message_tables(omm_syntax.xml_messages(pieces, label), label)
    if not _OMM_KEY.search(head):
        return None
    if omm_syntax.AMSAT_SIGN.search(head):
        return omm_syntax.message_tables(omm_syntax.amsat_messages(pieces, label), label)
    if _KVN.search(head):
        return omm_syntax.message_tables(omm_syntax.kvn_messages(pieces, label), label)
    for required in (omm.REQUIRED_KEYS, ("tle_line1", "tle_line2")):
        if header := find_header(head, label, required):
            return table_parts(
                split_lines(pieces, label), label, header, omm_syntax.ROWS_PER_PART, full_rows=True
            )
    if header := find_header(head, label, ["mean_motion"]):
        missing = ", ".join(key.upper() for key in omm.REQUIRED_KEYS if key not in header.columns)
        raise InputError(f"the OMM table has no column {missing}", label, header.line)
    return None


def _files_in(folder: Path) -> Iterator[Path]:
    def fail(error: OSError) -> None:
        raise InputError(f"the folder cannot be listed ({error.strerror})", error.filename)

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=fail, followlinks=True):
        # Links are followed, since data is often linked in, but never round a loop.
        seen.add(os.path.realpath(parent))
        if is_archive(Path(parent)):
            folders[:], names = [name for name in folders if name == SETS_FOLDER], []
        folders[:] = [
            name
            for name in sorted(folders)
            if not is_clutter(Path(name)) and os.path.realpath(Path(parent, name)) not in seen
        ]
        for name in sorted(names):
            path = Path(parent, name)
            if not is_clutter(Path(name)) and (path.is_file() or not path.exists()):
                yield path


def warn_of_rejections(elements: ElementSets, most: int = 10) -> None:
    """Log the first faults, and the numbers under which two orbits share an epoch."""
    for rejection in elements.rejections[:most]:
        _log.warning("rejected: %s", rejection.error())
    if (more := len(elements.rejections) - most) > 0:
        _log.warning("and %s more; `orbitlife elements --rejected` lists them all", f"{more:,}")
    if shared := sorted(set(elements.rivals["norad_id"].tolist())):
        numbers = ", ".join(map(str, shared[:most])) + (" and more" if len(shared) > most else "")
        _log.warning("different orbits have the same epoch under the number %s", numbers)
