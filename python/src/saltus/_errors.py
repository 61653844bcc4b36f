"""The exceptions, and how gRPC's statuses become them."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import grpc
from google.protobuf.message import DecodeError, Message
from google.rpc import error_details_pb2, status_pb2


class SaltusWarning(UserWarning):
    """Something to know before trusting a result."""


class SaltusError(Exception):
    """A call gave no result."""


@dataclass(frozen=True)
class Fault:
    """One mistake. Its place is a field such as `model.states[0].derivative`, a file and line, or empty."""

    place: str
    description: str

    def __str__(self) -> str:
        return f"{self.place}: {self.description}" if self.place else self.description


class InvalidProblemError(SaltusError):
    """The problem has mistakes, which `faults` lists."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class LimitExceededError(SaltusError):
    """The problem is too large for the server. The message names the server's flag."""


class ServerBusyError(SaltusError):
    """Every replica stayed overloaded."""


class ServerUnavailableError(SaltusError):
    """No replica could be reached."""


class AuthenticationError(SaltusError):
    """The server refused the credentials."""


class DeadlineExceededError(SaltusError):
    """There was no answer within the timeout."""


class UnusableResultError(SaltusError):
    """The run ended without an answer that can be used."""


def warn(sentences: Iterable[str], stacklevel: int) -> None:
    for sentence in sentences:
        warnings.warn(sentence, SaltusWarning, stacklevel=stacklevel + 1)


def translate(refusal: grpc.RpcError, address: str) -> SaltusError:
    said = refusal.details() or "no reason"
    match refusal.code():
        case grpc.StatusCode.INVALID_ARGUMENT:
            request = error_details_pb2.BadRequest()
            _unpack(refusal, request)
            faults = [Fault(each.field, each.description) for each in request.field_violations]
            return InvalidProblemError(faults or [Fault("", said)])
        case grpc.StatusCode.RESOURCE_EXHAUSTED:
            busy = _unpack(refusal, error_details_pb2.RetryInfo())
            return ServerBusyError(said) if busy else LimitExceededError(said)
        case grpc.StatusCode.UNAUTHENTICATED | grpc.StatusCode.PERMISSION_DENIED:
            return AuthenticationError(f"{address} refused the credentials: {said}")
        case grpc.StatusCode.DEADLINE_EXCEEDED:
            return DeadlineExceededError(f"No answer from {address} in time.")
        case grpc.StatusCode.UNAVAILABLE | grpc.StatusCode.CANCELLED:
            return ServerUnavailableError(f"Cannot reach {address}: {said}")
        case code:
            request_id = _trailer(refusal, "x-request-id")
            return SaltusError(f"The server failed ({code.name}): {said} [request {request_id!s}]")


def _unpack(refusal: grpc.RpcError, detail: Message) -> bool:
    packed = _trailer(refusal, "grpc-status-details-bin")
    try:
        return isinstance(packed, bytes) and any(
            each.Unpack(detail) for each in status_pb2.Status.FromString(packed).details
        )
    except DecodeError:  # A proxy may have rewritten the status. Its code and text still stand.
        return False


def _trailer(refusal: grpc.RpcError, name: str) -> str | bytes | None:
    return next((each.value for each in refusal.trailing_metadata() or () if each.key == name), None)
