package dev.saltus.engine.fitting.statistics;

import dev.saltus.engine.fitting.problem.Unknowns;
import dev.saltus.engine.fitting.statistics.PrincipalAxes.Axis;
import dev.saltus.engine.fitting.statistics.Statistics.Ambiguity;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Finds the combinations of unknowns that the data cannot determine, and puts them into words. */
public final class Identifiability {
  /** Along an axis this weak, unknowns all but stand in for one another. */
  private static final double COLLINEAR = 0.01;

  /** A standard error of this many times an unknown's size says nothing at all. */
  private static final double HUGE = 100;

  private static final double NEGLIGIBLE = 1e-4;
  private static final double ALIKE = 0.02;

  private final Unknowns unknowns;
  private final double[] values;
  private final List<Axis> axes;
  private final List<Ambiguity> found = new ArrayList<>();

  private Identifiability(Unknowns unknowns, double[] values, List<Axis> axes) {
    this.unknowns = unknowns;
    this.values = values;
    this.axes = axes;
  }

  /** With the deviation of the noise, or NaN where it is not known. */
  static List<Ambiguity> find(Unknowns unknowns, double[] values, List<Axis> axes, double noise) {
    Identifiability ambiguities = new Identifiability(unknowns, values, axes);
    ambiguities.addFlat();
    axes.stream()
        .filter(axis -> !axis.isFlat())
        .forEach(axis -> ambiguities.addIfWeak(axis, noise));
    return ambiguities.found;
  }

  /** Directions that change nothing, brought to echelon form so that each names few unknowns. */
  private void addFlat() {
    double[] scales =
        each(
            j ->
                Math.sqrt(
                    axes.stream().mapToDouble(a -> a.direction()[j] * a.direction()[j]).sum()));
    double[] reaches =
        each(
            j ->
                Math.sqrt(
                    axes.stream()
                        .filter(a -> !a.isFlat())
                        .mapToDouble(a -> a.reach(j) * a.reach(j))
                        .sum()));
    List<double[]> rows = new ArrayList<>();
    for (Axis axis : axes) {
      if (axis.isFlat()) {
        // Errors in the sensitivities tilt a flat axis toward the others, by about their reach.
        double tilt = 10 * Math.max(axis.strength(), 1e-8);
        double[] direction = axis.direction();
        double[] row =
            each(j -> Math.abs(direction[j]) > tilt * reaches[j] ? direction[j] / scales[j] : 0);
        rows.add(
            Arrays.stream(row).anyMatch(x -> x != 0)
                ? row
                : each(j -> scales[j] > 0 ? direction[j] / scales[j] : 0));
      }
    }
    for (int k = 0; k < rows.size(); k++) {
      double[] row = rows.get(k);
      int pivot = largest(row);
      for (int other = 0; other < rows.size() && row[pivot] != 0; other++) {
        if (other != k) {
          Dense.addScaled(
              -rows.get(other)[pivot] / row[pivot], row, 0, rows.get(other), row.length);
        }
      }
    }
    for (double[] row : rows) {
      double least = NEGLIGIBLE * Math.abs(row[largest(row)]);
      add(each(j -> Math.abs(row[j]) > least ? row[j] * scales[j] : 0), true);
    }
  }

  /** An axis along which the noise could move unknowns by more than they are. */
  private void addIfWeak(Axis axis, double noise) {
    double[] moves = each(j -> noise * Math.abs(axis.reach(j)) / magnitude(j));
    boolean traded =
        axis.strength() < COLLINEAR && Arrays.stream(moves).filter(move -> move > 1).count() > 1;
    boolean lost =
        IntStream.range(0, moves.length)
            .anyMatch(j -> moves[j] > HUGE && unknowns.values.get(j).guess() != 0);
    if (!traded && !lost) {
      return;
    }
    double[] direction = each(j -> moves[j] > (traded ? 0.5 : HUGE) ? axis.direction()[j] : 0);
    boolean isNews =
        IntStream.range(0, moves.length).anyMatch(j -> direction[j] != 0 && !isNamed(j));
    if (isNews) {
      add(direction, false);
    }
  }

  private double magnitude(int unknown) {
    return Math.max(Math.abs(values[unknown]), Math.abs(unknowns.values.get(unknown).guess()));
  }

  private boolean isNamed(int unknown) {
    return found.stream().anyMatch(ambiguity -> ambiguity.direction().containsKey(name(unknown)));
  }

  private void add(double[] direction, boolean exact) {
    int[] members = IntStream.range(0, direction.length).filter(j -> direction[j] != 0).toArray();
    if (members.length == 0) {
      return;
    }
    double unit = direction[largest(direction)];
    Map<String, Double> proportions = new LinkedHashMap<>();
    Arrays.stream(members).forEach(j -> proportions.put(name(j), direction[j] / unit));
    found.add(new Ambiguity(describe(members, direction, exact), proportions));
  }

  private String describe(int[] members, double[] direction, boolean exact) {
    String names = list(Arrays.stream(members).mapToObj(this::name).toList());
    if (members.length == 1) {
      return "The data cannot determine "
          + names
          + ": near "
          + Words.number(values[members[0]])
          + " it has "
          + (exact ? "no" : "almost no")
          + " effect on what is measured.";
    }
    String unnoticed = exact ? " without changing the fit" : " with almost no change in the fit";
    return "The data cannot tell "
        + names
        + " apart: "
        + motion(members, direction)
        + unnoticed
        + ". Fix one of them.";
  }

  private String motion(int[] members, double[] direction) {
    int first = members[0];
    double[] powers = each(j -> direction[j] / values[j] / (direction[first] / values[first]));
    if (Arrays.stream(members).allMatch(j -> Math.abs(powers[j] - 1) < ALIKE)) {
      return "they can be scaled together";
    }
    if (members.length == 2) {
      double ratio = direction[members[1]] / direction[first];
      double product = Math.abs(powers[members[1]] + 1);
      double sum = Math.abs(Math.abs(ratio) - 1);
      if (Math.min(product, sum) < ALIKE) {
        String sign = product < sum ? " * " : ratio < 0 ? " + " : " - ";
        return "any values with the same "
            + name(first)
            + sign
            + name(members[1])
            + " can be taken";
      }
    }
    if (Arrays.stream(members).allMatch(j -> isSmallPower(powers[j]))) {
      return "they can be multiplied by "
          + list(Arrays.stream(members).mapToObj(j -> power(powers[j])).toList())
          + ", for any s,";
    }
    return "they can move in the proportions "
        + String.join(
            " : ",
            Arrays.stream(members)
                .mapToObj(j -> Words.number(rounded(direction[j] / direction[first])))
                .toList());
  }

  private static boolean isSmallPower(double power) {
    return Math.abs(power) > 0.4
        && Math.abs(power) < 4
        && Math.abs(2 * power - Math.rint(2 * power)) < ALIKE;
  }

  private static String power(double power) {
    double halves = Math.rint(2 * power);
    return halves == 2 ? "s" : halves == -2 ? "1/s" : "s^" + Words.number(halves / 2);
  }

  private static double rounded(double value) {
    double unit = Math.pow(10, Math.floor(Math.log10(Math.abs(value))) - 2);
    return Math.rint(value / unit) * unit;
  }

  public static String list(List<String> items) {
    int last = items.size() - 1;
    return last == 0
        ? items.get(0)
        : String.join(", ", items.subList(0, last)) + " and " + items.get(last);
  }

  private String name(int unknown) {
    return unknowns.values.get(unknown).name();
  }

  private double[] each(IntToDoubleFunction entry) {
    return IntStream.range(0, values.length).mapToDouble(entry).toArray();
  }

  private static int largest(double[] row) {
    int largest = 0;
    for (int j = 1; j < row.length; j++) {
      largest = Math.abs(row[j]) > Math.abs(row[largest]) ? j : largest;
    }
    return largest;
  }
}
