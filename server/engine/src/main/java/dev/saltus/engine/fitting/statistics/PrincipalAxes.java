package dev.saltus.engine.fitting.statistics;

import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.Unknowns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * The principal axes of the region of unknowns that fit about equally well: a singular value
 * decomposition of the Jacobian, with columns of length one so that units do not matter.
 */
public final class PrincipalAxes {
  /** The sensitivities are not accurate enough to tell a smaller singular value from zero. */
  private static final double FLAT = 1e-6;

  /** A step of {@code direction} in the unknowns moves the errors by {@code strength}. */
  @SuppressWarnings("ArrayRecordComponent")
  record Axis(double strength, double[] direction) {
    boolean isFlat() {
      return strength < FLAT;
    }

    /** How far an unknown can move along it before the errors move by one. */
    double reach(int unknown) {
      return direction[unknown] / strength;
    }
  }

  private PrincipalAxes() {}

  /** One axis for each unknown that is free to move, or none if a sensitivity is not finite. */
  public static List<Axis> of(FitProgram program, FisherInformation information) {
    Unknowns unknowns = program.unknowns;
    int[] all = IntStream.range(0, unknowns.count()).toArray();
    int[] free = IntStream.of(all).filter(j -> !unknowns.values.get(j).isFixed()).toArray();
    double[][] rows = information.factor.rows;
    if (free.length == 0
        || !Arrays.stream(rows).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
      return List.of();
    }
    RealMatrix factor = new Array2DRowRealMatrix(rows).getSubMatrix(all, free);
    RealMatrix basis = new Array2DRowRealMatrix(information.basis).getSubMatrix(all, free);
    for (int j = 0; j < free.length; j++) {
      double length = factor.getColumnVector(j).getNorm();
      boolean acts = length > FitProblem.NO_EFFECT * program.problem.signal();
      factor.setColumnVector(j, factor.getColumnVector(j).mapMultiply(acts ? 1 / length : 0));
      basis.setColumnVector(j, basis.getColumnVector(j).mapMultiply(acts ? 1 / length : 1));
    }
    SingularValueDecomposition svd = new SingularValueDecomposition(factor);
    RealMatrix directions = basis.multiply(svd.getV());
    double[] strengths = svd.getSingularValues();
    List<Axis> axes = new ArrayList<>();
    for (int k = 0; k < free.length; k++) {
      axes.add(new Axis(strengths[k], directions.getColumn(k)));
    }
    return axes;
  }
}
