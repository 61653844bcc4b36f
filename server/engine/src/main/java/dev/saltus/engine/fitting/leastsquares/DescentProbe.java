package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.Unknowns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * Looks for descent where the trust region's test of convergence is blind, under single shooting.
 * That test misses an unknown whose guess was far too small, since it measures steps by the guess.
 * It also misses a saddle, since Gauss-Newton has no negative curvature. At a regular minimum
 * neither can be, and this simulates nothing.
 */
final class DescentProbe {
  /** With the Jacobian's columns of length one, a direction with less curvature is flat. */
  private static final double FLAT = 1e-10;

  /** The lengths of the steps along a flat direction, over the unknowns' sizes. */
  private static final double[] REACHES = {0.3, 0.03, 0.003};

  /** Nothing says how large an unknown is that has only ever been zero. */
  private static final double[] REACHES_FROM_ZERO = {1, 3e-2, 30, 1e-3, 1e3, 3e-5, 3e4, 1e-6, 1e6};

  /** More flat directions than this are tried only all together, since each costs simulations. */
  private static final int MOST_DIRECTIONS = 8;

  /** A step that gains this share of its prediction does not owe that to the integrator's error. */
  private static final double AS_PREDICTED = 0.25;

  private static final int MOST_SHORTENINGS = 12;

  private final TrustRegion search;
  private final Unknowns unknowns;
  private final double[] values;
  private final double[] sizes;
  private final double[] gradient;
  private final double[][] curvature;
  private final FitStep step;
  private final double leastGain;

  private DescentProbe(TrustRegion search, double leastGain) {
    this.search = search;
    this.leastGain = leastGain;
    FitPoint point = search.point;
    unknowns = point.program.unknowns;
    values = point.values;
    sizes =
        IntStream.range(0, values.length)
            .mapToDouble(j -> magnitude(j) > 0 ? magnitude(j) : 1)
            .toArray();
    curvature = new double[values.length][values.length];
    gradient = point.addCurvature(1, curvature);
    step = new FitStep(point.program);
  }

  /**
   * Whether it finds a point that is better by more than some amount. That is then the last one
   * tried.
   */
  static boolean findsDescent(TrustRegion search, double leastGain) {
    DescentProbe probe = new DescentProbe(search, leastGain);
    return IntStream.range(0, probe.values.length).anyMatch(probe::descendsAlongUnknown)
        || probe.flatDirections().stream().anyMatch(probe::descendsAlongFlat);
  }

  /** Backtracks from the Newton step in one unknown, which needs no scale. */
  private boolean descendsAlongUnknown(int j) {
    double change =
        unknowns.values.get(j).clamp(values[j] - gradient[j] / curvature[j][j]) - values[j];
    for (int round = 0; round < MOST_SHORTENINGS && Double.isFinite(change); round++) {
      double predicted = -change * (2 * gradient[j] + change * curvature[j][j]);
      if (!(predicted > leastGain)) {
        return false;
      }
      Arrays.fill(step.values, 0);
      Unknowns.Value unknown = unknowns.values.get(j);
      step.values[j] =
          unknown.logarithmic()
              ? unknown.changeTo(unknown.clamp(values[j] + change), values[j])
              : change;
      if (gains(1, Math.max(leastGain, AS_PREDICTED * predicted))) {
        return true;
      }
      change /= 4;
    }
    return false;
  }

  private boolean descendsAlongFlat(double[] direction) {
    System.arraycopy(direction, 0, step.values, 0, direction.length);
    double needed = Math.max(leastGain, search.noise());
    boolean fromZero =
        IntStream.range(0, values.length).anyMatch(j -> direction[j] != 0 && magnitude(j) == 0);
    return Arrays.stream(fromZero ? REACHES_FROM_ZERO : REACHES)
        .flatMap(reach -> DoubleStream.of(reach, -reach))
        .anyMatch(share -> mayGain(share, needed) && gains(share, needed));
  }

  /** A simulation without slopes is several times cheaper, and most of these steps gain nothing. */
  private boolean mayGain(double share, double neededGain) {
    double[] moved = new double[values.length];
    Arrays.setAll(moved, j -> unknowns.values.get(j).move(values[j], share * step.values[j]));
    return search.objective() - search.point.program.objectiveAt(moved) > neededGain;
  }

  private boolean gains(double share, double neededGain) {
    step.length = Math.signum(share) * relativeLength(step.values);
    return search.objective() - search.tryStep(step, share) > neededGain;
  }

  /**
   * The directions that do not move the errors to first order. Their sum and their alternating sum
   * come too, since a product of unknowns at zero moves only when all its factors do.
   */
  private List<double[]> flatDirections() {
    List<double[]> flat = nullSpace();
    List<double[]> directions =
        new ArrayList<>(flat.subList(0, Math.min(flat.size(), MOST_DIRECTIONS)));
    for (int sign = 1; sign >= -1 && flat.size() > 1; sign -= 2) {
      double[] sum = new double[values.length];
      for (int k = 0; k < flat.size(); k++) {
        for (int j = 0; j < sum.length; j++) {
          sum[j] += (k % 2 == 0 ? 1 : sign) * flat.get(k)[j];
        }
      }
      directions.add(sum);
    }
    return directions;
  }

  private List<double[]> nullSpace() {
    List<double[]> flat = new ArrayList<>();
    for (int j = 0; j < values.length; j++) {
      if (!acts(j) && !unknowns.values.get(j).isFixed()) {
        double[] alone = new double[values.length];
        alone[j] = values[j] == unknowns.values.get(j).max() ? -sizes[j] : sizes[j];
        flat.add(alone);
      }
    }
    int[] acting = IntStream.range(0, values.length).filter(j -> acts(j) && !isHeld(j)).toArray();
    if (acting.length < 2) {
      return flat;
    }
    double[] lengths = IntStream.of(acting).mapToDouble(j -> Math.sqrt(curvature[j][j])).toArray();
    double[][] cosines = new double[acting.length][acting.length];
    for (int a = 0; a < acting.length; a++) {
      for (int b = 0; b < acting.length; b++) {
        cosines[a][b] = curvature[acting[a]][acting[b]] / lengths[a] / lengths[b];
      }
    }
    var svd = new SingularValueDecomposition(new Array2DRowRealMatrix(cosines, false));
    double[] curvatures = svd.getSingularValues();
    for (int k = acting.length - 1; k >= 0 && curvatures[k] < FLAT; k--) {
      double[] direction = new double[values.length];
      for (int a = 0; a < acting.length; a++) {
        direction[acting[a]] = svd.getV().getEntry(a, k) / lengths[a];
      }
      double length = relativeLength(direction);
      flat.add(Arrays.stream(direction).map(change -> change / length).toArray());
    }
    return flat;
  }

  private double magnitude(int j) {
    Unknowns.Value unknown = unknowns.values.get(j);
    return unknown.logarithmic()
        ? values[j]
        : Math.max(Math.abs(values[j]), Math.abs(unknown.guess()));
  }

  private boolean acts(int j) {
    double rounding = FitProblem.NO_EFFECT * search.point.program.problem.signal();
    return Math.sqrt(curvature[j][j]) * sizes[j] > rounding;
  }

  private boolean isHeld(int j) {
    Unknowns.Value unknown = unknowns.values.get(j);
    return unknown.isFixed() || values[j] == (gradient[j] > 0 ? unknown.min() : unknown.max());
  }

  private double relativeLength(double[] change) {
    return Math.sqrt(
        IntStream.range(0, change.length)
            .mapToDouble(j -> Math.pow(change[j] / sizes[j], 2))
            .sum());
  }
}
