package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.FitProgram.Piece;
import dev.saltus.engine.fitting.problem.Segment;
import dev.saltus.engine.fitting.problem.SegmentSimulator;
import dev.saltus.engine.run.NumericalFailure;

/**
 * Guesses the nodes of multiple shooting, so that they follow the data however wrong the unknowns
 * are. Each starts where the last piece ended, takes the states that were measured, and is then
 * fitted to its own rows.
 */
final class NodeGuesses {
  private static final int STEPS = 3;

  /** Holds back the states that a piece's rows say little about. */
  private static final double DAMPING = 1e-3;

  private final FitPoint point;
  private final int first;
  private final int states;
  private final double[] sizes;

  private NodeGuesses(FitPoint point) {
    this.point = point;
    this.first = point.program.unknowns.seen;
    this.states = point.program.states;
    this.sizes = new double[states];
  }

  /** Writes the nodes of a point that holds the unknowns. */
  static void fill(FitPoint point) {
    FitProgram program = point.program;
    NodeGuesses guesses = new NodeGuesses(point);
    int mode = 0;
    for (int k = 0; k < program.pieces.size(); k++) {
      Piece piece = program.pieces.get(k);
      if (!piece.segment().isFirst()) {
        guesses.takeMeasured(piece, point.nodes[k]);
        guesses.fitToRows(point.models[k], point.nodes[k], mode);
      }
      if (!piece.segment().isLast()) {
        SegmentSimulator simulator =
            program.run(k, point.values, point.nodes[k], mode, false, SegmentSimulator.IGNORING);
        mode = simulator.mode();
        for (int i = 0; i < program.states; i++) {
          point.nodes[k + 1][i] = simulator.endState(i);
        }
      }
    }
  }

  private void takeMeasured(Piece piece, double[] node) {
    Segment segment = piece.segment();
    for (int i = 0; i < states; i++) {
      double measured =
          piece.simulator().compiled.experiment.measuredState(i, segment.firstRow(), segment.end());
      node[i] = Double.isNaN(measured) ? node[i] : measured;
      sizes[i] = Math.max(sizes[i], Math.abs(node[i]));
    }
  }

  private void fitToRows(PieceModel model, double[] node, int mode) {
    try {
      model.evaluate(point.values, node, mode);
      for (int step = 0; step < STEPS; step++) {
        double loss = model.loss;
        double[] moved = gaussNewtonStep(model, node);
        model.evaluate(point.values, moved, mode);
        if (!(model.loss < loss)) {
          return;
        }
        System.arraycopy(moved, 0, node, 0, states);
      }
    } catch (NumericalFailure undefined) {
      undefined.rethrowIfOutOfTime();
    }
  }

  private double[] gaussNewtonStep(PieceModel model, double[] node) {
    double[][] rows = new double[states][states + 1];
    double sharpest = 0;
    for (int i = 0; i < states; i++) {
      System.arraycopy(model.curvature[first + i], first, rows[i], 0, states);
      rows[i][states] = model.gradient[first + i];
      sharpest = Math.max(sharpest, rows[i][i] * size(i) * size(i));
    }
    for (int i = 0; i < states; i++) {
      rows[i][i] += DAMPING * sharpest / (size(i) * size(i));
    }
    double[] moved = new double[states];
    Elimination.eliminate(rows, states);
    Elimination.substitute(rows, states, moved);
    for (int i = 0; i < states; i++) {
      moved[i] += node[i];
    }
    return moved;
  }

  private double size(int state) {
    return sizes[state] > 0 ? sizes[state] : 1;
  }
}
