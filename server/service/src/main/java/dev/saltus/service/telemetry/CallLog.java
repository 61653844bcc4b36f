package dev.saltus.service.telemetry;

import io.grpc.Status;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/** One log line for each call. A status's description quotes the model, so it is never logged. */
public final class CallLog {
  private static final Logger LOG = LoggerFactory.getLogger(CallLog.class);
  private static final Set<String> SAMPLES = Set.of("Step", "Observe");

  /** A sample is not found when a replica first meets its loop, and the SDK then sends it whole. */
  private static final Set<String> ROUTINE =
      Set.of(CallRecord.OK, CallRecord.label(Status.Code.NOT_FOUND));

  private CallLog() {}

  public static void write(CallRecord call) {
    Level level = level(call);
    if (!LOG.isEnabledForLevel(level)) {
      return;
    }
    LoggingEventBuilder line =
        LOG.atLevel(level)
            .addKeyValue("request_id", call.requestId())
            .addKeyValue("method", call.method())
            .addKeyValue("peer", String.valueOf(call.peer()).replaceFirst("^/", ""))
            .addKeyValue("outcome", call.outcome())
            .addKeyValue("seconds", Math.round(call.nanos() / 1e3) / 1e6);
    if (call.trace() != null) {
      line =
          line.addKeyValue("trace_id", call.trace().traceId())
              .addKeyValue("span_id", call.trace().spanId());
    }
    if (call.reason() != null) {
      line = line.addKeyValue("termination", CallRecord.label(call.reason()));
    }
    if (call.iterations() > 0) {
      line = line.addKeyValue("iterations", call.iterations());
    }
    line.setCause(call.fault()).log("call ended");
  }

  /** Samples and overload come by the thousand a second. The metrics count them. */
  private static Level level(CallRecord call) {
    if (call.fault() != null) {
      return Level.ERROR;
    }
    boolean frequent =
        call.outcome().equals(CallRecord.OVERLOADED)
            || (ROUTINE.contains(call.outcome()) && SAMPLES.contains(call.method()));
    return frequent ? Level.DEBUG : Level.INFO;
  }
}
