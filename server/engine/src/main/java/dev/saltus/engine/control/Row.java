package dev.saltus.engine.control;

import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * An output that is held at or below zero, or at zero, at some site of some intervals.
 *
 * @param source the constraint that it serves, if it serves one
 * @param integral for {@link Site#TOTAL}, the integral that is added to the output
 */
record Row(
    Site site,
    IntPredicate appliesTo,
    int output,
    boolean isEquality,
    double price,
    double squarePrice,
    @Nullable Constraint source,
    int integral) {

  /** Where in an interval a row is read. */
  enum Site {
    START,
    /** At the start, with bounds that are set for each solve. */
    PIN,
    /** As {@link #PIN}, at the end of the last interval. */
    FINAL_PIN,
    /** At the end of each window but the last. */
    BORDER,
    /** Wherever it is greatest in each window. */
    PEAK,
    INSIDE,
    END,
    /** At the end of the last interval, once that instant is settled. */
    FINAL,
    /** As {@link #FINAL}, plus an integral over the whole grid. */
    TOTAL;

    boolean isInWindow() {
      return this == BORDER || this == PEAK;
    }

    boolean isPin() {
      return this == PIN || this == FINAL_PIN;
    }
  }
}
