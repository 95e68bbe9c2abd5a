"""Turn a request to stop into an exception that cannot get lost."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def stoppable() -> Iterator[Callable[[], None]]:
    """Unwind on Ctrl-C, a batch job's SIGTERM or a hang-up, so that the partial file is removed.

    netCDF4 swallows an exception raised at the wrong moment. The function yielded raises it again.
    """
    raised: list[BaseException] = []

    def heed() -> None:
        if raised:
            raise raised[0]

    def stop(number: int, frame: FrameType | None) -> None:
        handler = previous[signal.Signals(number)]
        try:
            handler(number, frame) if callable(handler) else sys.exit(128 + number)
        except BaseException as error:
            raised.append(error)
            raise

    in_main = threading.current_thread() is threading.main_thread()
    previous = {
        number: handler
        for number in signal.Signals
        if in_main and number.name in ("SIGINT", "SIGTERM", "SIGHUP")
        if (handler := signal.getsignal(number)) not in (None, signal.SIG_IGN)
    }
    try:
        for number in previous:
            signal.signal(number, stop)
        yield heed
        heed()
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
