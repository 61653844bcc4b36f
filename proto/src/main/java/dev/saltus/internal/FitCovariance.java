package dev.saltus.internal;

import dev.saltus.v1.FittedParameters.Parameter;
import dev.saltus.v1.Uncertain;
import java.util.List;
import java.util.Set;

/** What a scenario tree and a simulated plant both read from a fit. */
public final class FitCovariance {
  private FitCovariance() {}

  /** The fit's unknowns that are to be uncertain. */
  public static List<Parameter> chosen(Uncertain uncertain) {
    Set<String> names = Set.copyOf(uncertain.getNamesList());
    return uncertain.getFit().getEstimatesList().stream()
        .filter(one -> names.isEmpty() || names.contains(one.getName()))
        .toList();
  }

  /** A symmetric matrix. Either of two unknowns may give their correlation. */
  public static double[][] correlations(List<Parameter> parameters) {
    double[][] matrix = new double[parameters.size()][parameters.size()];
    for (int i = 0; i < matrix.length; i++) {
      Parameter one = parameters.get(i);
      matrix[i][i] = 1;
      for (int j = 0; j < i; j++) {
        Parameter other = parameters.get(j);
        matrix[i][j] =
            one.getCorrelationsOrDefault(
                other.getName(), other.getCorrelationsOrDefault(one.getName(), 0));
        matrix[j][i] = matrix[i][j];
      }
    }
    return matrix;
  }
}
