package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.ocp.problem.Constraint;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * An output that is held at or below zero, or at zero, at some site of some intervals.
 *
 * @param parts the outputs that a stage holds of it: itself, or the head and the tail of a norm
 * @param source the constraint that it serves, if it serves one
 * @param integral for {@link Site#TOTAL} and {@link Site#SEGMENT}, the integral that is added
 * @param slack the slack that it holds up, or {@link Columns#NONE}
 */
public record Row(
    Site site,
    IntPredicate appliesTo,
    int output,
    List<Integer> parts,
    boolean isEquality,
    double price,
    double squarePrice,
    @Nullable Constraint source,
    int integral,
    int slack) {

  /** Where in an interval a row is read. */
  public enum Site {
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
    /** At the start, plus the integral of a kink's piece over a part of the interval. */
    SEGMENT,
    END,
    /** At the end of the last interval, once that instant is settled. */
    FINAL,
    /** As {@link #FINAL}, plus an integral over the whole grid. */
    TOTAL;

    boolean isInWindow() {
      return this == BORDER || this == PEAK;
    }

    public boolean isPin() {
      return this == PIN || this == FINAL_PIN;
    }
  }

  int tailLength() {
    return parts.size() - 1;
  }

  /** This row at the prices of a constraint. */
  Row serving(Constraint constraint) {
    return new Row(
        site,
        appliesTo,
        output,
        parts,
        isEquality,
        constraint.price(),
        constraint.squarePrice(),
        constraint,
        integral,
        slack);
  }

  Row pricedAt(double unitPrice) {
    return new Row(
        site, appliesTo, output, parts, isEquality, unitPrice, 0, source, integral, slack);
  }

  Row asEquality() {
    return new Row(
        site, appliesTo, output, parts, true, price, squarePrice, source, integral, slack);
  }

  Row under(int held, @Nullable Constraint served) {
    return new Row(
        site, appliesTo, output, parts, isEquality, price, squarePrice, served, integral, held);
  }

  Row plusIntegral(int added) {
    return new Row(
        site, appliesTo, output, parts, isEquality, price, squarePrice, source, added, slack);
  }
}
