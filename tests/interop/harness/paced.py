"""A ventilator that sends in real time, at a rate that the test chooses."""
import itertools
import threading
import time
from contextlib import contextmanager

from .recordings import breath


@contextmanager
def sending(wire, samples_a_second, first_number=1):
    """Ends with a whole breath, and leaves the numbers of all in the list that it gives."""
    def send():
        began, samples = time.monotonic(), 0
        for number in itertools.takewhile(lambda _: not stop.is_set(), itertools.count(first_number)):
            for line in breath(number).splitlines(keepends=True):
                samples += not line.startswith(b"B")
                time.sleep(max(0, began + samples / samples_a_second - time.monotonic()))
                wire.sendall(line)
            numbers.append(number)

    numbers, stop = [], threading.Event()
    sender = threading.Thread(target=send, daemon=True)
    sender.start()
    try:
        yield numbers
    finally:
        stop.set()
        sender.join()
