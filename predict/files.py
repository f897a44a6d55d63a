"""Reading an input with a clear error, and writing an output whole or not at all."""

import hashlib
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from predict import limits
from predict.errors import Place, did_you_mean, refusal


@dataclass(frozen=True)
class InputFile:
    """A file that a result rests on. Reports show `name`, never the folder it was in."""

    path: Path
    sha256: str

    @property
    def name(self) -> str:
        return self.path.name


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
    """Refuse an output of an unknown kind, in a missing folder, or that is one of the inputs."""
    place = Place(str(path))
    if path.suffix.lower() not in suffixes:
        mend = f"End its name with {' or '.join(suffixes)}."
        raise refusal("this command cannot write that kind of file.", mend, place)
    if not os.path.isdir(path.parent):  # noqa: PTH112 - Path.is_dir raises on over-long names
        raise refusal("its folder does not exist.", "Create the folder first.", place)
    if os.path.exists(path) and any(  # noqa: PTH110
        source.exists() and path.samefile(source) for source in inputs
    ):
        cause = "the output would overwrite an input."
        raise refusal(cause, "Give the output another name.", place)


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path to write; it replaces `path` only if the block ends normally."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".predict-{secrets.token_hex(6)}{target.suffix}")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "it is read-only")
        scratch.touch(exist_ok=False)
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        mend = "Close it if another program has it open, or choose another name or folder."
        raise refusal(f"cannot be written: {error.strerror}.", mend, Place(str(path))) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="")
