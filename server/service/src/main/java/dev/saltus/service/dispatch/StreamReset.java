package dev.saltus.service.dispatch;

import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.ServerStreamTracer;
import java.util.Objects;
import java.util.concurrent.TimeoutException;

/**
 * Ends a stream whose client does not read it, and drops what is queued for it. A status cannot do
 * that, since it waits behind the unread messages. gRPC resets a stream only when its context times
 * out, so each call gets a parent context that can be made to.
 */
public final class StreamReset extends ServerStreamTracer {
  /** Makes each call of a server resettable. */
  public static final ServerStreamTracer.Factory ENABLING =
      new ServerStreamTracer.Factory() {
        @Override
        public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
          return new StreamReset();
        }
      };

  private static final Context.Key<Context.CancellableContext> PARENT = Context.key("reset");

  private static final class Unread extends TimeoutException {
    private static final long serialVersionUID = 1;
  }

  private StreamReset() {}

  /** Whether the call of this context was reset. */
  public static boolean befell(Context call) {
    return call.cancellationCause() instanceof Unread;
  }

  static void reset(Context call) {
    Objects.requireNonNull(PARENT.get(call), "the server cannot reset streams")
        .cancel(new Unread());
  }

  @Override
  public Context filterContext(Context context) {
    Context.CancellableContext parent = context.withCancellation();
    return parent.withValue(PARENT, parent);
  }
}
