"""Reading a zip that anyone may have made: nothing is unpacked to disk, and every size is bounded first."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from .dossier import MANIFEST
from .record import NotSound, require

MB = 2**20
MAX_ZIP_BYTES = 500 * MB
MAX_UNPACKED_BYTES = 2000 * MB
MAX_FILES = 200
MAX_RATIO = 100  # a journal is full of hashes, so a real dossier stays far below this
ALWAYS_ALLOWED_BYTES = 16 * MB
_DAMAGE = (BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError, OverflowError)


class _SmallReads(io.FileIO):
    """zipfile reads the whole list of files at once, and would take minutes to parse millions of names."""

    def read(self, size: int | None = -1, /) -> bytes:
        require(size is None or size <= MB, f"the zip lists more than {MAX_FILES} files")
        return super().read(size)


def _files_by_name(zipped: ZipFile) -> dict[str, ZipInfo]:
    """Named from the manifest's folder, so that a dossier which was unzipped and zipped again reads the same."""
    files: dict[str, ZipInfo] = {}
    for member in zipped.infolist():
        path = member.filename.replace("\\", "/")  # as older versions of PowerShell write it
        *folders, name = path.split("/")
        if name not in ("", ".DS_Store") and "__MACOSX" not in folders:
            require(path not in files, "the zip holds two files of one name")
            files[path] = member
    manifests = [path for path in files if path.rpartition("/")[2] == MANIFEST]
    folder = min(manifests, key=len, default="").removesuffix(MANIFEST)
    named = {}
    for path, member in files.items():
        name = path.removeprefix(folder)
        if not path.startswith(folder):
            name += f" (outside {folder})"
        require(name not in named, "the zip holds two files of one name")
        named[name] = member
    return named


class Archive:
    def __init__(self, zipped: ZipFile) -> None:
        self._zipped = zipped
        self._files = _files_by_name(zipped)
        self.names = set(self._files)

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        require(name in self.names, f"{name} is missing from the dossier")
        try:
            raw: Any = self._zipped.open(self._files[name])
            with io.BufferedReader(raw) as file:
                yield file
        except _DAMAGE as error:
            raise NotSound(f"{name} is damaged: {error}") from None

    def lines(self, name: str, most_bytes: int) -> Iterator[bytes]:
        with self.open(name) as file:
            while line := file.readline(most_bytes + 1):
                require(len(line) <= most_bytes, f"{name} has a line of more than {most_bytes // MB} MB")
                yield line

    def small_file(self, name: str) -> bytes:
        with self.open(name) as file:
            require(self._files[name].file_size <= MB // 2, f"{name} is larger than it can be")
            return file.read(MB // 2)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    """Raises OSError if the file cannot be opened."""
    with _SmallReads(path) as file:
        size = path.stat().st_size
        require(size <= MAX_ZIP_BYTES, f"the zip is larger than the limit of {MAX_ZIP_BYTES // MB} MB")
        require(path.is_file(), "this is not a zip file")
        try:
            zipped = ZipFile(file)
        except _DAMAGE:
            raise NotSound("this is not a zip file, or it is damaged or cut short") from None
        members = zipped.infolist()
        require(len(members) <= MAX_FILES, f"the zip lists more than {MAX_FILES} files")
        unpacked = sum(member.file_size for member in members)
        require(
            unpacked <= min(MAX_UNPACKED_BYTES, max(ALWAYS_ALLOWED_BYTES, MAX_RATIO * size)),
            f"the zip would unpack to {unpacked // MB:,} MB, which is too large for a dossier of its size",
        )
        for member in members:
            plain = member.compress_type in (ZIP_STORED, ZIP_DEFLATED) and not member.flag_bits & 1
            require(plain, f"{member.filename} is encrypted, or packed by a method other than deflate")
        yield Archive(zipped)
