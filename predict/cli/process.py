"""How a command meets its surroundings: a console's code page, a closed pipe, and Ctrl-C."""

import codecs
import io
import os
import signal
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

UNUSABLE_INPUT = 2
SIGNALLED = 128  # a shell's status is this plus the signal's number
PIPE_CLOSED = 141

_SPELT_OUT = {"°": "deg ", "µ": "u", "μ": "u", "×": "x", "·": "*", "−": "-", "–": "-", "≤": "<="}
_SPELT_OUT |= {"≥": ">=", "Ω": "ohm", "λ": "lambda", "π": "pi", "θ": "theta", "β": "beta"}
_SPELT_OUT |= {"χ": "chi", "σ": "sigma", "α": "alpha", "η": "eta", "Δ": "delta", "…": "..."}
_SPELT_OUT |= {"→": "->", "±": "+/-", "Σ": "sum"}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """What to print for characters that the console's code page lacks."""
    assert isinstance(error, UnicodeEncodeError)
    spelt = (
        _SPELT_OUT.get(character)
        or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        or "?"
        for character in error.object[error.start : error.end]
    )
    return "".join(spelt), error.end


def prepare_streams() -> None:
    """A scheduler may start a program with no streams at all."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
    codecs.register_error("spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


@contextmanager
def interruptible() -> Iterator[None]:
    """Ctrl-C or a request to end unwinds the block, so that its scratch files are removed."""
    caught: list[int] = []

    def interrupt(number: int, frame: object) -> None:
        caught.append(number)
        raise KeyboardInterrupt

    def unraisable(details: "sys.UnraisableHookArgs") -> None:
        if not caught:  # an object that was left half-built may fail as it is dropped
            kept_hook(details)
        elif details.exc_type is KeyboardInterrupt:  # it struck in a finaliser, and was lost
            threading.Timer(0.01, signal.raise_signal, caught[:1]).start()

    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    kept = {
        n: signal.signal(n, interrupt) for n in numbers if signal.getsignal(n) != signal.SIG_IGN
    }
    kept_hook, sys.unraisablehook = sys.unraisablehook, unraisable
    try:
        yield
    except BaseException as error:  # an extension that is being imported turns it into any error
        if not (caught or isinstance(error, KeyboardInterrupt)):
            raise
        print("Interrupted. No file was left half-written.", file=sys.stderr)
        sys.exit(SIGNALLED + (caught[0] if caught else signal.SIGINT))
    finally:
        for number, handler in kept.items():
            signal.signal(number, handler)
        if not caught:
            sys.unraisablehook = kept_hook


@contextmanager
def system_faults() -> Iterator[None]:
    """Python and click would exit with 1, which here means that a target was missed."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _drop_output()
        sys.exit(PIPE_CLOSED)
    except OSError as error:
        _drop_output()
        subject = error.filename or "the output"
        print(f"{subject}: {error.strerror or error}.", file=sys.stderr)
        sys.exit(UNUSABLE_INPUT)
    except MemoryError:
        print(
            "There is not enough memory.\n  Close other programs, or split the input.",
            file=sys.stderr,
        )
        sys.exit(UNUSABLE_INPUT)


def _drop_output() -> None:
    """Python would try again at exit, and complain."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
