package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.hybrid.field.VectorField;
import java.util.Arrays;

/** Reads an {@link Indicator} wherever a flow stands or peeks. */
public final class IndicatorReader {
  private final Flow flow;
  private final VectorField field;
  private final EvaluationPoint point;
  private final Evaluation slopes;
  private final double[] gradient;
  private final double[] rates;
  private final double[] home;

  public IndicatorReader(Flow flow) {
    this.flow = flow;
    field = flow.field;
    point = flow.point;
    slopes = Evaluation.dense(1, point.width);
    gradient = new double[point.width];
    rates = new double[point.states];
    home = new double[1 + point.states];
  }

  public double value(Indicator indicator) {
    int k = indicator.surface();
    return switch (indicator.kind()) {
      case DISTANCE -> field.surfaces.distances.evaluate(false).data[k];
      case VELOCITY -> {
        System.arraycopy(field.require(false).data, 0, rates, 0, rates.length);
        yield field.surfaces.velocity(field.surfaces.distances.evaluate(true), k, rates);
      }
      case WEIGHT -> {
        field.require(false);
        yield field.sliding.weight(field.slides.indexOf(k));
      }
      case TIME -> point.time();
    };
  }

  /** Writes one entry for each direction. They include the motion of the present time. */
  public void tangents(Indicator indicator, double[] into, int offset) {
    int k = indicator.surface();
    Arrays.fill(slopes.data, 0);
    switch (indicator.kind()) {
      case DISTANCE -> field.surfaces.distances.evaluate(true).copyRow(k, slopes.data, 1);
      case VELOCITY -> differentiateVelocity(k);
      case WEIGHT -> {
        field.require(true);
        field.sliding.weightSlopes(k, slopes.data, 1);
      }
      case TIME -> slopes.data[1] = 1;
    }
    flow.tangents.pushRow(slopes, 0, flow.visible(), true, into, offset);
  }

  /** The surface's curvature shows as its gradient's rate of change along the motion. */
  private void differentiateVelocity(int k) {
    field.surfaces.distances.evaluate(true).copyRow(k, gradient, 0);
    Evaluation laws = field.require(true);
    for (int i = 0; i < rates.length; i++) {
      laws.addRow(i, gradient[1 + i], slopes.data, 1);
      rates[i] = laws.data[i];
    }
    point.save(home);
    double step = field.sliding.differenceStep(rates);
    for (int sign = -1; sign <= 1; sign += 2) {
      for (int c = 0; c < home.length; c++) {
        point.setCoordinate(c, home[c] + sign * step * (c == 0 ? 1 : rates[c - 1]));
      }
      Evaluation geometry = field.surfaces.distances.evaluate(true);
      Sparsity pattern = geometry.pattern;
      for (int e = pattern.start(k); e < pattern.start(k + 1); e++) {
        int column = pattern.column(e);
        slopes.data[1 + column] += sign * (geometry.entry(e) - gradient[column]) / (2 * step);
      }
    }
    point.restore(home);
  }
}
