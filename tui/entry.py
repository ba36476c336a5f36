"""The installed command. It imports nothing first, so that an early Ctrl+C is quiet too."""


def main() -> int:
    try:
        from .cli import main

        return main()
    except KeyboardInterrupt:
        return 130
