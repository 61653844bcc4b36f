package dev.saltus.service.message;

import dev.saltus.engine.run.Trace;
import dev.saltus.engine.run.Trace.Phase;
import dev.saltus.v1.Trace.Attempt;
import dev.saltus.v1.Trace.Phases;
import java.util.function.DoubleUnaryOperator;

/** Writes what a call tried, and where its time went. */
public final class TraceWriter {
  private TraceWriter() {}

  /**
   * The message.
   *
   * @param asWritten turns a minimised objective into the user's
   */
  public static dev.saltus.v1.Trace write(Trace trace, DoubleUnaryOperator asWritten) {
    dev.saltus.v1.Trace.Builder message = dev.saltus.v1.Trace.newBuilder();
    for (Trace.Entry entry : trace.entries()) {
      Attempt.Builder attempt =
          Attempt.newBuilder()
              .setStrategy(entry.strategy())
              .setIterations(entry.iterations())
              .setSeconds(entry.seconds())
              .setEnding(ResultWriter.reason(entry.ending()));
      if (Double.isFinite(entry.objective())) {
        attempt.setObjective(asWritten.applyAsDouble(entry.objective()));
      }
      message.addAttempts(attempt);
    }
    return message
        .setAttemptCount(trace.attempts())
        .setPhases(
            Phases.newBuilder()
                .setReading(trace.seconds(Phase.READING))
                .setCompiling(trace.seconds(Phase.COMPILING))
                .setIntegrating(trace.seconds(Phase.INTEGRATING))
                .setHessians(trace.seconds(Phase.HESSIANS))
                .setSubproblems(trace.seconds(Phase.SUBPROBLEMS))
                .setChecking(trace.seconds(Phase.CHECKING)))
        .build();
  }
}
