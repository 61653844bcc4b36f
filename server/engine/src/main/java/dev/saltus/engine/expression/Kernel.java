package dev.saltus.engine.expression;

import java.util.Arrays;

/**
 * Compiled expressions. It keeps nothing between calls, so threads can share it.
 *
 * <p>It reads variables from a frame by slot. It writes {@code pattern().rows()} values, then the
 * derivatives in the order of {@link #pattern}, then scratch values.
 */
public final class Kernel {
  /** What a generated class implements. */
  interface Code {
    /** Returns the sum of what it writes, but for scratch values. */
    double run(double[] frame, double[] output, double[][] tables);
  }

  private final Code first;
  private final Code[] rest;
  private final double[][] tables;
  private final Sparsity pattern;
  private final int outputSize;
  private final int operations;

  Kernel(Code[] parts, double[][] tables, Sparsity pattern, int outputSize, int operations) {
    this.first = parts.length == 0 ? (frame, output, unused) -> 0 : parts[0];
    this.rest = Arrays.stream(parts).skip(1).toArray(Code[]::new);
    this.tables = tables;
    this.pattern = pattern;
    this.outputSize = outputSize;
    this.operations = operations;
  }

  /** An array to evaluate into. */
  public double[] newOutput() {
    return new double[outputSize];
  }

  public int outputSize() {
    return outputSize;
  }

  public Sparsity pattern() {
    return pattern;
  }

  /** How much work one evaluation is. */
  public int operations() {
    return operations;
  }

  /** Returns true only if all that it wrote is finite, and false nearly only if it is not. */
  public boolean evaluate(double[] frame, double[] output) {
    double sum = first.run(frame, output, tables);
    for (Code part : rest) {
      sum += part.run(frame, output, tables);
    }
    return Double.isFinite(sum);
  }

  /** Evaluates, and then does {@link #dropInfiniteSlopes}. */
  public void evaluateWithFiniteSlopes(double[] frame, double[] output) {
    if (!evaluate(frame, output)) {
      dropInfiniteSlopes(output);
    }
  }

  /**
   * Sets to zero each derivative that is not finite. That is right under an integral that starts
   * on, or passes, a point of infinite slope such as sqrt(0).
   *
   * @return whether there was one
   */
  public boolean dropInfiniteSlopes(double[] output) {
    boolean found = false;
    for (int i = pattern.rows(), end = i + pattern.entries(); i < end; i++) {
      if (!Double.isFinite(output[i])) {
        output[i] = 0;
        found = true;
      }
    }
    return found;
  }
}
