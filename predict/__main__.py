"""The `predict` program."""

import signal


def start() -> None:
    # Until the command group takes over, Ctrl-C ends the process without a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from predict.cli.main import main

    main(prog_name="predict")


if __name__ == "__main__":
    start()
