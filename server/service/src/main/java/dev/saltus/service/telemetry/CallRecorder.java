package dev.saltus.service.telemetry;

import com.google.protobuf.Message;
import dev.saltus.service.dispatch.Refusals;
import dev.saltus.service.dispatch.ResponseFields;
import dev.saltus.service.dispatch.StreamReset;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.Termination;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gives each call of the Saltus service a request id, and one record when it ends. */
public final class CallRecorder implements ServerInterceptor {
  private static final Metadata.Key<String> REQUEST_ID =
      Metadata.Key.of("x-request-id", Metadata.ASCII_STRING_MARSHALLER);
  private static final Pattern SAFE_ID = Pattern.compile("[A-Za-z0-9._-]{1,64}");

  /** A client gives up at its deadline, a little before the server's copy of it passes. */
  private static final long DEADLINE_SLACK_MILLIS = 20;

  private final Consumer<CallRecord> sink;

  public CallRecorder(Consumer<CallRecord> sink) {
    this.sink = sink;
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (!SaltusServiceGrpc.SERVICE_NAME.equals(call.getMethodDescriptor().getServiceName())) {
      return next.startCall(call, headers);
    }
    RecordedCall<Q, R> recorded = new RecordedCall<>(call, headers);
    Context context = Context.current();
    return new SimpleForwardingServerCallListener<>(next.startCall(recorded, headers)) {
      /** An answer counts only once it has left. A refusal was recorded when it was made. */
      @Override
      public void onComplete() {
        recorded.end(CallRecord.OK, null);
        super.onComplete();
      }

      @Override
      public void onCancel() {
        recorded.end(whyCancelled(context), null);
        super.onCancel();
      }
    };
  }

  private static String whyCancelled(Context context) {
    if (StreamReset.befell(context)) {
      return CallRecord.LIMIT_EXCEEDED;
    }
    Deadline deadline = context.getDeadline();
    boolean late =
        deadline != null && deadline.timeRemaining(TimeUnit.MILLISECONDS) < DEADLINE_SLACK_MILLIS;
    return CallRecord.label(late ? Status.Code.DEADLINE_EXCEEDED : Status.Code.CANCELLED);
  }

  private static String requestId(Metadata headers) {
    String given = headers.get(REQUEST_ID);
    return given != null && SAFE_ID.matcher(given).matches()
        ? given
        : HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
  }

  private final class RecordedCall<Q, R> extends SimpleForwardingServerCall<Q, R> {
    private final String requestId;
    private final @Nullable TraceParent trace;
    private final long start = System.nanoTime();
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile Termination.@Nullable Reason reason;
    private volatile int iterations;

    RecordedCall(ServerCall<Q, R> call, Metadata headers) {
      super(call);
      this.requestId = requestId(headers);
      this.trace = TraceParent.of(headers);
    }

    @Override
    public void sendMessage(R message) {
      Termination ending = ResponseFields.termination((Message) message);
      if (ending != null) {
        reason = ending.getReason();
        iterations = ResponseFields.iterations((Message) message);
      }
      super.sendMessage(message);
    }

    @Override
    public void close(Status status, Metadata trailers) {
      String outcome = CallRecord.label(status.getCode());
      if (status.getCode() == Status.Code.RESOURCE_EXHAUSTED) {
        outcome = Refusals.isLimit(trailers) ? CallRecord.LIMIT_EXCEEDED : CallRecord.OVERLOADED;
      }
      if (!status.isOk()) {
        end(outcome, status.getCause());
      }
      trailers.put(REQUEST_ID, requestId);
      super.close(status, trailers);
    }

    void end(String outcome, @Nullable Throwable fault) {
      if (!ended.getAndSet(true)) {
        sink.accept(
            new CallRecord(
                requestId,
                trace,
                String.valueOf(getMethodDescriptor().getBareMethodName()),
                getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR),
                outcome,
                reason,
                iterations,
                System.nanoTime() - start,
                fault));
      }
    }
  }
}
