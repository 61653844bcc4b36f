package dev.saltus.engine.ocp.discrete.problem;

/** What the rules need to know of the choices so far, by discrete input. */
public final class SwitchingHistory {
  /** The input has had no value yet. */
  static final int NOTHING = -1;

  /** The input was at a number that is none of its values. */
  static final int OTHER = -2;

  public final int[] values;
  public final int[] switches;

  /** The first interval on which the input may change. */
  public final int[] freeFrom;

  SwitchingHistory(int inputs) {
    values = new int[inputs];
    switches = new int[inputs];
    freeFrom = new int[inputs];
  }

  public SwitchingHistory copyFrom(SwitchingHistory other) {
    System.arraycopy(other.values, 0, values, 0, values.length);
    System.arraycopy(other.switches, 0, switches, 0, values.length);
    System.arraycopy(other.freeFrom, 0, freeFrom, 0, values.length);
    return this;
  }

  public SwitchingHistory copy() {
    return new SwitchingHistory(values.length).copyFrom(this);
  }
}
