package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How a relaxed plan divides each cell among its values. */
final class RelaxedWeights {
  /** A share that is nearer to 1 than this is the whole. */
  private static final double WHOLE = 1 - 1e-6;

  private final DiscreteRules rules;
  private final double[] means;
  private final double[] @Nullable [] mixed;

  /**
   * Takes over its arrays.
   *
   * @param mixed by cell, the share of each value; null where the two around the mean have it all
   */
  RelaxedWeights(DiscreteRules rules, double[] means, double[] @Nullable [] mixed) {
    this.rules = rules;
    this.means = means;
    this.mixed = mixed;
  }

  double mean(int cell) {
    return means[cell];
  }

  boolean isMixed(int cell) {
    return mixed[cell] != null;
  }

  double of(int cell, int value) {
    double[] relaxedWeights = mixed[cell];
    return relaxedWeights != null
        ? relaxedWeights[value]
        : rules.inputOf(cell).share(value, means[cell]);
  }

  int heaviest(int cell) {
    int best = rules.inputOf(cell).nearest(means[cell]);
    for (int value = 0; isMixed(cell) && value < rules.inputOf(cell).values.length; value++) {
      best = of(cell, value) > of(cell, best) ? value : best;
    }
    return best;
  }

  boolean isWhole(int cell) {
    return of(cell, heaviest(cell)) >= WHOLE;
  }

  /** The heaviest value of each cell. */
  int[] rounded() {
    return IntStream.range(0, means.length).map(this::heaviest).toArray();
  }
}
