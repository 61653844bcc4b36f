package dev.saltus.engine.mpc;

import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.PlanOptimizer;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The plan for a sample whose constraints cannot all hold, by lexicographic relaxation. From the
 * highest priority down, a solve finds how little that priority's constraints can be broken, and
 * they are then held to that. A last solve minimises the objective within what is left.
 */
final class LeastViolation {
  /** A violation costs this many times what the objective can change by, so that it comes first. */
  private static final double DOMINANCE = 1e6;

  /**
   * A discrete search prices all priorities at once, each at most this many times the one below.
   */
  private static final double SPACING = 1e3;

  /**
   * The answer.
   *
   * @param ending {@code INFEASIBLE} where constraints gave way and each solve came to its end
   * @param evidence null unless the objective was minimised to the end
   */
  record Relaxed(Plan plan, Reason ending, @Nullable Evidence evidence) {}

  int iterations;

  private final ControllerWorkspace workspace;
  private final PlanOptimizer optimizer;
  private final Effort effort;
  private final Budget budget;
  private final List<Constraint> constraints;

  /** The highest first. */
  private final List<Long> priorities;

  LeastViolation(ControllerWorkspace workspace, Effort effort) {
    this.workspace = workspace;
    this.effort = effort;
    optimizer = workspace.shooting;
    budget = effort.solving();
    constraints = workspace.design.problem().constraints;
    priorities =
        constraints.stream()
            .filter(Constraint::mayGiveWay)
            .map(Constraint::priority)
            .distinct()
            .sorted(Comparator.reverseOrder())
            .toList();
  }

  /**
   * Nothing where the model is not defined, the time runs out, or what may not give way cannot
   * hold.
   */
  Optional<Relaxed> from(SimulatedPlan known) {
    Plan start = known.plan();
    List<RuntimeParameters> before =
        optimizer.chains().stream().map(chain -> chain.runtime.copy()).toList();
    try {
      optimizer.load(start, budget);
      Shooting first = optimizer.chains().get(0);
      Order order = first.program.offersCurvature() ? Order.CURVATURE : Order.SLOPES;
      double[] rates = first.program.concessions.exchangeRates(first.evaluated(order));
      return workspace.mixedInteger == null || chooseValues(workspace.mixedInteger, start, rates)
          ? relax(rates, Math.abs(known.assessment().objective()))
          : Optional.empty();
    } catch (NumericalFailure undefined) {
      return Optional.empty();
    } finally {
      price(priority -> Double.POSITIVE_INFINITY, new double[0]);
      for (int s = 0; s < before.size(); s++) {
        optimizer.chains().get(s).program.concessions.revoke();
        optimizer.chains().get(s).runtime.copyFrom(before.get(s));
      }
    }
  }

  /**
   * Fixes the inputs with values where a search with priced constraints puts them, if it finds any.
   */
  private boolean chooseValues(MixedIntegerSolver solver, Plan start, double[] rates) {
    double spacing =
        Math.min(SPACING, Math.pow(DOMINANCE, 1.0 / Math.max(1, priorities.size() - 1)));
    price(
        priority ->
            SPACING * Math.pow(spacing, priorities.size() - 1 - priorities.indexOf(priority)),
        rates);
    DiscreteOutcome outcome = solver.search(start.withoutStates(), effort);
    iterations += outcome.iterations();
    if (outcome.isFeasible()) {
      optimizer.fixChoices(outcome.plan());
      optimizer.load(outcome.plan(), budget);
    }
    return outcome.isFeasible();
  }

  private Optional<Relaxed> relax(double[] rates, double objectiveSize) {
    Sqp sqp = optimizer.optimizer();
    SqpStatus status = SqpStatus.STALLED;
    boolean gaveWay = false;
    boolean unfinished = false;
    for (long present : priorities) {
      price(
          priority ->
              priority > present ? Double.POSITIVE_INFINITY : priority == present ? DOMINANCE : 1,
          rates);
      status = solve(workspace.options);
      if (status == SqpStatus.TIME_LIMIT
          || status == SqpStatus.UNBOUNDED
          || status == SqpStatus.INFEASIBLE) {
        return Optional.empty();
      }
      unfinished |= status == SqpStatus.ITERATION_LIMIT;
      for (Shooting chain : optimizer.chains()) {
        gaveWay |= chain.program.concessions.grant(present, chain.evaluated(Order.VALUES));
      }
    }
    Plan leastBroken = optimizer.plan();
    Reason ending =
        unfinished ? Reason.ITERATION_LIMIT : gaveWay ? Reason.INFEASIBLE : Reason.STALLED;
    // The priced solve has the objective in it too, and its evidence can show that to be least
    // already.
    if (status == SqpStatus.CONVERGED
        && sqp.descent() * sqp.objectiveSize()
            <= Sqp.MOST_DESCENT * workspace.options.tolerance() * objectiveSize) {
      return Optional.of(new Relaxed(leastBroken, ending, Evidence.of(sqp)));
    }
    price(priority -> Double.POSITIVE_INFINITY, rates);
    // The multipliers of those prices would hide the objective.
    optimizer.chains().forEach(chain -> chain.optimizer().multipliers().clear());
    // What was granted leaves no room to spare, so insisting on it can go on for ever.
    status = solve(workspace.options.withoutInsisting());
    boolean improved = sqp.isFeasible() && status != SqpStatus.UNBOUNDED;
    return Optional.of(
        new Relaxed(
            improved ? optimizer.plan() : leastBroken,
            ending,
            status == SqpStatus.CONVERGED ? Evidence.of(sqp) : null));
  }

  private SqpStatus solve(SqpOptions options) {
    SqpStatus status = optimizer.solve(options, budget, step -> {});
    iterations += optimizer.optimizer().iterations();
    return status;
  }

  /** Prices each constraint that may give way at a multiple of its rate, by its priority. */
  private void price(LongToDoubleFunction multiple, double[] rates) {
    for (int c = 0; c < constraints.size(); c++) {
      double own =
          constraints.get(c).mayGiveWay()
              ? multiple.applyAsDouble(constraints.get(c).priority())
              : Double.POSITIVE_INFINITY;
      workspace.runtime.prices[c] = Double.isFinite(own) ? own * rates[c] : own;
    }
  }
}
