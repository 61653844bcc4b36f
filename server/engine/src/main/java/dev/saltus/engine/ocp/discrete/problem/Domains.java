package dev.saltus.engine.ocp.discrete.problem;

import java.util.Arrays;

/** For each cell, the first and the last of the values that are still open to it. */
public final class Domains {
  public final int[] first;
  public final int[] last;

  Domains(int[] first, int[] last) {
    this.first = first;
    this.last = last;
  }

  public static Domains fixedAt(int[] choices) {
    return new Domains(choices, choices);
  }

  public Domains copy() {
    return new Domains(first.clone(), last.clone());
  }

  public boolean isFixed(int cell) {
    return first[cell] == last[cell];
  }

  public boolean holds(int cell, int value) {
    return value >= first[cell] && value <= last[cell];
  }

  public int clip(int cell, int value) {
    return Math.max(first[cell], Math.min(last[cell], value));
  }

  /** The earliest cell that has a choice left, or -1. */
  public int firstOpen() {
    return Arrays.mismatch(first, last);
  }
}
