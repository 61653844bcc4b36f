package dev.saltus.sdk;

import com.google.rpc.BadRequest;
import dev.saltus.sdk.InvalidProblemException.Fault;
import dev.saltus.sdk.internal.Details;
import dev.saltus.sdk.internal.Transport;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/** Turns gRPC's statuses into the SDK's exceptions. */
final class Refusals {
  private static final Metadata.Key<String> REQUEST_ID =
      Metadata.Key.of("x-request-id", Metadata.ASCII_STRING_MARSHALLER);

  private Refusals() {}

  static <T> T translating(Transport transport, Supplier<T> call) {
    try {
      return call.get();
    } catch (StatusRuntimeException refusal) {
      throw translate(refusal, transport);
    }
  }

  static SaltusException translate(StatusRuntimeException refusal, Transport transport) {
    String servers = transport.replicas().toString();
    String said = Objects.requireNonNullElse(refusal.getStatus().getDescription(), "no reason");
    return switch (refusal.getStatus().getCode()) {
      case INVALID_ARGUMENT -> new InvalidProblemException(faults(refusal, said), refusal);
      case RESOURCE_EXHAUSTED ->
          Details.busyFor(refusal).isPresent()
              ? new ServerBusyException(said, refusal)
              : new LimitExceededException(said, refusal);
      case UNAUTHENTICATED, PERMISSION_DENIED ->
          new AuthenticationException(servers + " refused the credentials: " + said, refusal);
      case DEADLINE_EXCEEDED ->
          new DeadlineExceededException("No answer from " + servers + " in time.", refusal);
      case UNAVAILABLE, CANCELLED ->
          new ServerUnavailableException(
              "Cannot reach " + servers + ": " + whyUnreachable(refusal, said), refusal);
      default ->
          new SaltusException(
              "The server failed ("
                  + refusal.getStatus().getCode()
                  + "): "
                  + said
                  + requestId(refusal),
              refusal);
    };
  }

  /** What finds the call in the server's log. */
  private static String requestId(StatusRuntimeException refusal) {
    Metadata trailers = refusal.getTrailers();
    String id = trailers == null ? null : trailers.get(REQUEST_ID);
    return id == null ? "" : " [request " + id + "]";
  }

  private static List<Fault> faults(StatusRuntimeException refusal, String said) {
    return Details.find(refusal, BadRequest.class)
        .map(BadRequest::getFieldViolationsList)
        .filter(violations -> !violations.isEmpty())
        .map(all -> all.stream().map(v -> new Fault(v.getField(), v.getDescription())).toList())
        .orElse(List.of(new Fault("", said)));
  }

  /** The deepest message, since gRPC's own is often just "io exception". */
  private static String whyUnreachable(StatusRuntimeException refusal, String said) {
    String why = said;
    for (Throwable cause = refusal.getCause(); cause != null; cause = cause.getCause()) {
      why = Objects.requireNonNullElse(cause.getMessage(), why);
    }
    if (why.startsWith("not an SSL/TLS record")) {
      return "the server does not use TLS";
    }
    if (why.startsWith("Network closed")) {
      return "the connection was closed (the server stopped, or it wants TLS or a certificate)";
    }
    if (why.startsWith("unable to find valid certification path")) {
      return "the server's certificate is not signed by a trusted authority";
    }
    return why.lines().findFirst().orElse(said);
  }
}
