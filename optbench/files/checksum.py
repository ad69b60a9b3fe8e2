"""Fingerprints of files, folders and JSON values."""

import hashlib
import json
from pathlib import Path
from typing import Any

from optbench.errors import InputError
from optbench.files.text import require_readable_size


def checksum(path: Path) -> str:
    """SHA-256 of a file, or of the names and contents of a folder's visible files."""
    try:
        if path.is_dir():
            files = sorted(p for p in path.iterdir() if p.is_file() and not p.name.startswith("."))
            return digest([(file.name, checksum(file)) for file in files], length=64)
        require_readable_size(path)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None


def digest(value: Any, length: int = 20) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]
