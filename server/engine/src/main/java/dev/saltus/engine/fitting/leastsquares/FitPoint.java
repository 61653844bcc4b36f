package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.Unknowns;
import java.util.Arrays;

/** Values for the unknowns and the nodes, and each piece linearised there. */
final class FitPoint {
  final FitProgram program;
  final double[] values;
  final double[][] nodes;
  final PieceModel[] models;

  /** The sum of the pieces' losses. */
  double loss;

  FitPoint(FitProgram program) {
    this.program = program;
    values = new double[program.unknowns.count()];
    nodes = program.newNodes();
    models = new PieceModel[nodes.length];
    Arrays.setAll(models, piece -> new PieceModel(program, piece));
  }

  void evaluate() {
    loss = 0;
    for (int k = 0; k < models.length; k++) {
      models[k].evaluate(values, nodes[k], k == 0 ? 0 : models[k - 1].mode);
      loss += models[k].loss;
    }
  }

  /** Goes to a share of a step from another point. */
  void moveTo(FitPoint from, FitStep step, double share) {
    for (int j = 0; j < values.length; j++) {
      values[j] = program.unknowns.values.get(j).move(from.values[j], share * step.values[j]);
    }
    for (int k = 0; k < nodes.length; k++) {
      for (int i = 0; i < program.states; i++) {
        nodes[k][i] = from.nodes[k][i] + share * step.nodes[k][i];
      }
    }
  }

  /** How far a piece's end is from the node after it. */
  double gap(int piece, int state) {
    return models[piece].end[state] - nodes[piece + 1][state];
  }

  /**
   * Adds a multiple of the curvature in the unknowns, and gives the gradient, with the nodes held.
   */
  double[] addCurvature(double factor, double[][] matrix) {
    Unknowns unknowns = program.unknowns;
    double[] gradient = new double[values.length];
    for (int k = 0; k < models.length; k++) {
      int experiment = program.pieces.get(k).experiment();
      for (int i = 0; i < unknowns.seen; i++) {
        gradient[unknowns.index(experiment, i)] += models[k].gradient[i];
        for (int j = 0; j < unknowns.seen; j++) {
          matrix[unknowns.index(experiment, i)][unknowns.index(experiment, j)] +=
              factor * models[k].curvature[Math.min(i, j)][Math.max(i, j)];
        }
      }
    }
    return gradient;
  }
}
