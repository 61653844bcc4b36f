package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.v1.LookupTable.Extrapolation;
import dev.saltus.v1.LookupTable.Interpolation;
import dev.saltus.v1.Table;

/** A function that is given by its values. It is linear, and holds its edge values beyond them. */
public final class LookupTable {
  private final dev.saltus.v1.LookupTable message;

  private LookupTable(dev.saltus.v1.LookupTable.Builder message) {
    this.message = message.build();
  }

  /** A table of one variable, with a value for each of its rising breakpoints. */
  public static LookupTable of(String name, double[] x, double[] values) {
    return new LookupTable(
        named(name).addAllX(Doubles.asList(x)).addAllValues(Doubles.asList(values)));
  }

  /** A table of two variables, with a row of values for each breakpoint of the first. */
  public static LookupTable of(String name, double[] x, double[] y, double[][] rows) {
    var table = named(name).addAllX(Doubles.asList(x)).addAllY(Doubles.asList(y));
    for (double[] row : rows) {
      if (row.length != y.length) {
        throw new IllegalArgumentException(
            "A row of "
                + name
                + " has "
                + row.length
                + " values for "
                + y.length
                + " breakpoints.");
      }
      table.addAllValues(Doubles.asList(row));
    }
    return new LookupTable(table);
  }

  /** A table of one variable, from two columns of data. */
  public static LookupTable columns(String name, Table data, String xHeader, String valueHeader) {
    return new LookupTable(named(name).setData(data).setXColumn(xHeader).setColumn(valueHeader));
  }

  private static dev.saltus.v1.LookupTable.Builder named(String name) {
    return dev.saltus.v1.LookupTable.newBuilder().setName(name);
  }

  /** Holds each value from its breakpoint to the next. */
  public LookupTable stepped() {
    return new LookupTable(message.toBuilder().setInterpolation(Interpolation.INTERPOLATION_STEP));
  }

  /** Joins the values by a cubic with a continuous slope, which never overshoots them. */
  public LookupTable cubic() {
    return new LookupTable(message.toBuilder().setInterpolation(Interpolation.INTERPOLATION_CUBIC));
  }

  /** Goes on beyond its breakpoints along its slope at the edge. */
  public LookupTable extrapolated() {
    return new LookupTable(
        message.toBuilder().setExtrapolation(Extrapolation.EXTRAPOLATION_LINEAR));
  }

  /** Holds its edge values without a warning. */
  public LookupTable heldAtEdges() {
    return new LookupTable(message.toBuilder().setExtrapolation(Extrapolation.EXTRAPOLATION_HOLD));
  }

  /** Sets the unit of its values, for people. */
  public LookupTable unit(String unit) {
    return new LookupTable(message.toBuilder().setUnit(unit));
  }

  /** Says what it is, for people. */
  public LookupTable description(String text) {
    return new LookupTable(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.LookupTable toProto() {
    return message;
  }
}
