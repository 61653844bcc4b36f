package dev.saltus.service.telemetry;

import dev.saltus.v1.Termination;
import io.grpc.Status;
import java.net.SocketAddress;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * All that is kept of a finished call. It holds no text from the request but the checked ids.
 *
 * @param outcome the status code in lower case, with RESOURCE_EXHAUSTED told apart as {@code
 *     overloaded} or {@code limit_exceeded}
 * @param reason why the work ended, if the answer says
 * @param fault what went wrong in the server itself, if anything did
 */
public record CallRecord(
    String requestId,
    @Nullable TraceParent trace,
    String method,
    @Nullable SocketAddress peer,
    String outcome,
    Termination.@Nullable Reason reason,
    int iterations,
    long nanos,
    @Nullable Throwable fault) {

  static final String OK = label(Status.Code.OK);
  static final String OVERLOADED = "overloaded";
  static final String LIMIT_EXCEEDED = "limit_exceeded";

  /** The outcomes that the server itself can give a call. */
  static final List<String> OUTCOMES =
      List.of(
          OK,
          OVERLOADED,
          LIMIT_EXCEEDED,
          label(Status.Code.INVALID_ARGUMENT),
          label(Status.Code.NOT_FOUND),
          label(Status.Code.UNAUTHENTICATED),
          label(Status.Code.UNAVAILABLE),
          label(Status.Code.CANCELLED),
          label(Status.Code.DEADLINE_EXCEEDED),
          label(Status.Code.INTERNAL));

  static String label(Enum<?> constant) {
    return constant.name().replace("REASON_", "").toLowerCase(Locale.ROOT);
  }
}
