"""PB840 text with volumes that are known."""


def breath(number, out_samples=100):
    """490 mL in. With 5 samples out it is the first half of a double trigger."""
    return (f"BS, S:{number},\n" + "30.00, 20.00\n" * 50 + "-15.00, 5.00\n" * out_samples + "BE\n").encode()


def double_trigger(number):
    """Two frames, which fuse to 960 mL."""
    return breath(number, out_samples=5) + breath(number + 1).replace(b"-15.00", b"-29.00")


def minutes(count, start="2030-01-05-10-00-00.000000"):
    """20 breaths a minute. With a `start` of None it has no clock."""
    return (start + "\n" if start else "").encode() + b"".join(breath(number % 65536) for number in range(20 * count))
