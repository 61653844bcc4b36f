package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProblem;
import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.Unknowns;
import dev.saltus.engine.run.Budget;
import java.util.Arrays;

/**
 * Finds the damped Gauss-Newton step. The nodes are eliminated one after another, so the cost is
 * linear in the pieces; what is left is a small problem in the unknowns, within their bounds.
 */
final class NormalEquations {
  /** Keeps the step finite along directions too flat to be told from rounding. */
  private static final double RIDGE = 1e-13;

  /** A cautious step leaves this share of the way to a bound, where slopes often vanish. */
  private static final double MARGIN = 0.2;

  /** Within this share of its size from a bound, an unknown may go all the way. */
  private static final double NEAR = 0.01;

  /**
   * One decade. An unknown with little effect would otherwise go as far as the others let the
   * radius grow.
   */
  private static final double LONGEST_LOG_STEP = Math.log(10);

  /** The problem in the unknowns, as the last solve left it. */
  final BoxedQuadratic reduced;

  /** Acts on cautious steps only, so that no verdict rests on it. */
  final SecantCorrection secant;

  private final FitProgram program;
  private final Unknowns unknowns;
  private final AugmentedLagrangian continuity;
  private final double[] sizes;
  private final int states;
  private final Budget budget;

  /** A piece's node, the next one, and the unknowns that it sees; and then the gradient. */
  private final double[][] window;

  private final double[][][] eliminated;
  private final double[] row;

  /** With the unknowns' sizes, which the caller keeps up to date. */
  NormalEquations(
      FitProgram program, AugmentedLagrangian continuity, double[] sizes, Budget budget) {
    this.budget = budget;
    this.program = program;
    this.unknowns = program.unknowns;
    this.continuity = continuity;
    this.sizes = sizes;
    states = program.states;
    row = new double[2 * states + unknowns.seen];
    window = new double[row.length][row.length + 1];
    eliminated = new double[program.pieces.size()][states][row.length + 1];
    secant = new SecantCorrection(unknowns);
    reduced = new BoxedQuadratic(unknowns.count(), budget);
  }

  /** Minimises the linearised objective plus the damping times the step's length squared. */
  void solve(FitPoint point, double damping, boolean cautious, FitStep step) {
    double decrease = eliminateNodes(point, damping);
    if (cautious) {
      secant.addTo(reduced.matrix, point.values);
    }
    double rounding = FitProblem.NO_EFFECT * program.problem.signal();
    for (int j = 0; j < sizes.length; j++) {
      reduced.matrix[j][j] +=
          RIDGE * Math.abs(reduced.matrix[j][j])
              + (damping + rounding * rounding) / (sizes[j] * sizes[j]);
      reduced.lower[j] = room(unknowns.values.get(j).min(), point, j, cautious);
      reduced.upper[j] = room(unknowns.values.get(j).max(), point, j, cautious);
    }
    decrease += reduced.solve(step.values);
    substituteNodes(step);
    step.length = length(step);
    step.predictedDecrease = decrease + damping * step.length * step.length;
  }

  /**
   * On a logarithmic scale, a step that tests convergence is straight in the value or its
   * reciprocal, so that it sees a minimum at zero or at infinity.
   */
  private double room(double bound, FitPoint point, int unknown, boolean cautious) {
    Unknowns.Value own = unknowns.values.get(unknown);
    double value = point.values[unknown];
    double toBound = bound - value;
    if (own.logarithmic() && cautious) {
      return Math.max(
          -LONGEST_LOG_STEP * value,
          Math.min(LONGEST_LOG_STEP * value, own.changeTo(bound, value)));
    } else if (own.logarithmic()) {
      return toBound * Math.min(1, value / bound);
    }
    return cautious && Math.abs(toBound) > NEAR * sizes[unknown] ? (1 - MARGIN) * toBound : toBound;
  }

  private double eliminateNodes(FitPoint point, double damping) {
    Arrays.stream(reduced.matrix).forEach(line -> Arrays.fill(line, 0));
    Arrays.fill(reduced.gradient, 0);
    double decrease = 0;
    for (int k = 0; k < eliminated.length; k++) {
      budget.checkpoint();
      FitProgram.Piece piece = program.pieces.get(k);
      slideWindow(piece.segment().isFirst());
      addLoss(point.models[k]);
      addGapPenalty(point, k);
      for (int i = 0; i < states; i++) {
        window[i][i] += damping * nodeWeight(i);
      }
      decrease += Elimination.eliminate(window, states);
      for (int i = 0; i < states; i++) {
        System.arraycopy(window[i], 0, eliminated[k][i], 0, row.length + 1);
      }
      if (piece.segment().isLast()) {
        addToReduced(piece.experiment());
      }
    }
    return decrease;
  }

  /** The next node becomes the present one. */
  private void slideWindow(boolean afresh) {
    for (int i = 0; i < row.length; i++) {
      if (afresh || (i >= states && i < 2 * states)) {
        Arrays.fill(window[i], 0);
      } else if (i < states) {
        System.arraycopy(window[states + i], states, window[i], 0, states);
        Arrays.fill(window[i], states, 2 * states, 0);
        System.arraycopy(window[states + i], 2 * states, window[i], 2 * states, unknowns.seen + 1);
      }
    }
  }

  /** Where a piece's variable stands in the window. */
  private int place(int variable) {
    return variable < unknowns.seen ? 2 * states + variable : variable - unknowns.seen;
  }

  private void addLoss(PieceModel model) {
    for (int i = 0; i < model.size; i++) {
      window[place(i)][row.length] += model.gradient[i];
      for (int j = i; j < model.size; j++) {
        window[Math.min(place(i), place(j))][Math.max(place(i), place(j))] += model.curvature[i][j];
      }
    }
  }

  private void addGapPenalty(FitPoint point, int piece) {
    PieceModel model = point.models[piece];
    for (int state = 0; state < model.end.length; state++) {
      Arrays.fill(row, 0);
      row[states + state] = -1;
      for (int j = 0; j < model.size; j++) {
        row[place(j)] = model.endSlopes[state][j];
      }
      for (int i = 0; i < row.length; i++) {
        double factor = continuity.weight(state) * row[i];
        for (int j = i; j < row.length && factor != 0; j++) {
          window[i][j] += factor * row[j];
        }
        window[i][row.length] += factor * continuity.shiftedGap(point, piece, state);
      }
    }
  }

  private void addToReduced(int experiment) {
    for (int i = 0; i < unknowns.seen; i++) {
      int index = unknowns.index(experiment, i);
      reduced.gradient[index] += window[place(i)][row.length];
      for (int j = 0; j < unknowns.seen; j++) {
        reduced.matrix[index][unknowns.index(experiment, j)] +=
            window[place(Math.min(i, j))][place(Math.max(i, j))];
      }
    }
  }

  private void substituteNodes(FitStep step) {
    Arrays.fill(row, 0);
    for (int k = eliminated.length - 1; k >= 0 && states > 0; k--) {
      System.arraycopy(row, 0, row, states, states);
      for (int j = 0; j < unknowns.seen; j++) {
        row[place(j)] = step.values[unknowns.index(program.pieces.get(k).experiment(), j)];
      }
      Elimination.substitute(eliminated[k], states, row);
      System.arraycopy(row, 0, step.nodes[k], 0, states);
    }
  }

  private double length(FitStep step) {
    double squares = 0;
    for (int j = 0; j < sizes.length; j++) {
      squares += Math.pow(step.values[j] / sizes[j], 2);
    }
    for (double[] node : step.nodes) {
      for (int i = 0; i < states; i++) {
        squares += nodeWeight(i) * node[i] * node[i];
      }
    }
    return Math.sqrt(squares);
  }

  /** All the nodes of a state together count as one unknown. */
  private double nodeWeight(int state) {
    return 1 / (continuity.sizes[state] * continuity.sizes[state] * eliminated.length);
  }
}
