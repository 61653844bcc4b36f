package dev.saltus.sdk.mpc;

import dev.saltus.internal.FitCovariance;
import dev.saltus.v1.FittedParameters.Parameter;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.PlantOptions;
import dev.saltus.v1.Uncertain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** The plant of one run of a study: one outcome of each thing that is uncertain. */
final class Draw {
  /** Each has a single outcome. */
  final List<Uncertain> outcomes = new ArrayList<>();

  /** For the report, by name. */
  final Map<String, Double> numbers = new LinkedHashMap<>();

  private final SplittableRandom random;
  private final boolean listedOnly;

  /** Draws for a task that the server has checked. */
  Draw(OptimalControl task, int seed) {
    PlantOptions plant = task.getLoop().getPlant();
    random = new SplittableRandom(seed);
    listedOnly = plant.getListedOnly();
    for (Uncertain one :
        plant.getUncertainCount() > 0 ? plant.getUncertainList() : task.getUncertainList()) {
      Uncertain.Builder outcome = Uncertain.newBuilder().setName(one.getName());
      if (one.hasFit()) {
        drawFitted(FitCovariance.chosen(one));
      } else if (one.getSignalsCount() > 0) {
        int place = pick(one.getSignalsCount(), one.getWeightsList());
        numbers.put(one.getName(), (double) place);
        outcomes.add(outcome.addSignals(one.getSignals(place)).build());
      } else if (one.getOffsetsCount() > 0) {
        outcomes.add(outcome.addOffsets(number(one, one.getOffsetsList())).build());
      } else if (one.getFactorsCount() > 0) {
        outcomes.add(outcome.addFactors(number(one, one.getFactorsList())).build());
      } else {
        outcomes.add(outcome.addValues(number(one, one.getValuesList())).build());
      }
    }
  }

  private double number(Uncertain uncertain, List<Double> listed) {
    double least = Collections.min(listed);
    double drawn =
        listedOnly
            ? listed.get(pick(listed.size(), uncertain.getWeightsList()))
            : least + random.nextDouble() * (Collections.max(listed) - least);
    numbers.put(uncertain.getName(), drawn);
    return drawn;
  }

  private int pick(int count, List<Double> weights) {
    if (weights.isEmpty()) {
      return random.nextInt(count);
    }
    double left = random.nextDouble() * weights.stream().mapToDouble(Double::doubleValue).sum();
    int place = 0;
    while (place + 1 < count && left >= weights.get(place)) {
      left -= weights.get(place++);
    }
    return place;
  }

  /**
   * Independent normal numbers, mixed by the Cholesky factor of the correlations, a row at a time.
   */
  private void drawFitted(List<Parameter> parameters) {
    double[][] factor = FitCovariance.correlations(parameters);
    double[] normal = new double[factor.length];
    for (int i = 0; i < factor.length; i++) {
      normal[i] = random.nextGaussian();
      double mixed = 0;
      for (int j = 0; j <= i; j++) {
        double rest = factor[i][j];
        for (int p = 0; p < j; p++) {
          rest -= factor[i][p] * factor[j][p];
        }
        // An unknown that the earlier ones determine has no spread of its own.
        factor[i][j] =
            j == i ? Math.sqrt(Math.max(0, rest)) : factor[j][j] > 1e-7 ? rest / factor[j][j] : 0;
        mixed += factor[i][j] * normal[j];
      }
      Parameter parameter = parameters.get(i);
      double value = parameter.getValue() + parameter.getStandardError() * mixed;
      numbers.put(parameter.getName(), value);
      outcomes.add(Uncertain.newBuilder().setName(parameter.getName()).addValues(value).build());
    }
  }
}
