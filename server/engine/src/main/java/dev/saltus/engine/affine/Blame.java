package dev.saltus.engine.affine;

import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.NumericalFailure;
import java.util.function.Supplier;

/** Reports a point at which the mathematics fails as a fault of the field that chose it. */
final class Blame {
  private Blame() {}

  static <T> T on(String field, Supplier<T> work) {
    try {
      return work.get();
    } catch (NumericalFailure failure) {
      failure.rethrowIfOutOfTime();
      throw new InvalidProblemException(field, failure.termination().detail());
    }
  }
}
