"""Write files whole or not at all."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from vrpopt.formats.source import FilePath, Place, reason


def require_suffix(path: FilePath, suffixes: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        choices = " or ".join(suffixes)
        raise Place(os.fspath(path)).error(f"the name must end in {choices}, to choose a format.")
    return suffix


def require_writable(path: FilePath) -> None:
    """Fail now, rather than after long work, if `path` cannot be written."""
    with _draft(path):
        pass


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a file to write, which takes the place of `path` if nothing goes wrong."""
    with _draft(path) as (draft, target):
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())  # or a power cut could leave the new name without its content
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


def write_text(path: FilePath, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")


@contextmanager
def _draft(path: FilePath) -> Iterator[tuple[Path, Path]]:
    place = Place(os.fspath(path))
    target = Path(os.path.realpath(path))  # write through a link instead of replacing it
    draft = target.parent / f".vrpopt-{os.urandom(6).hex()}{Path(path).suffix.lower()}"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise place.error("cannot write the file: it is read-only, or not a plain file.")
        draft.touch(exist_ok=False)
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = reason(error) if os.path.isdir(target.parent) else "its folder does not exist"
        raise place.error(f"cannot write the file: {cause}.") from None
