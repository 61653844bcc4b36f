package dev.saltus.engine.linearization;

import dev.saltus.engine.run.Termination;
import dev.saltus.engine.simulation.Run;
import dev.saltus.engine.simulation.Series;
import java.util.List;

/**
 * An approximation's run beside the original's, for as long as both last.
 *
 * @param termination how the approximation's run ended
 */
public record RunComparison(
    Termination termination, Run run, Series original, List<StateError> errors) {

  /** How far one state strays. */
  public record StateError(String name, double peak, double peakTime, double rms) {}

  /** A task's termination: its own, unless the approximation's run failed. */
  public Termination failureOr(Termination own) {
    return termination.usable()
        ? own
        : Termination.failure(
            termination.reason(), "The approximation's run failed. " + termination.detail());
  }
}
