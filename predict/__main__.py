"""The `predict` program."""

import atexit
import gc
import os
import signal

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def start() -> None:
    # Until the command group takes over, Ctrl-C ends the process without a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Searching the imported libraries for cycles, as they load and at exit, is a fifth of a run.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # Otherwise pydantic reads every installed package's metadata in search of plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    from predict.cli.main import main

    main(prog_name="predict")


if __name__ == "__main__":
    start()
