"""The connection to Saltus servers."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import grpc
from tqdm.auto import tqdm

from saltus import _errors
from saltus._errors import Fault, InvalidProblemError, SaltusError
from saltus._problem import Problem
from saltus._replicas import Replica, Replicas, is_loopback
from saltus._result import Result
from saltus._server import LocalServer
from saltus.v1 import result_pb2, service_pb2
from saltus.v1.optimize_pb2 import Iteration

File = str | os.PathLike[str]
Listener = Callable[[Iteration], object]

METHODS = {
    "simulate": "Simulate",
    "gradient": "Differentiate",
    "optimize": "Optimize",
    "estimate": "Estimate",
    "steady_state": "FindSteadyState",
    "linearize": "Linearize",
    "approximate": "Approximate",
}


class Client:
    """A connection to one or more servers. Make one, share it between threads, and close it.

    Each address is `HOST:PORT`, or `dns:///NAME:PORT` for a name whose every IP address is a replica. The
    certificates and the key are PEM files, and giving one turns TLS on. A token may be a function, which is
    asked at each call.
    """

    def __init__(
        self,
        *addresses: str,
        token: str | Callable[[], str] | None = None,
        tls: bool = False,
        ca_cert: File | None = None,
        client_cert: File | None = None,
        client_key: File | None = None,
        server_name: str | None = None,
        allow_plaintext_tokens: bool = False,
    ) -> None:
        if not addresses:
            raise ValueError("A client needs at least one address.")
        if (client_cert is None) != (client_key is None):
            raise ValueError("client_cert and client_key go together.")
        credentials = None
        if tls or ca_cert or client_cert or server_name:
            pems = [Path(file).read_bytes() if file else None for file in (ca_cert, client_key, client_cert)]
            credentials = grpc.ssl_channel_credentials(*pems)
        elif token and not allow_plaintext_tokens and not all(map(is_loopback, addresses)):
            raise ValueError("The token would leave this machine unencrypted: use TLS, or allow_plaintext_tokens.")
        replicas = [Replica(address, credentials, server_name) for address in addresses]
        self._replicas = Replicas(replicas, (lambda: token) if isinstance(token, str) else token)
        self._server: LocalServer | None = None

    def run(self, problem: Problem, *, progress: bool | Listener = False, timeout: float | None = None) -> Result:
        """Runs a problem's task. A run that ends badly still gives a result: see `Result.usable`.

        `progress` shows a bar, or is called with each iteration of an optimisation or a fit. Ctrl-C stops
        the server's work. The result's warnings are also raised as `SaltusWarning`.
        """
        task = problem.task
        if problem.kind not in METHODS:
            raise InvalidProblemError([Fault(str(problem.kind), "is a loop of calls: use a Controller")])
        method = METHODS[problem.kind]
        request = getattr(service_pb2, f"{method}Request")(model=problem.message.model, **{problem.kind: task})
        iterates = bool(progress) and hasattr(request, "progress")
        if iterates:
            request.progress.SetInParent()
        with _listening(progress if iterates else False, problem.kind) as listener:
            message, _ = self._replicas.call(
                lambda stub, **options: _read_to_end(getattr(stub, method)(request, **options), listener), timeout
            )
        result = Result(message, problem.message.model)
        ending = [] if result.usable else [f"No usable answer ({result.reason}): {result.detail}"]
        _errors.warn([*result.warnings, *ending], stacklevel=2)
        return result

    def validate(self, problem: Problem) -> service_pb2.ValidateResponse:
        """Checks a problem without running it, and describes its model."""
        request = service_pb2.ValidateRequest(problem=problem.message)
        answer: service_pb2.ValidateResponse
        answer, _ = self._replicas.call(lambda stub, **options: stub.Validate(request, **options), None)
        return answer

    def close(self) -> None:
        """Cancels the calls that are running, and stops the server if `local` started it."""
        self._replicas.close()
        if self._server:
            self._server.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def local(*flags: str) -> Client:
    """Starts a server on this machine, and returns a client that stops it when it is closed.

    The flags are those of `saltus serve`, such as `--max-states=5000`.
    """
    server = LocalServer(*flags)
    client = Client(server.address, token=server.token)
    client._server = server
    return client


@contextmanager
def _listening(progress: bool | Listener, task: str) -> Iterator[Listener]:
    if callable(progress):
        yield progress
        return
    # A solver cannot know how many iterations it needs, so the bar counts and has no end.
    with tqdm(desc=task, unit=" iterations", disable=not progress) as bar:

        def show(iteration: Iteration) -> None:
            bar.set_postfix(objective=iteration.objective, violation=iteration.violation, refresh=False)
            bar.update()

        yield show


def _read_to_end(answer: Any, listener: Listener) -> result_pb2.Result:
    result: result_pb2.Result | None = None
    if not isinstance(answer, grpc.Call):
        result = answer.result
    else:
        stream: Any = answer
        try:
            for update in stream:
                if update.HasField("result"):
                    result = update.result
                elif update.WhichOneof("update") == "iteration":
                    listener(update.iteration)
        finally:
            stream.cancel()
    if result is None:
        raise SaltusError("The server ended the stream without a result.")
    return result
