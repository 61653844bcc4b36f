package dev.saltus.engine.language;

import dev.saltus.engine.run.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A function of one or two variables, given by its values on a grid. Not yet checked.
 *
 * @param y empty for a table of one variable
 * @param values with {@code y} running fastest
 */
public record TableSpec(
    String name,
    List<Double> x,
    List<Double> y,
    List<Double> values,
    Interpolation interpolation,
    Extrapolation extrapolation,
    Origin origin)
    implements Declaration<TableSpec> {
  /** What a table does between its breakpoints. */
  public enum Interpolation {
    LINEAR,
    /** Each value holds from its breakpoint to the next. */
    STEP,
    /** Fritsch and Butland's monotone cubic, whose slope is continuous. */
    CUBIC
  }

  /** What a table does beyond its first and last breakpoints. */
  public enum Extrapolation {
    HOLD_AND_WARN,
    HOLD,
    LINEAR
  }

  @Override
  public TableSpec placed(String flatName, Origin place) {
    return new TableSpec(flatName, x, y, values, interpolation, extrapolation, place);
  }

  /** The name under which one of the values is a parameter. */
  public String nameOfValue(int index) {
    return y.isEmpty()
        ? Names.member(name, index + 1)
        : Names.member(name, index / y.size() + 1, index % y.size() + 1);
  }

  /** What is wrong with some breakpoints, or null if nothing is. */
  public static @Nullable String faultOfAxis(double[] breakpoints) {
    if (breakpoints.length < 2) {
      return "a table needs at least 2 breakpoints, but has " + breakpoints.length;
    }
    for (int i = 0; i < breakpoints.length; i++) {
      if (!Double.isFinite(breakpoints[i])) {
        return "breakpoint " + (i + 1) + " is missing or not a finite number";
      }
      if (i > 0 && breakpoints[i] <= breakpoints[i - 1]) {
        return "breakpoints must rise, but "
            + Words.number(breakpoints[i])
            + " follows "
            + Words.number(breakpoints[i - 1]);
      }
    }
    return null;
  }
}
