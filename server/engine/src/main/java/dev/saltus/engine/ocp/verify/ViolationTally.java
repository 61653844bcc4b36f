package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.ocp.problem.Constraint;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Keeps each constraint's worst violation during a replay, and what the soft ones cost. */
final class ViolationTally {
  private final List<Constraint> constraints;
  private final double[] scaled;
  private final double[] amounts;
  private final double[] times;
  private final double[] unpaid;
  private final double[] integrals;
  private final boolean[] noted;

  ViolationTally(List<Constraint> constraints) {
    this.constraints = constraints;
    scaled = new double[constraints.size()];
    amounts = new double[scaled.length];
    times = new double[scaled.length];
    unpaid = new double[scaled.length];
    integrals = new double[scaled.length];
    noted = new boolean[scaled.length];
  }

  /**
   * Takes in one side of a constraint at an instant.
   *
   * @param amount its first term less its second
   * @param charged whether a soft constraint pays for this instant
   */
  void note(int constraint, double time, double amount, double firstTerm, boolean charged) {
    double scale = Math.max(1, Math.max(Math.abs(firstTerm), Math.abs(firstTerm - amount)));
    noted[constraint] = true;
    // The scale grows with a side that runs away, so among real violations the amount decides.
    boolean bothBroken = Math.min(amount / scale, scaled[constraint]) > Violation.TOLERANCE;
    if (bothBroken ? amount > amounts[constraint] : amount / scale > scaled[constraint]) {
      amounts[constraint] = amount;
      times[constraint] = time;
    }
    if (amount / scale > scaled[constraint]) {
      scaled[constraint] = amount / scale;
    }
    if (charged && amount > unpaid[constraint]) {
      unpaid[constraint] = amount;
    }
  }

  boolean isNoted(int constraint) {
    return noted[constraint];
  }

  void accumulate(int constraint, double part) {
    integrals[constraint] += part;
  }

  double integral(int constraint) {
    return integrals[constraint];
  }

  /** The cost of each soft constraint's worst violation since the last charge. */
  double charge() {
    double cost = 0;
    for (int c = 0; c < unpaid.length; c++) {
      cost += constraints.get(c).cost(unpaid[c]);
      unpaid[c] = 0;
    }
    return cost;
  }

  /** One for each name, the worst first. */
  List<Violation> violations() {
    Map<String, Violation> byName = new LinkedHashMap<>();
    for (int c = 0; c < scaled.length; c++) {
      Constraint constraint = constraints.get(c);
      if (scaled[c] > 0) {
        byName.merge(
            constraint.isSoft() + constraint.name(),
            new Violation(constraint.name(), times[c], amounts[c], scaled[c], constraint.isSoft()),
            Violation::or);
      }
    }
    return byName.values().stream()
        .sorted(Comparator.comparingDouble(Violation::scaled).reversed())
        .toList();
  }
}
