"""What the package raises. Each error is also the built-in one that fits it."""
from __future__ import annotations

from typing import Any


class Error(Exception):
    pass


class StartError(Error, RuntimeError):
    """The binary was not found, or the server did not start."""


class LoginRefused(Error, PermissionError):
    pass


class ConnectionClosed(Error, ConnectionError):
    """The server has closed the connection, or could not be reached."""


class Timeout(Error, TimeoutError):
    pass


class ApiError(Error, ValueError):
    """A refused call. Its text is the problem document's `detail`."""

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem)
        self.problem = problem
        self.status: int = problem["status"]
        self.field: str | None = problem.get("field")

    def __str__(self) -> str:
        return str(self.problem["detail"])
