package dev.saltus.service.telemetry;

import io.grpc.Metadata;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The caller's place in a distributed trace, from the header of W3C Trace Context.
 *
 * @param spanId the caller's own span, which the standard calls the parent
 */
public record TraceParent(String traceId, String spanId) {
  private static final Metadata.Key<String> HEADER =
      Metadata.Key.of("traceparent", Metadata.ASCII_STRING_MARSHALLER);

  /** A later version than 00 may add fields. Version ff and ids of zeros are not valid. */
  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?!ff)(?!00.{54})[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-[0-9a-f]{2}(-.*)?");

  /** Null if the header is absent or malformed, which the standard says to ignore. */
  static @Nullable TraceParent of(Metadata headers) {
    String header = headers.get(HEADER);
    Matcher match = SYNTAX.matcher(header == null ? "" : header.strip());
    return match.matches() ? new TraceParent(match.group(1), match.group(2)) : null;
  }
}
