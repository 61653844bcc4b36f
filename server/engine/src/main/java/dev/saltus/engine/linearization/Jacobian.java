package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Sparsity;
import java.util.List;

/** Some expressions and their slopes by some slots, in dense arrays. A workspace for one thread. */
public final class Jacobian {
  public final double[] values;
  public final double[][] slopes;

  private final Kernel kernel;
  private final double[] output;

  public Jacobian(List<Node> rows, int[] slots, FunctionCompiler compiler) {
    // Factorisations and results make a few copies.
    compiler.limits().checkDoubles("the matrices", 12.0 * rows.size() * (slots.length + 1));
    this.kernel = compiler.jacobian(rows, slots);
    this.output = kernel.newOutput();
    this.values = new double[rows.size()];
    this.slopes = new double[rows.size()][slots.length];
  }

  public void evaluate(double[] frame) {
    kernel.evaluate(frame, output);
    System.arraycopy(output, 0, values, 0, values.length);
    Sparsity pattern = kernel.pattern();
    for (int row = 0; row < values.length; row++) {
      for (int entry = pattern.start(row); entry < pattern.start(row + 1); entry++) {
        slopes[row][pattern.column(entry)] = output[values.length + entry];
      }
    }
  }
}
