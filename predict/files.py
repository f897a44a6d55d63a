"""Reading an input with a clear error, and writing an output whole or not at all."""

import hashlib
import os
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from predict import limits
from predict.errors import InputError, Place, did_you_mean, refusal


@dataclass(frozen=True)
class InputFile:
    """A file that a result rests on. Reports show `name`, never the folder it was in."""

    path: Path
    sha256: str

    @property
    def name(self) -> str:
        """A byte that is no character becomes "?", since no output could hold it."""
        return self.path.name.encode(errors="replace").decode()


def read_input(path: Path, most_bytes: int = limits.FILE_BYTES) -> tuple[bytes, InputFile]:
    place = Place(str(path))
    try:
        if path.is_dir():
            raise refusal("this is a folder.", "Name a file in it.", place)
        with path.open("rb") as stream:
            too_large = os.fstat(stream.fileno()).st_size > most_bytes
            content = b"" if too_large else stream.read(most_bytes + 1)
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob("*")]
        mend = f"{did_you_mean(path.name, beside)}Check the name and the folder."
        raise refusal("there is no such file.", mend, place) from None
    except OSError as error:
        mend = "Check that you may read it and that no other program locks it."
        raise refusal(f"cannot be read: {error.strerror}.", mend, place) from None
    if too_large or len(content) > most_bytes:
        cause = f"the file is larger than the limit of {most_bytes // 2**20} MiB."
        raise refusal(cause, "Check that it is the right file, or split it.", place)
    return content, InputFile(path, hashlib.sha256(content).hexdigest())


def check_output(path: Path, suffixes: Iterable[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse an output of an unknown kind, that cannot be written, or that is one of the inputs."""
    place, found = Place(str(path)), _status(path)
    if found and any(os.path.samestat(found, read) for read in filter(None, map(_status, inputs))):
        cause = "the output would overwrite an input."
        raise refusal(cause, "Give the output another name.", place)
    if path.suffix.lower() not in suffixes:
        mend = f"End its name with {' or '.join(suffixes)}."
        raise refusal("this command cannot write that kind of file.", mend, place)
    if not os.path.isdir(path.parent):  # noqa: PTH112 - Path.is_dir raises on over-long names
        raise refusal("its folder does not exist.", "Create the folder first.", place)
    target = _writable(path)
    if target.suffix.lower() != path.suffix.lower():  # such as a library's file
        cause = f"it is a link to {target.name}, which is another kind of file."
        raise refusal(cause, "Give the output another name.", place)


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except (OSError, ValueError):
        return None


def _unwritable(path: Path, reason: str | None) -> InputError:
    mend = "Close it if another program has it open, or choose another name or folder."
    return refusal(f"cannot be written: {reason}.", mend, Place(str(path)))


def _writable(path: Path) -> Path:
    """The file that `path` leads to."""
    target = Path(os.path.realpath(path))
    found = _status(target)
    if found and not stat.S_ISREG(found.st_mode):
        cause = "this is a folder." if stat.S_ISDIR(found.st_mode) else "this is not a plain file."
        raise refusal(cause, "Give the output another name.", Place(str(path)))
    if found and not os.access(target, os.W_OK):
        raise _unwritable(path, "it is read-only")
    return target


def _scratch_beside(target: Path) -> Path:
    return target.with_name(f".predict-{secrets.token_hex(6)}{target.suffix}")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path to write; it replaces `path` only if the block ends normally."""
    target = _writable(path)
    scratch = _scratch_beside(target)
    try:
        scratch.touch(exist_ok=False)
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def all_or_none(paths: Sequence[Path]) -> Iterator[None]:
    """If the block fails, each of these files is put back as it was, or removed if it is new."""
    targets = {_writable(path): path for path in paths} if len(paths) > 1 else {}
    before = {target: _status(target) for target in targets}
    copies = {target: _scratch_beside(target) for target, found in before.items() if found}
    try:
        for target, copy in copies.items():
            try:
                shutil.copy2(target, copy)
            except OSError as error:
                raise _unwritable(targets[target], error.strerror) from None
        yield
    except BaseException:
        for target, old in before.items():
            now = _status(target)
            if now and not (old and os.path.samestat(old, now) and old.st_mtime == now.st_mtime):
                with suppress(OSError):
                    copies[target].replace(target) if old else target.unlink()
        raise
    finally:
        for copy in copies.values():
            with suppress(OSError):
                copy.unlink()


def write_text(path: Path, text: str | Iterable[str]) -> None:
    with (
        whole_file(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as stream,
    ):
        stream.writelines([text] if isinstance(text, str) else text)
