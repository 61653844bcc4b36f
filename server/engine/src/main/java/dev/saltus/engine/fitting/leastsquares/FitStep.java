package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProgram;

/** A change of the unknowns and the nodes. */
final class FitStep {
  final double[] values;
  final double[][] nodes;

  /** By how much it lowers the linearised objective. */
  double predictedDecrease;

  /** Its length, with each variable over its size. */
  double length;

  FitStep(FitProgram program) {
    values = new double[program.unknowns.count()];
    nodes = program.newNodes();
  }
}
