package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * The fitted experiments, cut into pieces that are simulated one by one. A piece's variables are
 * the unknowns that its experiment sees and, unless it is the experiment's first, its node: the
 * states at its start. Under single shooting each experiment is one piece.
 */
public final class FitProgram {
  /** A segment of an experiment, and what simulates it. */
  public record Piece(int experiment, Segment segment, SegmentSimulator simulator) {}

  public final List<Piece> pieces = new ArrayList<>();
  public final FitProblem problem;
  public final Unknowns unknowns;

  /** The length of a node: 0 under single shooting. */
  public final int states;

  private final double[] variables;

  public FitProgram(FitProblem problem, ToIntFunction<Experiment> segments, Budget budget) {
    this.problem = problem;
    this.unknowns = problem.unknowns;
    for (int e = 0; e < problem.fitted.size(); e++) {
      CompiledExperiment compiled = problem.fitted.get(e);
      List<Segment> cut =
          Segment.cut(compiled.experiment, segments.applyAsInt(compiled.experiment));
      SegmentSimulator simulator =
          new SegmentSimulator(compiled, problem.noise, cut.size() > 1, budget);
      for (Segment segment : cut) {
        pieces.add(new Piece(e, segment, simulator));
      }
    }
    states = pieces.size() > problem.fitted.size() ? problem.states() : 0;
    variables = new double[unknowns.seen + states];
    problem.limits.checkDoubles(
        "the segments of the fit", pieces.size() * doublesPerPiece(variables.length));
  }

  /** About how many doubles a search needs for a piece with so many variables. */
  public static double doublesPerPiece(int size) {
    return 10.0 * size * size + 100;
  }

  public boolean isMultiple() {
    return states > 0;
  }

  /** How many variables a piece has. */
  public int size(int piece) {
    return unknowns.seen + (pieces.get(piece).segment.isFirst() ? 0 : states);
  }

  /** Simulates one piece. */
  public SegmentSimulator run(
      int piece,
      double[] values,
      double[] node,
      int mode,
      boolean withSlopes,
      SegmentSimulator.Listener listener) {
    Piece one = pieces.get(piece);
    for (int j = 0; j < unknowns.seen; j++) {
      variables[j] = values[unknowns.index(one.experiment, j)];
    }
    System.arraycopy(node, 0, variables, unknowns.seen, states);
    one.simulator.run(one.segment, variables, mode, withSlopes, listener);
    return one.simulator;
  }

  /** Simulates every piece, and keeps the residuals of each experiment. */
  public List<Residuals> score(double[] values, double[][] nodes, int maxPoints) {
    List<Residuals> allResiduals = new ArrayList<>();
    for (int k = 0; k < pieces.size(); k++) {
      Piece piece = pieces.get(k);
      if (piece.segment.isFirst()) {
        allResiduals.add(
            new Residuals(piece.simulator.compiled.experiment, problem.loss, maxPoints));
      }
      Residuals residuals = allResiduals.get(piece.experiment);
      residuals.mode = run(k, values, nodes[k], residuals.mode, false, residuals).mode();
    }
    return allResiduals;
  }

  /**
   * Under single shooting, the objective without its slopes; infinite where the model cannot be
   * run.
   */
  public double objectiveAt(double[] values) {
    try {
      return score(values, newNodes(), 2).stream()
          .mapToDouble(residuals -> residuals.objective)
          .sum();
    } catch (NumericalFailure undefined) {
      return Double.POSITIVE_INFINITY;
    }
  }

  /** Sets unknown noise levels to those at a point, and gives the greatest relative change. */
  public double matchNoise(double[] values, double[][] nodes) {
    return problem.noise.areUnknown ? problem.noise.match(score(values, nodes, 2)) : 0;
  }

  /** Nodes of zeros, one for each piece. That of an experiment's first piece is not used. */
  public double[][] newNodes() {
    return new double[pieces.size()][states];
  }

  public void setBudget(Budget budget) {
    pieces.forEach(piece -> piece.simulator.setBudget(budget));
  }
}
