"""The installed command. It imports popterm late, so that an early Ctrl+C is quiet too."""

import gc


def main() -> int:
    # Start-up makes many objects and little garbage, and the exit needs no collection at all.
    gc.set_threshold(50_000)
    try:
        from .cli.main import main

        return main()
    except KeyboardInterrupt:
        return 130
    finally:
        gc.freeze()
