package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.model.Signal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is not known, as the user wrote it, with the ways in which it can turn out.
 *
 * @param field its path in the task
 */
public record UncertainSpec(String field, List<Outcome> outcomes) {
  /**
   * One way in which it can turn out. Each has changes to the same names, in the same order.
   *
   * @param label for results
   * @param weight its probability
   */
  public record Outcome(String label, double weight, List<Change> changes) {}

  /**
   * What becomes of a parameter, a constant or a signal: its usual value times a factor, plus an
   * offset.
   *
   * @param samples take the place of a signal's usual ones, if there are any
   */
  public record Change(
      String name, double factor, double offset, Signal.@Nullable Samples samples) {
    public static Change to(String name, double value) {
      return new Change(name, 0, value, null);
    }

    double applyTo(double usual) {
      return factor * usual + offset;
    }

    /** Whether the usual value plays no part. */
    boolean replaces() {
      return factor == 0 || samples != null;
    }
  }
}
