package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.HuberLoss;
import dev.saltus.engine.fitting.problem.SegmentSimulator;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Arrays;

/**
 * One piece, linearised. For a step d of its variables, Gauss and Newton put its loss at {@code
 * loss + 2 gradient·d + d·curvature·d}.
 */
final class PieceModel implements SegmentSimulator.Listener {
  final int size;
  final double[] gradient;

  /** Its upper triangle. */
  final double[][] curvature;

  /** The states at its end, if another piece goes on from there, and their slopes. */
  final double[] end;

  final double[][] endSlopes;
  double loss;

  /** The {@link SegmentSimulator#mode} at its end. */
  int mode;

  private final FitProgram program;
  private final HuberLoss measure;
  private final int piece;

  PieceModel(FitProgram program, int piece) {
    this.program = program;
    this.measure = program.problem.loss;
    this.piece = piece;
    size = program.size(piece);
    gradient = new double[size];
    curvature = new double[size][size];
    end = new double[program.pieces.get(piece).segment().isLast() ? 0 : program.states];
    endSlopes = new double[end.length][size];
  }

  void evaluate(double[] values, double[] node, int handedOn) {
    loss = 0;
    Arrays.fill(gradient, 0);
    for (double[] row : curvature) {
      Arrays.fill(row, 0);
    }
    SegmentSimulator simulator = program.run(piece, values, node, handedOn, true, this);
    mode = simulator.mode();
    boolean finite = Double.isFinite(loss) && Dense.isFinite(gradient);
    for (int i = 0; i < end.length; i++) {
      end[i] = simulator.endState(i);
      for (int j = 0; j < size; j++) {
        endSlopes[i][j] = simulator.endSlope(i, j);
      }
      finite &= Dense.isFinite(endSlopes[i]);
    }
    for (double[] row : curvature) {
      finite &= Dense.isFinite(row);
    }
    if (!finite) {
      throw new NumericalFailure(
          Reason.DOMAIN_ERROR, "The errors, or their slopes by the unknowns, are not finite.");
    }
  }

  @Override
  public void error(double error, double[] slopes) {
    loss += measure.of(error);
    double pull = measure.pull(error);
    double stiffness = measure.stiffness(error);
    for (int i = 0; i < size; i++) {
      gradient[i] += pull * slopes[i];
      double[] row = curvature[i];
      double factor = stiffness * slopes[i];
      for (int j = i; j < size; j++) {
        row[j] += factor * slopes[j];
      }
    }
  }
}
