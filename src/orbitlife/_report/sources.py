"""The texts that a page is made from: its template, style and script, and the figures' captions."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from orbitlife._locations import bundle_root

ASSETS = Path(__file__).with_name("assets")


def caption_path(figure: str) -> Path:
    return bundle_root() / "workflow" / "report" / f"{figure}.rst"


def caption(figure: str) -> str:
    """Captions hold no markup, so that they serve this page and `snakemake --report` alike."""
    return " ".join(caption_path(figure).read_text(encoding="utf-8").split())


def sources_digest(figures: Iterable[str]) -> str:
    paths = [*sorted(ASSETS.iterdir()), *map(caption_path, figures)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]
