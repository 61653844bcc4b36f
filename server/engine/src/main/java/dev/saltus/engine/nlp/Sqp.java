package dev.saltus.engine.nlp;

import dev.saltus.engine.nlp.SqpOptions.Hessian;
import dev.saltus.engine.qp.StagedQp;
import dev.saltus.engine.qp.Subproblem;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Trace.Phase;
import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.StageLayout;
import dev.saltus.engine.staged.StagedProgram;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sequential quadratic programming with elastic bounds, a line search and Levenberg-Marquardt
 * damping. One instance is the workspace for one program and one thread: write a start into {@link
 * #variables}, solve, and read the answer there. A later solve starts from the variables and
 * multipliers that it finds, and sees any change of the program's bounds and data.
 */
public final class Sqp {
  /** Single shooting from a guess that runs away waits until its gaps are below this. */
  private static final double JOINED = 1e-4;

  /** Scales that keep shrinking belong to an optimum at zero. */
  private static final int MOST_RESCALINGS = 12;

  /** Growth by this factor is growth without limit. */
  private static final double RUNAWAY = 1e11;

  /** The most that the {@link DescentBound} of an optimum may be, in tolerances. */
  public static final double MOST_DESCENT = 100;

  /** A point that no step improves may be this many times further from optimal. */
  private static final double LENIENCY = 10;

  private final StagedProgram program;
  private final StageLayout layout;
  private final Scales scales;
  private final StagedQp qp;
  private final Subproblem subproblem;
  private final MeritFunction merit;
  private final LineSearch lineSearch;
  private final DescentBound descentBound;
  private final Plateau plateau = new Plateau();
  private final KktResiduals now;
  private final Damping damping = new Damping();
  private final StallDetector stalls = new StallDetector();
  private final Multipliers multipliers;
  private final double[][] variables;
  private final double[][] best;

  private @Nullable DifferencedHessian curvature;
  private Iterate point;
  private Iterate trial;

  private SqpOptions options = SqpOptions.DEFAULTS;
  private int iterations;
  private int rescalings;
  private boolean exact;
  private boolean rollOut;
  private boolean curvatureIsKnown;

  private double bestObjective;

  private double stepTaken;
  private double descent;
  private boolean endedInStall;
  private boolean restarted;
  private boolean forgotPenalty;

  public Sqp(StagedProgram program) {
    this.program = program;
    layout = new StageLayout(program.stages());
    scales = new Scales(layout);
    qp = new StagedQp(layout, scales);
    subproblem = new Subproblem(layout, scales, qp);
    merit = new MeritFunction(layout, scales, qp);
    lineSearch = new LineSearch(program, layout, scales, qp, subproblem, merit);
    descentBound = new DescentBound(program, layout);
    multipliers = new Multipliers(layout);
    variables = layout.perVariable();
    best = layout.perVariable();
    now = new KktResiduals(layout, scales, qp);
    point = new Iterate(program, layout);
    trial = new Iterate(program, layout);
  }

  /** About how many doubles a solver needs for one stage of this shape. */
  public static double doublesPerStage(int size, int rows) {
    return 9.0 * size * size + 3.0 * rows * size + 60.0 * (size + rows) + 150;
  }

  /** The variables of each stage: the start before a solve, and the iterate during and after it. */
  public double[][] variables() {
    return variables;
  }

  /** Read by a solve to guess which bounds bind, and written by it. */
  public Multipliers multipliers() {
    return multipliers;
  }

  /**
   * Iterates until the options or the budget say to stop. Short of convergence, the variables are
   * the best feasible iterate, or the last if there was none.
   *
   * @throws NumericalFailure if the program is not defined at the start
   */
  public SqpStatus solve(SqpOptions wanted, Budget budget, Consumer<SqpIteration> progress) {
    begin(wanted, budget);
    double firstSize = Math.abs(now.objective) + scales.objective;
    while (true) {
      progress.accept(
          new SqpIteration(iterations, now.objective, now.violation, now.optimality, stepTaken));
      if (now.feasible && now.objective < -RUNAWAY * firstSize) {
        return SqpStatus.UNBOUNDED;
      }
      if (subproblem.hasRaisedPenalty() && now.violation < JOINED && !forgotPenalty) {
        // The multipliers of a search for feasibility would hide the objective.
        forgotPenalty = true;
        forget();
        measure();
      }
      chooseCurvature(budget);
      SqpStatus end = step(budget);
      if (end != null) {
        return finish(end);
      }
      iterations++;
      measure();
    }
  }

  /**
   * One real-time iteration: the whole step, on the program's guess of the curvature if it has one,
   * with no look at where it leads. The objective and violation are then those of the start.
   *
   * @return whether the subproblem was solved; if not, the variables are as they were
   * @throws NumericalFailure if the program is not defined at the start
   */
  public boolean iterateOnce(Budget budget) {
    begin(SqpOptions.DEFAULTS, budget);
    chooseCurvature(budget);
    subproblem.solve(point, damping.value(), budget);
    if (subproblem.isAccurate()) {
      lineSearch.stepBlindly(point, trial);
      StageLayout.copy(trial.z, variables);
      multipliers.copyFrom(qp.multipliers);
      iterations = 1;
    }
    return subproblem.isAccurate();
  }

  /** After convergence: where bounds repeat one another, finds the least multipliers that serve. */
  public void minimizeMultipliers(Budget budget) {
    if (!endedInStall && subproblem.minimizeMultipliers(budget)) {
      multipliers.copyFrom(qp.multipliers);
    }
  }

  public int iterations() {
    return iterations;
  }

  public double objective() {
    return now.objective;
  }

  /** The objective's size, or where that is near zero, a share of how much it can change. */
  public double objectiveSize() {
    return Math.max(Math.abs(now.objective), options.tolerance() * scales.objective);
  }

  /** How much the objective can change where every variable changes by its scale. */
  public double objectiveScale() {
    return scales.objective;
  }

  /** The largest gap or broken bound, over its scale. */
  public double violation() {
    return now.violation;
  }

  /** By how much the last iterate breaks one of a stage's bounds. */
  public double excess(int stage, int index) {
    return point.excess(stage, index);
  }

  public boolean isFeasible() {
    return now.feasible;
  }

  /** Whether the last solve had to raise its penalty on broken bounds, or ended with any broken. */
  public boolean struggledWithBounds() {
    return !now.feasible
        || forgotPenalty
        || subproblem.hasRaisedPenalty()
        || subproblem.penaltyLeft() > 0;
  }

  /** After convergence: the {@link DescentBound} of the answer. */
  public double descent() {
    return descent;
  }

  /** After convergence: whether the answer is only near its tolerances, and no step got nearer. */
  public boolean endedInStall() {
    return endedInStall;
  }

  /** The typical size of a stage's variable or row, as the last solve learnt it. */
  public double scale(int stage, int index) {
    return scales.of[stage][index];
  }

  /** The Riccati factorisations of the last solve: the measure of its linear algebra. */
  int factorizations() {
    return qp.factorizations;
  }

  /** What kept the last line search from going further, if the program was not defined there. */
  public @Nullable NumericalFailure obstacle() {
    return lineSearch.failure();
  }

  private void begin(SqpOptions wanted, Budget budget) {
    options = wanted;
    iterations = 0;
    rescalings = 0;
    restarted = false;
    forgotPenalty = false;
    endedInStall = false;
    descent = Double.NaN;
    qp.factorizations = 0;
    exact = wanted.hessian() == Hessian.EXACT || !program.offersCurvature();
    curvatureIsKnown = false;
    damping.reset(exact && multipliers.areZero());
    bestObjective = Double.POSITIVE_INFINITY;
    stepTaken = 0;
    plateau.reset();
    stalls.reset();
    scales.reset();
    subproblem.reset();
    merit.reset();
    lineSearch.reset();
    qp.multipliers.copyFrom(multipliers);
    long began = System.nanoTime();
    rollOut = wanted.singleShooting() && point.rollOutFrom(variables, order());
    if (!rollOut) {
      point.evaluateAt(variables, order());
    }
    budget.trace().spent(Phase.INTEGRATING, began);
    measure();
  }

  private Order order() {
    return program.offersCurvature() ? Order.CURVATURE : Order.SLOPES;
  }

  private void chooseCurvature(Budget budget) {
    // An exact Hessian costs about one evaluation for each variable of a stage.
    exact |= options.hessian() == Hessian.AUTOMATIC && stalls.slowSteps >= 2 + layout.largest / 8;
    if (!exact) {
      for (int k = 0; k < layout.count; k++) {
        qp.hessians[k] = point.models[k].hessian;
      }
      return;
    }
    if (curvature == null) {
      curvature = new DifferencedHessian(program, layout, scales);
    }
    // The last curvature is good enough to confirm an optimum.
    boolean arrived = now.feasible && now.optimality <= options.tolerance();
    if (!curvatureIsKnown || (!arrived && (stalls.rate > 1e-2 || stepTaken > 1e-2))) {
      long began = System.nanoTime();
      curvature.update(point, multipliers, budget);
      budget.trace().spent(Phase.HESSIANS, began);
      curvatureIsKnown = true;
    }
    System.arraycopy(curvature.hessians, 0, qp.hessians, 0, layout.count);
  }

  /** Moves to a better point, or says why not. */
  private @Nullable SqpStatus step(Budget budget) {
    while (true) {
      subproblem.solve(point, damping.value(), budget);
      if (budget.isSpent()) {
        return SqpStatus.TIME_LIMIT;
      }
      if (iterations == 0
          && subproblem.penaltyLeft() > 0
          && !plateau.isEntered()
          && damping.beWary()) {
        continue;
      }
      merit.adapt();
      double used = qp.damping;
      double predicted = merit.predictedDecrease();
      double noise = lineSearch.noise(point);
      double length = scales.length(qp.step);
      double residual = qp.residual() / now.gradientScale();
      if (isOptimal(residual, predicted, noise)) {
        if (rescalings < MOST_RESCALINGS && scales.areStale(qp.hessians)) {
          rescale();
          continue;
        }

        if (showsNoDescent(1)) {
          return converge();
        }
        if (!restarted) {
          restartOnUsersScales(budget);
          continue;
        }
      }
      if (isBestUnderPenalty(residual, predicted, noise)) {
        if (!options.insists()) {
          return SqpStatus.INFEASIBLE;
        }
        if (!subproblem.seeksOnlyFeasibility()) {
          subproblem.raisePenalty();
          continue;
        }
        if (!plateau.isEntered()) {
          plateau.enter();
          damping.reset(false);
          continue;
        }
        if (!plateau.leadsOn(predicted, noise, length)) {
          return SqpStatus.INFEASIBLE;
        }
      }
      if (iterations >= options.maxIterations()) {
        return SqpStatus.ITERATION_LIMIT;
      }
      rollOut |= options.singleShooting() && now.violation < JOINED;
      double fraction =
          predicted > -noise
              ? lineSearch.search(point, trial, predicted, noise, order(), rollOut, budget)
              : 0;
      if (fraction > 0) {
        stalls.note(
            fraction,
            predicted,
            fraction * length,
            residual,
            now.feasible && fraction * predicted <= noise);
        if (stalls.isStuck()) {
          return stall(residual);
        }
        accept(fraction, predicted, length, used);
        return null;
      }
      if (budget.isSpent()) {
        return SqpStatus.TIME_LIMIT;
      }
      stalls.slowSteps++;
      if (!damping.afterFailure(used, predicted > 0) || length < 1e-12) {
        return stall(residual);
      }
    }
  }

  /** The point is stationary, and the step promises nothing that shows in the objective. */
  private boolean isOptimal(double residual, double predicted, double noise) {
    double tolerance = options.tolerance();
    return now.feasible
        && subproblem.isAccurate()
        && residual <= tolerance
        && Math.abs(predicted)
            <= tolerance * Math.max(1e-4, 10 * tolerance) * objectiveSize() + noise;
  }

  private boolean showsNoDescent(double leniency) {
    double allowed = leniency * MOST_DESCENT * options.tolerance();
    descent = descentBound.at(point, qp.multipliers, allowed, trial);
    return descent <= allowed;
  }

  private void rescale() {
    rescalings++;
    scales.reset();
    bestObjective = Double.POSITIVE_INFINITY;
    measure();
  }

  /** For a point that only the learnt scales make look optimal. */
  private void restartOnUsersScales(Budget budget) {
    restarted = true;
    forget();
    scales.startFrom(descentBound.sizes());
    measure();
    chooseCurvature(budget);
  }

  /** Drops all that was learnt on the way to this point. */
  private void forget() {
    multipliers.clear();
    qp.multipliers.clear();
    subproblem.reset();
    merit.reset();
    stalls.reset();
    damping.reset(false);
    curvatureIsKnown = false;
    scales.reset();
  }

  /** The point breaks its bounds, and the step promises next to nothing beside what that costs. */
  private boolean isBestUnderPenalty(double residual, double predicted, double noise) {
    double left = subproblem.penaltyLeft();
    double share = subproblem.seeksOnlyFeasibility() ? 1e-5 : 1e-2;
    return !now.feasible
        && left > 0
        && residual <= 10 * Math.sqrt(share)
        && Math.abs(predicted) <= share * left + noise;
  }

  private SqpStatus converge() {
    multipliers.copyFrom(qp.multipliers);

    return SqpStatus.CONVERGED;
  }

  /** Rounding error can keep the last digit of the tolerance out of reach. */
  private SqpStatus stall(double residual) {
    double allowed =
        LENIENCY
            * options.tolerance()
            * Math.max(1, 0.1 * Math.abs(now.objective) / now.gradientScale());
    boolean close =
        now.feasible && residual <= allowed && (rescalings > 0 || !scales.areStale(qp.hessians));
    endedInStall = close && showsNoDescent(LENIENCY);
    return endedInStall ? converge() : SqpStatus.STALLED;
  }

  private void accept(double fraction, double predicted, double length, double used) {
    Iterate previous = point;
    point = trial;
    trial = previous;
    multipliers.approach(qp.multipliers, fraction);
    stepTaken = fraction * length;
    if (fraction < 1) {
      damping.afterShortStep(used, fraction, predicted / (qp.unit * length * length));
    } else {
      damping.afterWholeStep(lineSearch.achieved(), stalls.rate < 0.1);
    }
  }

  /** Takes stock of a new point. */
  private void measure() {
    scales.update(point);
    now.measure(point, multipliers, options.tolerance());
    StageLayout.copy(point.z, variables);
    if (now.feasible && now.objective < bestObjective) {
      bestObjective = now.objective;
      StageLayout.copy(point.z, best);
    }
  }

  private SqpStatus finish(SqpStatus status) {
    boolean hadBetter = bestObjective < (now.feasible ? now.objective : Double.POSITIVE_INFINITY);
    if (status != SqpStatus.CONVERGED && hadBetter) {
      StageLayout.copy(best, variables);
      now.objective = bestObjective;
      now.violation = 0;
      now.feasible = true;
      return status == SqpStatus.INFEASIBLE ? SqpStatus.STALLED : status;
    }
    return status;
  }
}
