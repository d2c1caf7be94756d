import random
import socket

import pytest
from twisted.internet.protocol import Protocol
from twisted.internet.testing import MemoryReactor

from auction_platform.live.serving.transport import PromptConnection


@pytest.fixture
def pair():
    ours, theirs = socket.socketpair()
    ours.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    theirs.settimeout(60)
    with ours, theirs:
        yield PromptConnection(ours, Protocol(), ("127.0.0.1", 1), None, 1, MemoryReactor()), theirs


def test_a_write_needs_no_turn_of_the_loop(pair):
    connection, reader = pair
    connection.write(b"a view")
    assert (reader.recv(100), connection.reactor.getWriters()) == (b"a view", [])


def test_a_slow_reader_gets_every_byte_in_order(pair):
    connection, reader = pair
    chance, written, read = random.Random(1), bytearray(), bytearray()
    for _ in range(300):
        message = chance.randbytes(chance.choice([10, 2000, 30_000]))
        written += message
        connection.write(message) if chance.random() < 0.8 else connection.writeSequence([message])
        # The socket has room again while earlier messages still wait: a later one must not overtake them.
        for _ in range(chance.choice([0, 1, 20])):
            if len(read) < len(written):
                connection.doWrite()
                read += reader.recv(100_000)
    while len(read) < len(written):
        connection.doWrite()
        read += reader.recv(100_000)
    assert read == written


def test_a_reader_that_has_gone_is_left_for_twisted_to_close(pair):
    connection, reader = pair
    reader.close()
    connection.write(b"a view")
    assert connection.reactor.getWriters() == [connection]
    assert isinstance(connection.doWrite(), Exception)
