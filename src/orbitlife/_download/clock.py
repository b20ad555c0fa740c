"""Wall-clock time, which unlike a monotonic clock means the same to the next process."""

import time
from datetime import UTC, datetime

HOUR_S = 3600
DAY_S = 86400


def now() -> datetime:
    return datetime.fromtimestamp(time.time(), UTC)


def sleep(seconds: float) -> None:
    time.sleep(seconds)


def within(moment: datetime | None, seconds: float) -> bool:
    """Whether `moment` is recent. One far ahead comes from a wrong clock, and does not count."""
    return moment is not None and abs((now() - moment).total_seconds()) < seconds
