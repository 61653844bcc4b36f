package dev.saltus.engine.nlp;

import dev.saltus.engine.qp.Cone;
import dev.saltus.engine.qp.Sides;
import dev.saltus.engine.qp.StagedQp;
import dev.saltus.engine.qp.Subproblem;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Trace.Phase;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StagedProgram;
import dev.saltus.engine.staged.StagedProgram.Order;
import org.jspecify.annotations.Nullable;

/**
 * Finds how much of a step to take. Where the whole step fails, a second-order correction bends it
 * along the constraints, and the search backtracks on that arc. A point where the program is not
 * defined counts as a bad one. A step that the merit blames only for leaving a curved constraint is
 * taken if it lowers the Lagrangian and stays in a funnel of infeasibility, which narrows with each
 * use.
 */
final class LineSearch {
  /** A step must give this share of its promise. One that gives less has often leapt a jump. */
  private static final double SUFFICIENT = 0.1;

  private static final int MOST_BACKTRACKS = 7;

  /** A step that gives this share of its promise needs no second opinion. */
  private static final double AMPLE = 0.3;

  private static final double FUNNEL_SHRINKING = 0.8;

  /** No variable moves by more than this many times its scale in a first trial. */
  private static final double LONGEST_STEP = 1e3;

  private final StagedProgram program;
  private final StageLayout layout;
  private final Scales scales;
  private final StagedQp qp;
  private final Subproblem subproblem;
  private final MeritFunction merit;
  private final double[][] direction;
  private final double[][] bend;
  private final Multipliers multipliers;
  private final double[][] deviations;

  /** By stage: the events up to its end, less those that the point before the step had. */
  private final int[] extraEvents;

  private final double[] weights;
  private @Nullable NumericalFailure failure;
  private boolean expectsFullStep;
  private double achieved;
  private double funnel;

  LineSearch(
      StagedProgram program,
      StageLayout layout,
      Scales scales,
      StagedQp qp,
      Subproblem subproblem,
      MeritFunction merit) {
    this.program = program;
    this.layout = layout;
    this.scales = scales;
    this.qp = qp;
    this.subproblem = subproblem;
    this.merit = merit;
    direction = layout.perVariable();
    bend = layout.perVariable();
    multipliers = new Multipliers(layout);
    deviations = new double[layout.branches()][layout.largest];
    extraEvents = new int[layout.count];
    weights = new double[qp.sides.capacity()];
  }

  void reset() {
    expectsFullStep = true;
    funnel = 1;
    failure = null;
  }

  /** Why a trial point of the last search was not defined, if one was not. */
  @Nullable NumericalFailure failure() {
    return failure;
  }

  /** The share of the decrease that the linearised program promised which the last step gave. */
  double achieved() {
    return achieved;
  }

  /** The error to expect in the merit at a point. */
  double noise(Iterate point) {
    return merit.magnitude(point) * Math.max(1e-15, program.precision() * 1e-2);
  }

  /**
   * Leaves a better point in {@code trial}, evaluated to the given order.
   *
   * @param predicted the decrease of the merit along the whole step, to first order
   * @return the fraction of the step that was taken, or 0 if none was good
   */
  double search(
      Iterate from,
      Iterate trial,
      double predicted,
      double noise,
      Order order,
      boolean rollOut,
      Budget budget) {
    failure = null;
    StageLayout.copy(qp.step, direction);
    StageLayout.clear(bend);
    double start = merit.at(from);
    double length = Math.min(1, LONGEST_STEP / scales.length(direction));
    boolean feedback = rollOut && prepareFeedback();
    boolean corrected = false;
    double curvature = qp.curvature();
    for (int trials = 0; trials <= MOST_BACKTRACKS && !budget.isSpent(); trials++) {
      Order first = trials == 0 && expectsFullStep ? order : Order.VALUES;
      place(from, trial, length);
      boolean defined = evaluate(from, trial, first, rollOut, feedback, budget);
      double decrease = defined ? start - merit.at(trial) : Double.NEGATIVE_INFINITY;
      boolean good = decrease + noise >= SUFFICIENT * length * predicted;
      double share = (decrease + noise) / (length * predicted);
      if (defined && share < AMPLE && curvature > 0 && merit.infeasibility(trial) < funnel) {
        double own = (merit.lagrangian(from) - merit.lagrangian(trial)) / (length * curvature);
        if (own > 0.1) {
          funnel *= good ? 1 : FUNNEL_SHRINKING;
          good = true;
          share = own;
        }
      }
      if (good) {
        if (first == order || evaluate(from, trial, order, rollOut, false, budget)) {
          expectsFullStep = trials == 0;
          achieved = share;
          return length;
        }
        decrease = Double.NEGATIVE_INFINITY;
      } else if (defined && length == 1 && !corrected) {
        corrected = true;
        boolean bent = bendStep(from, trial, budget);
        feedback = rollOut && prepareFeedback();
        if (bent) {
          continue;
        }
      }
      // The least of the parabola through what is known, kept well inside the bracket.
      double least = predicted * length / (2 * (predicted * length - decrease));
      length *= Math.max(0.2, Math.min(0.5, least));
    }
    expectsFullStep = false;
    return 0;
  }

  /** Takes the whole step without evaluating anything. */
  void stepBlindly(Iterate from, Iterate trial) {
    StageLayout.copy(qp.step, direction);
    StageLayout.clear(bend);
    place(from, trial, 1);
  }

  private boolean bendStep(Iterate from, Iterate trial, Budget budget) {
    multipliers.copyFrom(qp.multipliers);
    boolean solved = subproblem.correct(from, trial, budget);
    qp.multipliers.copyFrom(multipliers);
    for (int k = 0; k < layout.count; k++) {
      for (int j = 0; j < bend[k].length; j++) {
        bend[k][j] = qp.step[k][j] - direction[k][j];
      }
    }
    double share = scales.length(bend) / scales.length(direction);
    if (!(solved && share > 1e-9 && share < 2)) {
      StageLayout.clear(bend);
      return false;
    }
    return true;
  }

  /** Gains that leave inputs on their bounds, and hold the other sides only gently. */
  private boolean prepareFeedback() {
    Sides sides = qp.sides;
    sides.readMultipliers(qp.multipliers, qp.unit);
    for (int s = 0; s < sides.count; s++) {
      double multiplier = Math.abs(sides.multiplier[s]);
      weights[s] = multiplier < 1e-9 ? 0 : sides.elastic[s] ? 10 * multiplier : 1e8;
      Cone cone = sides.cone[s];
      if (cone != null) {
        cone.setWeights(10 * multiplier, 10 * multiplier);
      }
    }
    double damping = qp.damping;
    boolean convex = qp.factor(weights);
    while (!convex && qp.damping < 1e6) {
      qp.damping = Math.max(1e-4, 10 * qp.damping);
      convex = qp.factor(weights);
    }
    qp.damping = damping;
    return convex;
  }

  private void place(Iterate from, Iterate trial, double length) {
    for (int k = 0; k < layout.count; k++) {
      for (int j = 0; j < direction[k].length; j++) {
        trial.z[k][j] = from.z[k][j] + length * (direction[k][j] + length * bend[k][j]);
      }
      layout.stages[k].clipInputs(trial.z[k]);
    }
  }

  private boolean evaluate(
      Iterate from, Iterate trial, Order order, boolean rollOut, boolean feedback, Budget budget) {
    long began = System.nanoTime();
    try {
      return layout.sweep(
          program.threads(),
          (branch, k) -> {
            if (k % 16 == 0 && budget.isSpent()) {
              return false;
            }
            // Where an event has passed the node, the states differ by its reset, and have not
            // drifted.
            int extra = k == 0 ? 0 : extraEvents[layout.parents[k]];
            if (feedback && k > 0 && extra == 0) {
              steer(trial, k, deviations[branch]);
            }
            if (rollOut) {
              trial.closeGap(k);
            }
            trial.evaluate(k, order);
            extraEvents[k] = extra + trial.models[k].events - from.models[k].events;
            return true;
          });
    } catch (NumericalFailure undefined) {
      failure = undefined;
      return false;
    } finally {
      budget.trace().spent(Phase.INTEGRATING, began);
    }
  }

  /** Answers a drift from the planned states, so that unstable plants can be rolled out too. */
  private void steer(Iterate trial, int k, double[] deviation) {
    Stage stage = layout.stages[k];
    for (int i = 0; i < stage.states; i++) {
      deviation[i] = trial.gap(k - 1, i);
    }
    qp.feedBack(k, deviation);
    for (int j = stage.states; j < stage.size; j++) {
      trial.z[k][j] += deviation[j];
    }
    stage.clipInputs(trial.z[k]);
  }
}
