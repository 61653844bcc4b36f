package dev.saltus.sdk;

import com.google.protobuf.Any;
import com.google.protobuf.Message;
import com.google.rpc.Code;
import com.google.rpc.RetryInfo;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.SimulateRequest;
import dev.saltus.v1.SimulateResponse;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A replica on loopback whose behaviour a test dictates. */
public final class ScriptedServer implements AutoCloseable {
  static final Model MODEL = Model.named("any");
  static final Simulation TASK = Simulation.until(1);

  // It warns of each write that a cancellation cuts off.
  private static final Logger NETTY = Logger.getLogger("io.grpc.netty.shaded");

  static {
    NETTY.setLevel(Level.SEVERE);
  }

  public final int port;
  final AtomicInteger calls = new AtomicInteger();
  final Semaphore arrivals = new Semaphore(0);
  final Semaphore cancellations = new Semaphore(0);
  volatile BiConsumer<SimulateRequest, ServerCallStreamObserver<SimulateResponse>> script =
      ScriptedServer::answer;
  volatile boolean answersSteps = true;
  private final Server server;

  public ScriptedServer() {
    try {
      server =
          NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
              .addService(new Service())
              .build()
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    port = server.getPort();
  }

  String address() {
    return "127.0.0.1:" + port;
  }

  /** Echoes the end time as the objective, so that a test can tell whose answer it holds. */
  static void answer(SimulateRequest request, StreamObserver<SimulateResponse> out) {
    SimulateResponse.Builder response = SimulateResponse.newBuilder();
    response
        .getResultBuilder()
        .setObjective(request.getSimulate().getEndTime())
        .setTermination(Termination.newBuilder().setUsable(true));
    out.onNext(response.build());
    out.onCompleted();
  }

  static SimulateResponse batch(int points) {
    SimulateResponse.Builder response = SimulateResponse.newBuilder();
    for (int i = 0; i < points; i++) {
      response.getBatchBuilder().getTrajectoryBuilder().addTimes(i);
    }
    return response.build();
  }

  static StatusRuntimeException busy() {
    return status(Code.RESOURCE_EXHAUSTED, "overloaded", RetryInfo.getDefaultInstance());
  }

  static StatusRuntimeException status(Code code, String message, Message detail) {
    return StatusProto.toStatusRuntimeException(
        com.google.rpc.Status.newBuilder()
            .setCode(code.getNumber())
            .setMessage(message)
            .addDetails(Any.pack(detail))
            .build());
  }

  /** Drops the connections, as a killed process would. */
  @Override
  public void close() {
    server.shutdownNow();
  }

  void closeAndWait() throws InterruptedException {
    server.shutdownNow().awaitTermination();
  }

  private final class Service extends SaltusServiceGrpc.SaltusServiceImplBase {
    @Override
    public void simulate(SimulateRequest request, StreamObserver<SimulateResponse> observer) {
      var out = (ServerCallStreamObserver<SimulateResponse>) observer;
      out.setOnCancelHandler(cancellations::release);
      calls.incrementAndGet();
      arrivals.release();
      script.accept(request, out);
    }

    @Override
    public void observe(ObserveRequest request, StreamObserver<ObserveResponse> out) {
      if (answersSteps) {
        out.onNext(ObserveResponse.getDefaultInstance());
        out.onCompleted();
      } else {
        out.onError(Status.INTERNAL.asRuntimeException());
      }
    }

    @Override
    public void step(StepRequest request, StreamObserver<StepResponse> out) {
      calls.incrementAndGet();
      if (answersSteps) {
        out.onNext(StepResponse.getDefaultInstance());
        out.onCompleted();
      }
    }
  }
}
