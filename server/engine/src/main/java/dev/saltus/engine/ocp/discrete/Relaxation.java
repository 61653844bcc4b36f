package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.discrete.problem.DiscreteInput;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.Domains;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.staged.Multipliers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves a problem with its discrete inputs free within some domains: those of its {@link
 * OuterConvexification} by weights, and the others as any number between their values.
 */
final class Relaxation {
  private static final double[][] NONE = {};

  private final DiscreteRules rules;
  private final Shooting shooting;
  private final @Nullable OuterConvexification convexification;
  private final Sqp sqp;

  Relaxation(
      DiscreteRules rules, Shooting shooting, @Nullable OuterConvexification convexification) {
    this.rules = rules;
    this.shooting = shooting;
    this.convexification = convexification;
    sqp = convexification == null ? shooting.optimizer() : new Sqp(convexification);
  }

  static double[][] copyOf(double[][] arrays) {
    double[][] copy = new double[arrays.length][];
    Arrays.setAll(copy, k -> arrays[k].clone());
    return copy;
  }

  /** A start at the plain program's variables. */
  RelaxedSolution startAt(double[][] variables) {
    RelaxedWeights relaxedWeights = relaxedWeights(variables, null);
    return new RelaxedSolution(
        SqpStatus.STALLED, Double.NaN, false, relaxedWeights, variables, NONE, NONE);
  }

  RelaxedSolution solve(
      Domains domains, RelaxedSolution start, SqpOptions options, Incumbent incumbent) {
    for (int cell = 0; cell < rules.cells(); cell++) {
      DiscreteInput input = rules.inputOf(cell);
      shooting
          .program()
          .stages()
          .get(rules.intervalOf(cell) + 1)
          .bound(
              shooting.column(input.index),
              input.values[domains.first[cell]],
              input.values[domains.last[cell]]);
    }
    if (convexification != null && !convexification.restrict(domains)) {
      return start.unsolved(SqpStatus.INFEASIBLE);
    }
    load(start);
    try {
      SqpStatus status = sqp.solve(incumbent.limited(options), incumbent.budget, iteration -> {});
      // Trial points fail once the time is spent, which is no evidence of infeasibility.
      boolean cutShort = status == SqpStatus.INFEASIBLE && incumbent.budget.isSpent();
      return new RelaxedSolution(
          cutShort ? SqpStatus.TIME_LIMIT : status,
          sqp.objective(),
          sqp.isFeasible(),
          relaxedWeights(sqp.variables(), convexification),
          copyOf(sqp.variables()),
          copyOf(sqp.multipliers().costates),
          copyOf(sqp.multipliers().bounds));
    } catch (NumericalFailure undefined) {
      return start.unsolved(SqpStatus.STALLED);
    } finally {
      incumbent.countIterations(sqp.iterations());
    }
  }

  /** A start may come from a relaxation with other variables, whose bounds then say nothing. */
  private void load(RelaxedSolution start) {
    double[][] z = sqp.variables();
    Multipliers multipliers = sqp.multipliers();
    multipliers.clear();
    for (int k = 0; k < z.length; k++) {
      double[] given = start.variables()[k];
      System.arraycopy(given, 0, z[k], 0, Math.min(given.length, z[k].length));
      if (start.costates().length > 0) {
        System.arraycopy(
            start.costates()[k], 0, multipliers.costates[k], 0, multipliers.costates[k].length);
        if (start.multipliers()[k].length == multipliers.bounds[k].length) {
          System.arraycopy(
              start.multipliers()[k], 0, multipliers.bounds[k], 0, multipliers.bounds[k].length);
        }
      }
    }
    for (int cell = 0; cell < rules.cells(); cell++) {
      z[rules.intervalOf(cell) + 1][shooting.column(rules.inputOf(cell).index)] =
          start.relaxedWeights().mean(cell);
    }
    for (int k = 0; convexification != null && k < rules.intervals(); k++) {
      convexification.weigh(k, start.relaxedWeights(), z[k + 1]);
    }
  }

  private RelaxedWeights relaxedWeights(double[][] z, @Nullable OuterConvexification weighted) {
    double[] means = new double[rules.cells()];
    double[] @Nullable [] mixed = new double[means.length][];
    for (int cell = 0; cell < means.length; cell++) {
      DiscreteInput input = rules.inputOf(cell);
      int interval = rules.intervalOf(cell);
      int i = cell % rules.inputs.size();
      if (weighted != null && weighted.inputs.get(i)) {
        double[] relaxedWeights = weighted.relaxedWeights(interval, i, z[interval + 1]);
        for (int value = 0; value < relaxedWeights.length; value++) {
          means[cell] += relaxedWeights[value] * input.values[value];
        }
        mixed[cell] = relaxedWeights;
      } else {
        means[cell] = z[interval + 1][shooting.column(input.index)];
      }
    }
    return new RelaxedWeights(rules, means, mixed);
  }
}
