"""A hub is started again with another configuration."""
from datetime import datetime, timedelta, timezone

from harness.adt import adt
from harness.configuration import bed, replay
from harness.raw_mllp import RawMllpServer, by_identity, field
from harness.recordings import breath

from .group import NATS, at, attention_on, source_of

EMPTY = [bed(NATS, patient=None)]


def occupied_by(patient):
    return [bed(NATS, patient={"id": patient, "authority": "GENERAL", "sex": "female", "height_cm": 170})]


def withdrawals(messages):
    return sum(b"|W|" in message for message in by_identity(messages).values())


def test_a_gateway_that_is_no_longer_a_hub_still_sends_and_withdraws_its_messages(group, recording):
    group.servers.start()
    with RawMllpServer() as receiver:
        east = group.hub("east", [receiver.destination()], EMPTY).start()
        east.tell(adt("A01", "ANN", 12, at(-5)))
        group.collector("pi", replay(recording)).start()
        east.until(lambda status: status["destinations"][0]["waiting"] == 3)
        assert east.process.stop() == 0
        group.hub("east", [receiver.destination()], [bed(replay(recording), 14, patient=None)], nats=False)
        receiver.come_up()
        east.start()
        receiver.wait_until(lambda messages: len(messages) == 3)
        east.tell(adt("A03", "ANN", 12, at(-1)))
        receiver.wait_until(lambda messages: withdrawals(messages) == 3)


def test_a_configured_patient_counts_from_when_the_file_was_read(group, receiver, ventilator):
    collector = group.collector("pi", source_of(ventilator)).start()
    with ventilator.accept()[0] as wire:
        def breathe(number):
            # A burst is dated backwards, but never before a time that the journal has.
            collector.until_journal_passes(datetime.now(timezone.utc))
            wire.sendall(breath(number))
            collector.until_journal_passes(datetime.now(timezone.utc) + timedelta(seconds=3))

        breathe(1)
        hub = group.hub("east", [receiver.destination()], occupied_by("OLD"), window="1s").start()
        group.servers.start()
        hub.until(attention_on("no patient"))
        assert hub.process.stop() == 0
        group.servers.kill(0)
        hub = group.hub("east", [receiver.destination()], occupied_by("NEW"), window="1s").start()
        breathe(2)
        group.servers.start()
        receiver.wait_until(lambda messages: messages)
    assert [field(each, b"PID", 3)[:3] for each in receiver.messages] == [b"NEW"]
