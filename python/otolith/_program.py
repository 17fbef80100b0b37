"""Finds the program and starts it."""

import os
import shutil
import subprocess
from importlib import metadata
from pathlib import Path


class OtolithError(Exception):
    """The pipeline or its data are wrong, a step failed, or the program cannot be found."""


def program() -> Path:
    """The program: the one that the variable `OTOLITH` names, or this package's own, or the one on the path."""
    found = os.environ.get("OTOLITH") or _installed() or shutil.which("otolith")
    if found is None:
        raise OtolithError("cannot find the otolith program; set the environment variable OTOLITH to its path")
    return Path(found)


def _installed() -> Path | None:
    try:
        files = metadata.files("otolith") or []
    except metadata.PackageNotFoundError:
        return None
    return next((Path(file.locate()) for file in files if file.name in ("otolith", "otolith.exe")), None)


def call(command: str, paths: list[str | os.PathLike[str]], **options: object) -> str:
    """What a command prints. An option that is `None` or `False` is left out, and one that is `True` is a flag."""
    flags = [_flag(name, value) for name, value in options.items() if value is not None and value is not False]
    try:
        done = subprocess.run([program(), command, *flags, "--", *paths], capture_output=True, encoding="utf-8")
    except OSError as error:
        raise OtolithError(f"cannot start the otolith program: {error}") from error
    if done.returncode != 0:
        _, _, faults = ("\n" + done.stderr).partition("\nerror: ")
        raise OtolithError(faults.strip() or f"otolith stopped with status {done.returncode}\n{done.stderr}")
    return done.stdout


def _flag(name: str, value: object) -> str:
    flag = "--" + name.replace("_", "-")
    return flag if value is True else f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}"
