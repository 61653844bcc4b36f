package dev.saltus.engine.linearization;

import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.NumericalFailure;
import java.util.function.Supplier;

/** Reports a point at which the mathematics fails as a fault of the field that chose it. */
public final class FieldFaults {
  private FieldFaults() {}

  public static <T> T attributeTo(String field, Supplier<T> work) {
    try {
      return work.get();
    } catch (NumericalFailure failure) {
      failure.rethrowIfOutOfTime();
      throw new InvalidProblemException(field, failure.termination().detail());
    }
  }
}
