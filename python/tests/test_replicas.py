"""The client against replicas whose behaviour a test dictates."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
import pytest
import saltus
from google.rpc import error_details_pb2, status_pb2
from saltus.v1 import control_pb2, problem_pb2, service_pb2, service_pb2_grpc

PROBLEM = saltus.Problem(problem_pb2.Problem(optimize={"grid": {"intervals": 1}}))
ANSWER = {"termination": {"usable": True}, "objective": 7}


class Scripted(service_pb2_grpc.SaltusServiceServicer):
    def __init__(self) -> None:
        self.refusals = 0
        self.hangs = False
        self.steps = 0
        self.ended = threading.Event()
        self.server = grpc.server(ThreadPoolExecutor(4))
        service_pb2_grpc.add_SaltusServiceServicer_to_server(self, self.server)  # type: ignore[no-untyped-call]
        self.address = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"
        self.server.start()

    def Optimize(self, request: Any, context: grpc.ServicerContext) -> Iterator[service_pb2.OptimizeResponse]:
        if self.refusals > 0:
            self.refusals -= 1
            busy = status_pb2.Status()
            busy.details.add().Pack(error_details_pb2.RetryInfo())
            context.set_trailing_metadata((("grpc-status-details-bin", busy.SerializeToString()),))
            context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "overloaded")
        yield service_pb2.OptimizeResponse(iteration={})
        self._hang(context)
        yield service_pb2.OptimizeResponse(result=ANSWER)

    def Step(self, request: Any, context: grpc.ServicerContext) -> control_pb2.StepResponse:
        self.steps += 1
        self._hang(context)
        return control_pb2.StepResponse(result=ANSWER, inputs={"u": 1})

    def _hang(self, context: grpc.ServicerContext) -> None:
        if self.hangs:
            if not context.add_callback(self.ended.set):
                self.ended.set()
            self.ended.wait()


@pytest.fixture
def start() -> Iterator[Callable[[], Scripted]]:
    started: list[Scripted] = []

    def one() -> Scripted:
        started.append(Scripted())
        return started[-1]

    yield one
    for replica in started:
        replica.server.stop(None)


def test_a_call_waits_for_a_busy_replica(start: Callable[[], Scripted]) -> None:
    replica = start()
    replica.refusals = 6  # More than the rounds for a replica that is down.
    with saltus.Client(replica.address) as client:
        assert client.run(PROBLEM).objective == 7


def test_a_replica_that_hangs_costs_only_the_timeout(start: Callable[[], Scripted]) -> None:
    replica = start()
    replica.hangs = True
    with saltus.Client(replica.address) as client, pytest.raises(saltus.DeadlineExceededError):
        client.run(PROBLEM, timeout=0.2)


def test_an_interruption_stops_the_servers_work(start: Callable[[], Scripted]) -> None:
    def interrupt(iteration: object) -> None:
        raise KeyboardInterrupt

    replica = start()
    replica.hangs = True
    with saltus.Client(replica.address) as client:
        with pytest.raises(KeyboardInterrupt):
            client.run(PROBLEM, progress=interrupt)
        assert replica.ended.wait(60)


def test_a_step_leaves_a_replica_that_hangs(start: Callable[[], Scripted]) -> None:
    replicas = [start(), start()]
    with saltus.Client(*(replica.address for replica in replicas)) as client:
        controller = saltus.Controller(client, PROBLEM, timeout=6)
        controller.step(0, {})
        standby, home = sorted(replicas, key=lambda replica: replica.steps)
        home.hangs = True

        assert [controller.step(t, {}).source for t in (1, 2)] == ["solved", "solved"]
        assert (home.steps, standby.steps) == (3, 3)
