package dev.saltus.engine.deadtime;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.DelayForm;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A quantity's recent past as a series of Legendre polynomials, whose coefficients are states. With
 * n terms it is Padé's approximant of degree n - 1 over n.
 */
record LegendreMemory(int size, double length) implements Memory {
  static final int MOST_TERMS = 10;

  /** The fastest rate of decay is below this many times the terms, over the delay. */
  static final double STIFFNESS = 1.7;

  private static final int QUADRATURE_POINTS = 2000;

  @Override
  public Node build(
      Delay delay, List<Node> states, IntFunction<Channel> signals, DelayForm.Parts parts) {
    Graph graph = parts.graph();
    for (int i = 0; i < size; i++) {
      Node sum = graph.multiply(alternating(i), delay.source());
      for (int j = 0; j < size; j++) {
        sum = graph.add(sum, graph.multiply(i < j ? -1 : -alternating(i - j), states.get(j)));
      }
      parts.setLaw(states.get(i), graph.divide(graph.multiply(2 * i + 1, sum), delay.time()));
    }
    return states.stream().reduce(graph::add).orElseThrow();
  }

  private static int alternating(int power) {
    return power % 2 == 0 ? 1 : -1;
  }

  /**
   * By the midpoint rule, since a past may jump. Less its last value, a constant comes out exactly.
   */
  @Override
  public double[] states(double time, Past past) {
    double[] terms = new double[size];
    for (int q = 0; q < QUADRATURE_POINTS; q++) {
      double age = (q + 0.5) / QUADRATURE_POINTS;
      double value = past.valueAt(time - age * length) - past.lastValue();
      double before = 0;
      double legendre = 1;
      for (int i = 0; i < size; i++) {
        terms[i] += (2 * i + 1) * value * legendre / QUADRATURE_POINTS;
        double next = ((2 * i + 1) * (2 * age - 1) * legendre - i * before) / (i + 1);
        before = legendre;
        legendre = next;
      }
    }
    terms[0] += past.lastValue();
    return terms;
  }
}
