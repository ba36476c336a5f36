"""Population models and their analyses.

    import popterm

    turtle = popterm.load("example:loggerhead")
    popterm.eigen(turtle).values["lambda"]

`load` reads a file, an example, a data frame or an array. Each analysis is a function from a model
to a `Report`, and `help(popterm.pva)` lists the options of one.
"""

# This folder installs as `popterm` itself, so every command runs this file: it imports nothing
# until a name is asked for. Type checkers read `__init__.pyi`, which `make docs` writes.

_PACKAGES = ("core", "data")


def _module(name: str) -> object:
    from importlib import import_module

    return import_module(f"popterm.{name}")


def _exports() -> dict[str, object]:
    """Each public name, with the package that has it."""
    packages = map(_module, _PACKAGES)
    return {name: package for package in packages for name in vars(package)["__all__"]}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return vars(_module("core.version"))["VERSION"]
    if name == "__all__":
        return sorted(_exports())
    if name in _PACKAGES:
        return _module(name)
    if name.startswith("_") or name not in (exports := _exports()):
        raise AttributeError(f"module 'popterm' has no attribute {name!r}")
    return getattr(exports[name], name)


def __dir__() -> list[str]:
    return sorted([*_exports(), "__version__"])
