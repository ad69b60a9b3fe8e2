import io
import zipfile
from pathlib import Path

import pytest

from optbench.errors import InputError
from optbench.files.archive import Archive


@pytest.mark.parametrize("method", ["STORED", "DEFLATED", "BZIP2", "LZMA"])
def test_every_method_is_read_up_to_the_declared_size(method):
    def packed(understated):
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", getattr(zipfile, f"ZIP_{method}")) as archive:
            archive.writestr("stops.txt", text)
            archive.getinfo("stops.txt").file_size -= understated
        return Archive(content.getvalue(), Path("feed.zip"))

    text = b"".join(b"%d,Main Street\n" % stop for stop in range(80_000))
    assert packed(0).read("stops.txt") == text
    with pytest.raises(InputError, match="cannot be unpacked"):
        packed(len(text) - 10).read("stops.txt")
