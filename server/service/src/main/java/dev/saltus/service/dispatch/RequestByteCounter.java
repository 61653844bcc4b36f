package dev.saltus.service.dispatch;

import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;

/**
 * Counts a request's bytes while they arrive. gRPC shows a message only once it has buffered all of
 * it, which is too late to refuse it for its size.
 */
public final class RequestByteCounter extends ServerStreamTracer {
  /** Gives each call of a server its count. */
  public static final ServerStreamTracer.Factory COUNTING =
      new ServerStreamTracer.Factory() {
        @Override
        public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
          return new RequestByteCounter();
        }
      };

  private static final Context.Key<RequestByteCounter> CURRENT = Context.key("upload");

  // Both belong to the connection's event loop.
  private LongConsumer watcher = bytes -> {};
  private long received;

  private RequestByteCounter() {}

  /** Guards a service whose requests are all small, such as health. */
  public static ServerInterceptor atMost(long mostBytes) {
    return new ServerInterceptor() {
      @Override
      public <Q, R> ServerCall.Listener<Q> interceptCall(
          ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        AtomicBoolean refused = new AtomicBoolean();
        watch(
            bytes -> {
              if (bytes > mostBytes && !refused.getAndSet(true)) {
                call.close(
                    Status.RESOURCE_EXHAUSTED.withDescription("the request is too large"),
                    new Metadata());
              }
            });
        return next.startCall(call, headers);
      }
    };
  }

  /** Tells the watcher the size so far of the current call's request, whenever it grows. */
  static void watch(LongConsumer watcher) {
    Objects.requireNonNull(CURRENT.get(), "the server does not count uploads").watcher = watcher;
  }

  @Override
  public Context filterContext(Context context) {
    return context.withValue(CURRENT, this);
  }

  @Override
  public void inboundWireSize(long bytes) {
    received += bytes;
    watcher.accept(received);
  }
}
