package dev.saltus.engine.nlp;

import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.hipparchus.analysis.differentiation.Gradient;

/** A program of one stage, differentiated by Hipparchus. */
final class SmallProgram implements StagedProgram {
  /** A function of the variables. */
  interface Formula extends Function<Gradient[], Gradient> {}

  final String name;
  final double optimum;
  private final double[] start;
  private final Formula cost;
  private final List<Formula> rows = new ArrayList<>();
  private final List<double[]> bounds = new ArrayList<>();
  private final List<Stage> stages = new ArrayList<>();

  SmallProgram(String name, double optimum, Formula cost, double... start) {
    this.name = name;
    this.optimum = optimum;
    this.cost = cost;
    this.start = start;
  }

  SmallProgram zero(Formula row) {
    return row(row, 0, 0);
  }

  SmallProgram positive(Formula row) {
    return row(row, 0, Double.POSITIVE_INFINITY);
  }

  SmallProgram row(Formula row, double lower, double upper) {
    bounds.add(new double[] {start.length + rows.size(), lower, upper});
    rows.add(row);
    return this;
  }

  /** Bounds the variables from {@code first} to {@code last}. */
  SmallProgram box(int first, int last, double lower, double upper) {
    for (int j = first; j <= last; j++) {
      bounds.add(new double[] {j, lower, upper});
    }
    return this;
  }

  Sqp solver() {
    Sqp sqp = new Sqp(this);
    System.arraycopy(start, 0, sqp.variables()[0], 0, start.length);
    return sqp;
  }

  @Override
  public List<Stage> stages() {
    if (stages.isEmpty()) {
      stages.add(new Stage(0, start.length, rows.size()));
      bounds.forEach(bound -> stages.get(0).bound((int) bound[0], bound[1], bound[2]));
    }
    return stages;
  }

  @Override
  public void evaluate(int stage, double[] z, int mode, Order order, StageModel model) {
    Gradient[] x = new Gradient[z.length];
    for (int j = 0; j < z.length; j++) {
      x[j] = Gradient.variable(z.length, j, z[j]);
    }
    Gradient value = cost.apply(x);
    model.cost = value.getValue();
    System.arraycopy(value.getGradient(), 0, model.gradient, 0, z.length);
    for (int i = 0; i < rows.size(); i++) {
      value = rows.get(i).apply(x);
      model.rows[i] = value.getValue();
      System.arraycopy(value.getGradient(), 0, model.rowJacobian, i * z.length, z.length);
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
