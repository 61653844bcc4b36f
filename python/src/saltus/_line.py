"""The calls of one loop."""

import contextlib
import time
from collections.abc import Callable
from typing import Any

import grpc
from google.protobuf.message import Message

from saltus._client import Client
from saltus._errors import DeadlineExceededError, SaltusError
from saltus._replicas import Replica

PATIENCE_SECONDS = 120.0
STANDBY_SECONDS = 10.0


class KeyedLine:
    """Stays with one replica and names the problem by its key. A replica that is new to it gets it whole."""

    def __init__(self, client: Client, method: str, problem: Message) -> None:
        self._replicas = client._replicas
        self._method = method
        self._problem = problem
        self._key = b""
        self._replica: Replica | None = None

    def open(self) -> Any:
        """Has each replica compile the problem, so that it is ready to take over. Raises the problem's faults."""
        answer = self._send(type(self._problem)(), PATIENCE_SECONDS)
        for replica in self._replicas.all:
            if replica is not self._replica:
                with contextlib.suppress(SaltusError):  # A cold standby is slower, not wrong.
                    self._replicas.once(self._invoke(self._problem), replica, STANDBY_SECONDS)
        return answer

    def call(self, request: Callable[[float | None], Message], timeout: float | None) -> Any:
        """Gives the first try half of the time, so that a replica that hangs leaves some for another."""
        if timeout is None:
            return self._send(request(None), PATIENCE_SECONDS)
        end = time.monotonic() + timeout
        first = timeout / 2 if len(self._replicas.all) > 1 else timeout
        try:
            return self._send(request(first), first)
        except DeadlineExceededError:
            if (left := end - time.monotonic()) <= 0:
                raise
        return self._send(request(left), left)

    def _send(self, request: Any, timeout: float) -> Any:
        def attempt(stub: Any, timeout: float, **options: Any) -> Any:
            end = time.monotonic() + timeout
            if self._key:
                request.key = self._key
                try:
                    return getattr(stub, self._method)(request, timeout=timeout, **options)
                except grpc.RpcError as refusal:
                    if refusal.code() != grpc.StatusCode.NOT_FOUND:
                        raise
            whole = type(request)()
            whole.MergeFrom(request)
            whole.MergeFrom(self._problem)
            whole.key = b""
            return getattr(stub, self._method)(whole, timeout=end - time.monotonic(), **options)

        answer, self._replica = self._replicas.call(attempt, timeout, self._replica)
        self._key = answer.key
        return answer

    def _invoke(self, request: Message) -> Callable[..., Any]:
        return lambda stub, **options: getattr(stub, self._method)(request, **options)
