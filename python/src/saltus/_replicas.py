"""Carries calls to replicas. A call depends only on its request, so a lost one is sent again."""

import random
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import grpc

from saltus import _errors
from saltus._errors import DeadlineExceededError, SaltusError, ServerBusyError, ServerUnavailableError
from saltus.v1.service_pb2_grpc import SaltusServiceStub

T = TypeVar("T")

SHUN_SECONDS = 2.0
ROUNDS = 5
BUSY_SECONDS = 60.0
CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.max_metadata_size", 1 << 20),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.service_config_disable_resolution", 1),
    ("grpc.use_local_subchannel_pool", 1),
]


class Replica:
    """One address. gRPC itself spreads the calls over the servers behind a `dns:///` name."""

    def __init__(self, address: str, credentials: grpc.ChannelCredentials | None, server_name: str | None) -> None:
        options: list[tuple[str, Any]] = [*CHANNEL_OPTIONS]
        if address.startswith("dns:///"):
            options += [("grpc.lb_policy_name", "round_robin"), ("grpc.dns_min_time_between_resolutions_ms", 1000)]
        if server_name:
            options.append(("grpc.ssl_target_name_override", server_name))
        if is_loopback(address):
            options.append(("grpc.enable_http_proxy", 0))
        self.address = address
        self.channel = (
            grpc.secure_channel(address, credentials, options)
            if credentials
            else grpc.insecure_channel(address, options)
        )
        self.stub: Any = SaltusServiceStub(self.channel)  # type: ignore[no-untyped-call]
        self.failed_at = float("-inf")


class Replicas:
    def __init__(self, replicas: Sequence[Replica], token: Callable[[], str] | None) -> None:
        self.all = list(replicas)
        self._token = token

    def call(
        self, attempt: Callable[..., T], timeout: float | None, preferred: Replica | None = None
    ) -> tuple[T, Replica]:
        """Tries each replica in turn, and again after a pause. `attempt` takes a stub and gRPC's keywords."""
        start = time.monotonic()
        end = float("inf") if timeout is None else start + timeout
        rounds_left, pause = ROUNDS, 0.05
        while True:
            failures: list[SaltusError] = []
            for replica in self._in_order(preferred):
                try:
                    return self.once(attempt, replica, None if timeout is None else end - time.monotonic()), replica
                except (ServerBusyError, ServerUnavailableError) as failure:
                    failures.append(failure)
            # A busy replica says more about the service than a dead one.
            busy = next((failure for failure in failures if isinstance(failure, ServerBusyError)), None)
            rounds_left -= 0 if busy else 1
            wait = pause * random.uniform(1, 1.5)
            latest = min(end, start + BUSY_SECONDS) if busy else end
            if rounds_left < 0 or time.monotonic() + wait > latest:
                raise busy or failures[-1]
            time.sleep(wait)
            pause = min(2 * pause, 2.0)

    def once(self, attempt: Callable[..., T], replica: Replica, timeout: float | None) -> T:
        metadata = [("authorization", f"Bearer {self._token().strip()}")] if self._token else []
        try:
            return attempt(replica.stub, timeout=timeout, metadata=metadata)
        except grpc.RpcError as refusal:
            failure = _errors.translate(refusal, replica.address)
        if isinstance(failure, ServerUnavailableError | DeadlineExceededError):
            replica.failed_at = time.monotonic()
        raise failure

    def _in_order(self, preferred: Replica | None) -> list[Replica]:
        """The sound ones first, and then those whose failure lies furthest back."""
        lately = time.monotonic() - SHUN_SECONDS
        return sorted(self.all, key=lambda each: (max(each.failed_at, lately), each is not preferred, random.random()))

    def close(self) -> None:
        for replica in self.all:
            replica.channel.close()


def is_loopback(address: str) -> bool:
    """Judged by the text alone, since what a name resolves to can change."""
    host = address.removeprefix("dns:///").rpartition(":")[0]
    parts = host.split(".")
    return host in ("localhost", "[::1]") or (len(parts) == 4 and parts[0] == "127" and all(map(str.isdigit, parts)))
