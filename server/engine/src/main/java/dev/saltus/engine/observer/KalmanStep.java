package dev.saltus.engine.observer;

import static org.hipparchus.linear.MatrixUtils.createRealMatrix;
import static org.hipparchus.linear.MatrixUtils.createRealVector;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.filtering.kalman.KalmanFilter;
import org.hipparchus.filtering.kalman.Measurement;
import org.hipparchus.filtering.kalman.ProcessEstimate;
import org.hipparchus.filtering.kalman.extended.ExtendedKalmanFilter;
import org.hipparchus.filtering.kalman.extended.NonLinearEvolution;
import org.hipparchus.filtering.kalman.extended.NonLinearProcess;
import org.hipparchus.filtering.kalman.unscented.UnscentedEvolution;
import org.hipparchus.filtering.kalman.unscented.UnscentedKalmanFilter;
import org.hipparchus.filtering.kalman.unscented.UnscentedProcess;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixDecomposer;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.util.MerweUnscentedTransform;
import org.jspecify.annotations.Nullable;

/** One prediction and correction by a filter of Hipparchus, which is made for that alone. */
final class KalmanStep implements Measurement {
  /** The library's own thresholds are absolute, and would refuse measurements in small units. */
  private static final MatrixDecomposer CHOLESKY =
      matrix ->
          new CholeskyDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5), 1, 0)
              .getSolver();

  /** Each measurement less its prediction, over the standard deviation expected of that. */
  final Map<String, Double> innovations = new LinkedHashMap<>();

  private final ProcessModel process;
  private final NoisyPlant model;
  private final FilteredReading from;
  private final FilteredReading to;
  private final int[] present;

  /** The library has no empty vectors, so a reading without values has one that is ignored. */
  private final int rows;

  KalmanStep(ProcessModel process, FilteredReading from, FilteredReading to) {
    this.process = process;
    this.from = from;
    this.to = to;
    model = process.model;
    present = to.present();
    rows = Math.max(1, present.length);
  }

  /** Takes the belief at the earlier reading to the later one, and sets that one's prior. */
  Gaussian extended(Gaussian belief) {
    return run(new ExtendedKalmanFilter<>(CHOLESKY, new Linearized(), estimateOf(belief)));
  }

  /** As {@link #extended}. */
  Gaussian unscented(Gaussian belief) {
    return run(
        new UnscentedKalmanFilter<>(
            CHOLESKY, new Sampled(), estimateOf(belief), new SigmaPoints(model.size)));
  }

  private Gaussian run(KalmanFilter<KalmanStep> filter) {
    try {
      Gaussian corrected = beliefOf(filter.estimationStep(this));
      to.prior = beliefOf(filter.getPredicted());
      to.state = model.projected(corrected.mean);
      return corrected.withMean(to.state);
    } catch (MathRuntimeException singular) {
      throw overflow();
    }
  }

  private ProcessEstimate estimateOf(Gaussian belief) {
    return new ProcessEstimate(
        from.time, createRealVector(belief.mean), createRealMatrix(belief.covariance));
  }

  private static Gaussian beliefOf(ProcessEstimate estimate) {
    Gaussian raw = new Gaussian(estimate.getState().toArray(), estimate.getCovariance().getData());
    Gaussian belief = raw.mended();
    if (!raw.isFinite() || !belief.isFinite()) {
      throw overflow();
    }
    return belief;
  }

  private static NumericalFailure overflow() {
    return new NumericalFailure(
        Reason.SINGULAR, "The estimate or its covariance is too large to compute with.");
  }

  @Override
  public double getTime() {
    return to.time;
  }

  @Override
  public RealVector getValue() {
    return select(to.measured);
  }

  @Override
  public RealMatrix getCovariance() {
    return variances(
        present.length == 0 ? new double[] {1} : select(model.sensorDeviations).toArray());
  }

  private RealVector select(double[] bySensor) {
    double[] selected = new double[rows];
    for (int row = 0; row < present.length; row++) {
      selected[row] = bySensor[present[row]];
    }
    return createRealVector(selected);
  }

  private static RealMatrix variances(double[] deviations) {
    return MatrixUtils.createRealDiagonalMatrix(
        Arrays.stream(deviations).map(d -> d * d).toArray());
  }

  private RealMatrix processNoise() {
    return variances(model.driftsOver(to.time - from.time));
  }

  private @Nullable RealVector innovation(RealVector predicted, RealMatrix covariance) {
    RealVector innovation = getValue().subtract(predicted);
    for (int row = 0; row < present.length; row++) {
      innovations.put(
          model.sensors.get(present[row]),
          innovation.getEntry(row) / Math.sqrt(covariance.getEntry(row, row)));
    }
    return present.length == 0 ? null : innovation;
  }

  /** The plant by its exact derivatives, through any events. */
  private final class Linearized implements NonLinearProcess<KalmanStep> {
    private final double[] expected = new double[model.sensors.size()];

    @Override
    public NonLinearEvolution getEvolution(double time, RealVector state, KalmanStep step) {
      double[] next = new double[model.size];
      double[] transition = new double[model.size * model.size];
      double[] sensitivity = new double[expected.length * model.size];
      to.mode = process.advance(from, to, state.toArray(), from.mode, next, transition);
      process.measure(to, next, to.mode, expected, sensitivity);
      return new NonLinearEvolution(
          to.time,
          createRealVector(next),
          matrix(transition, IntStream.range(0, model.size).toArray(), model.size),
          processNoise(),
          matrix(sensitivity, present, rows));
    }

    private RealMatrix matrix(double[] entries, int[] chosen, int count) {
      double[][] matrix = new double[count][model.size];
      for (int row = 0; row < chosen.length; row++) {
        System.arraycopy(entries, chosen[row] * model.size, matrix[row], 0, model.size);
      }
      return createRealMatrix(matrix);
    }

    @Override
    public @Nullable RealVector getInnovation(
        KalmanStep step, NonLinearEvolution evolution, RealMatrix covariance) {
      return innovation(select(expected), covariance);
    }
  }

  /** The plant at each sigma point. The first is the mean, and decides the mode. */
  private final class Sampled implements UnscentedProcess<KalmanStep> {
    @Override
    public UnscentedEvolution getEvolution(double time, RealVector[] points, KalmanStep step) {
      RealVector[] moved = new RealVector[points.length];
      double[] next = new double[model.size];
      for (int p = points.length - 1; p >= 0; p--) {
        to.mode = process.advance(from, to, points[p].toArray(), from.mode, next, null);
        moved[p] = createRealVector(next);
      }
      return new UnscentedEvolution(to.time, moved);
    }

    @Override
    public RealMatrix getProcessNoiseMatrix(double time, RealVector state, KalmanStep step) {
      return processNoise();
    }

    @Override
    public RealVector[] getPredictedMeasurements(RealVector[] points, KalmanStep step) {
      RealVector[] measured = new RealVector[points.length];
      double[] values = new double[model.sensors.size()];
      for (int p = 0; p < points.length; p++) {
        process.measure(to, points[p].toArray(), to.mode, values, null);
        measured[p] = select(values);
      }
      return measured;
    }

    @Override
    public @Nullable RealVector getInnovation(
        KalmanStep step, RealVector predicted, RealVector state, RealMatrix covariance) {
      return innovation(predicted, covariance);
    }
  }

  /**
   * Van der Merwe's points with alpha 1, beta 2 and kappa 0, for which no weight is negative. The
   * root is our own, so that a variance may be zero or tiny.
   */
  private static final class SigmaPoints extends MerweUnscentedTransform {
    SigmaPoints(int size) {
      super(size, 1, 2, 0);
    }

    /** The filter reads a weight for each point's outer product, the one place to stop it. */
    @Override
    public RealVector getWc() {
      return new ArrayRealVector(super.getWc()) {
        @Override
        public double getEntry(int index) {
          Budget.stopIfInterrupted();
          return super.getEntry(index);
        }
      };
    }

    @Override
    public RealVector[] unscentedTransform(RealVector mean, RealMatrix covariance) {
      int size = mean.getDimension();
      RealMatrix spread =
          createRealMatrix(new Gaussian(mean.toArray(), covariance.getData()).root())
              .scalarMultiply(Math.sqrt(getMultiplicationFactor()));
      RealVector[] points = new RealVector[2 * size + 1];
      points[0] = mean;
      for (int j = 0; j < size; j++) {
        points[1 + j] = mean.add(spread.getColumnVector(j));
        points[1 + size + j] = mean.subtract(spread.getColumnVector(j));
      }
      return points;
    }
  }
}
