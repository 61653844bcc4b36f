package dev.saltus.sdk;

import dev.saltus.internal.Scenario;
import dev.saltus.v1.LogicConstraint;
import dev.saltus.v1.Problem.TaskCase;
import dev.saltus.v1.SignalBounds;
import java.util.List;
import java.util.Map;

/**
 * The task of finding the best controls. Inputs that have no signal are decided, one value an
 * interval.
 *
 * <pre>{@code
 * OptimalControl fastest =
 *     OptimalControl.on(Grid.freeEndTime(20, 0.1, 30, 5))
 *         .minimizeTerminal("t")
 *         .pathConstraint("v <= 2")
 *         .terminalConstraint("x == 10");
 * }</pre>
 */
public final class OptimalControl extends ScenarioTask<OptimalControl, OptimizationResult> {
  private final dev.saltus.v1.OptimalControl message;

  private OptimalControl(dev.saltus.v1.OptimalControl.Builder message) {
    this.message = message.build();
  }

  /** A problem on this grid, as yet without an objective. */
  public static OptimalControl on(Grid grid) {
    return new OptimalControl(dev.saltus.v1.OptimalControl.newBuilder().setGrid(grid.toProto()));
  }

  /** A problem whose time is divided into phases, as yet without an objective. */
  public static OptimalControl inPhases(Phase... phases) {
    var task = dev.saltus.v1.OptimalControl.newBuilder();
    for (Phase phase : phases) {
      task.addPhases(phase.toProto());
    }
    return new OptimalControl(task);
  }

  /** The task of a problem, such as one read from a file. */
  public static OptimalControl from(Problem<?> problem) {
    return new OptimalControl(problem.holding(TaskCase.OPTIMIZE).getOptimize().toBuilder());
  }

  /** Replaces the grid. */
  public OptimalControl grid(Grid grid) {
    return new OptimalControl(message.toBuilder().setGrid(grid.toProto()));
  }

  /** Sets the objective's term at the end, where {@code t} is the end time. */
  public OptimalControl minimizeTerminal(String expression) {
    var changed = message.toBuilder();
    changed.getMinimizeBuilder().getTerminalBuilder().setExpression(expression);
    return new OptimalControl(changed);
  }

  /** Sets the objective's term that is integrated over time. */
  public OptimalControl minimizeIntegral(String expression) {
    var changed = message.toBuilder();
    changed.getMinimizeBuilder().getIntegralBuilder().setExpression(expression);
    return new OptimalControl(changed);
  }

  /** Sets the objective's term that is summed over the start of each interval. */
  public OptimalControl minimizeSum(String expression) {
    var changed = message.toBuilder();
    changed.getMinimizeBuilder().getSumBuilder().setExpression(expression);
    return new OptimalControl(changed);
  }

  /** Sets the term at the end of an objective where more is better. */
  public OptimalControl maximizeTerminal(String expression) {
    var changed = message.toBuilder();
    changed.getMaximizeBuilder().getTerminalBuilder().setExpression(expression);
    return new OptimalControl(changed);
  }

  /** Sets the term integrated over time of an objective where more is better. */
  public OptimalControl maximizeIntegral(String expression) {
    var changed = message.toBuilder();
    changed.getMaximizeBuilder().getIntegralBuilder().setExpression(expression);
    return new OptimalControl(changed);
  }

  /** Sets the term summed over the intervals of an objective where more is better. */
  public OptimalControl maximizeSum(String expression) {
    var changed = message.toBuilder();
    changed.getMaximizeBuilder().getSumBuilder().setExpression(expression);
    return new OptimalControl(changed);
  }

  /** Adds a relation that must hold at every instant. */
  public OptimalControl pathConstraint(String relation) {
    return pathConstraint(Constraint.of(relation));
  }

  /** Adds a constraint that must hold at every instant. */
  public OptimalControl pathConstraint(Constraint constraint) {
    return new OptimalControl(message.toBuilder().addPathConstraints(constraint.toProto()));
  }

  /** Adds a relation that must hold at the end. */
  public OptimalControl terminalConstraint(String relation) {
    return terminalConstraint(Constraint.of(relation));
  }

  /** Adds a constraint that must hold at the end. */
  public OptimalControl terminalConstraint(Constraint constraint) {
    return new OptimalControl(message.toBuilder().addTerminalConstraints(constraint.toProto()));
  }

  /** Adds a constraint that must hold at one time of a fixed grid, counted from the start. */
  public OptimalControl constraintAt(double time, Constraint constraint) {
    return new OptimalControl(
        message.toBuilder().addPointConstraints(constraint.toProto().toBuilder().setAt(time)));
  }

  /** Adds a constraint that must hold at one node, from 0 at the start to N at the end. */
  public OptimalControl constraintAtNode(int node, Constraint constraint) {
    return new OptimalControl(
        message.toBuilder()
            .addPointConstraints(
                constraint.toProto().toBuilder().setNode(Counts.checked(node, "node"))));
  }

  /** Adds a constraint on the integral of its left side. Its right side is a constant. */
  public OptimalControl integralConstraint(Constraint constraint) {
    return new OptimalControl(message.toBuilder().addIntegralConstraints(constraint.toProto()));
  }

  /** Keeps the plant out of a mode. */
  public OptimalControl avoidMode(String mode) {
    return new OptimalControl(message.toBuilder().addAvoidModes(mode));
  }

  /**
   * Adds a condition on the discrete inputs for every interval, such as {@code not (fill and
   * drain)}.
   */
  public OptimalControl logic(String condition) {
    return new OptimalControl(
        message.toBuilder().addLogic(LogicConstraint.newBuilder().setExpression(condition)));
  }

  /**
   * Fixes the mode of each interval, in place of the events that change it. The grid decides the
   * times.
   */
  public OptimalControl modeSequence(String... modes) {
    return new OptimalControl(
        message.toBuilder().clearModeSequence().addAllModeSequence(List.of(modes)));
  }

  /** Chooses how to search among discrete inputs and starting points. */
  public OptimalControl search(SearchOptions options) {
    return new OptimalControl(message.toBuilder().setSearch(options.toProto()));
  }

  /** Sets how a decided input may move. */
  public OptimalControl control(String input, ControlOptions options) {
    return new OptimalControl(message.toBuilder().putControls(input, options.toProto()));
  }

  /** Starts the search from an earlier answer, which may be on another grid. */
  public OptimalControl warmStart(Result earlier) {
    var changed = message.toBuilder();
    changed
        .getWarmStartBuilder()
        .clear()
        .setControls(earlier.toProto().getControls())
        .setTrajectory(earlier.toProto().getTrajectory())
        .addAllScenarios(earlier.toProto().getScenariosList())
        .putAllParameters(earlier.parameters());
    return new OptimalControl(changed);
  }

  /**
   * Plans for each way in which something can turn out, and holds the constraints in all of them.
   */
  public OptimalControl uncertain(Uncertain uncertain) {
    return new OptimalControl(message.toBuilder().addUncertain(uncertain.toProto()));
  }

  /** Lets the scenarios branch on each of so many intervals, and not only on the first. */
  public OptimalControl robustHorizon(int intervals) {
    return new OptimalControl(
        message.toBuilder().setRobustHorizon(Counts.checked(intervals, "intervals")));
  }

  /** Makes the objective that of the worst scenario, in place of the weighted mean. */
  public OptimalControl worstCase() {
    return new OptimalControl(message.toBuilder().setWorstCase(true));
  }

  /** Adds a parameter to decide too. */
  public OptimalControl unknown(Unknown unknown) {
    return new OptimalControl(message.toBuilder().addUnknowns(unknown.toProto()));
  }

  /**
   * Decides the initial values of states, or of arrays of them, and makes them the final ones too.
   */
  public OptimalControl periodic(String... states) {
    return new OptimalControl(message.toBuilder().addAllPeriodic(List.of(states)));
  }

  /** Keeps a state, an input or a definition at or above a signal. */
  public OptimalControl atLeast(String name, Signal limit) {
    return new OptimalControl(
        message.toBuilder().putBounds(name, boundsOf(name).setMin(limit.toProto()).build()));
  }

  /** Keeps a state, an input or a definition at or below a signal. */
  public OptimalControl atMost(String name, Signal limit) {
    return new OptimalControl(
        message.toBuilder().putBounds(name, boundsOf(name).setMax(limit.toProto()).build()));
  }

  private SignalBounds.Builder boundsOf(String name) {
    return message.getBoundsOrDefault(name, SignalBounds.getDefaultInstance()).toBuilder();
  }

  /** Sets where the search starts for an input or a state. */
  public OptimalControl guess(String name, Signal signal) {
    return new OptimalControl(message.toBuilder().putGuess(name, signal.toProto()));
  }

  /** Tries so many starting points. They are seeded, so the result is repeatable. */
  public OptimalControl starts(int count) {
    return new OptimalControl(message.toBuilder().setStarts(Counts.checked(count, "starts")));
  }

  /** Solves on the exactly discretised affine model taken at these states and inputs. */
  public OptimalControl linearizeAt(Map<String, Double> point) {
    return new OptimalControl(message.toBuilder().clearLinearizeAt().putAllLinearizeAt(point));
  }

  /** Chooses how to solve. The defaults are meant to work. */
  public OptimalControl solver(SolverOptions options) {
    return new OptimalControl(message.toBuilder().setSolver(options.toProto()));
  }

  @Override
  public dev.saltus.v1.OptimalControl toProto() {
    return message;
  }

  @Override
  OptimalControl with(Scenario change) {
    return new OptimalControl(change.mergeInto(toProto().toBuilder()));
  }

  @Override
  void addTo(dev.saltus.v1.Problem.Builder problem) {
    problem.setOptimize(message);
  }

  @Override
  OptimizationResult resultOf(dev.saltus.v1.Result result) {
    return new OptimizationResult(result);
  }
}
