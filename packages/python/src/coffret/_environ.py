"""Puts what the command has loaded into os.environ, and remembers it for the next load and for watch()."""

from __future__ import annotations

import os

from ._cli import call
from ._errors import InvalidError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Last:
    """The latest load into os.environ."""

    request: dict[str, Any] | None = None
    loaded: dict[str, Any] = {}


def fetch(request: dict[str, Any], name: str = "load") -> Any:
    """What a load would change. Nothing is changed yet."""
    return call(name, {**request, "target": dict(os.environ), "earlier": Last.loaded.get("set")})


def _put(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value


def apply(request: dict[str, Any], loaded: dict[str, Any]) -> dict[str, Any]:
    """Makes all of a load's changes or none, and returns its values."""
    done: list[tuple[str, str | None]] = []
    refused = None
    for name, value in loaded["changes"]:
        before = os.environ.get(name)
        try:
            _put(name, value)
        except (ValueError, OSError):
            # Raised outside this block: the cause would carry the value along.
            refused = name
            break
        done.append((name, before))
    if refused is not None:
        for name, before in reversed(done):
            _put(name, before)
        raise InvalidError(
            f"os.environ cannot hold {refused.partition('=')[0]}, so nothing was set",
            "Set PYTHONUTF8=1 if its text is outside this locale. No value can have a NUL byte, or 32 KB on Windows.",
        )
    if not loaded.get("isPlain"):
        Last.request, Last.loaded = request, loaded
    return dict(loaded["parsed"])
