package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.transcription.Formulation;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.Faults;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * How a {@link Planner} works.
 *
 * @param maxIterations over all its solves together
 * @param continuation the steepnesses to pass through first; empty to leave that to the planner
 * @param penalty null to hold path constraints exactly
 */
public record Settings(
    Method method,
    double tolerance,
    OptionalInt maxIterations,
    SqpOptions.Hessian hessian,
    boolean adjoints,
    List<Double> continuation,
    @Nullable Penalty penalty) {

  public static final Settings DEFAULTS =
      new Settings(
          Method.AUTOMATIC,
          SqpOptions.DEFAULTS.tolerance(),
          OptionalInt.empty(),
          SqpOptions.Hessian.AUTOMATIC,
          false,
          List.of(),
          null);

  /** How the dynamics enter the program. */
  public enum Method {
    AUTOMATIC,
    SINGLE_SHOOTING,
    MULTIPLE_SHOOTING
  }

  /** The numbers of Wang and Gatzke's Algorithm 1. */
  public record Penalty(double tolerance, double rho, OptionalDouble epsilon, double growth) {
    public static final Penalty DEFAULTS = new Penalty(2e-4, 1, OptionalDouble.empty(), 10);
  }

  /**
   * Notes the methods that cannot serve a problem.
   *
   * @param field the path of the options
   */
  public void check(ControlProblem problem, String field, Faults faults) {
    boolean discreteInputs =
        problem.controls().stream().anyMatch(control -> !control.values().isEmpty());
    if (penalty != null
        && (discreteInputs || problem.constraints.stream().noneMatch(Formulation::isPenalized))) {
      faults.add(
          field + ".smoothed_penalty",
          discreteInputs
              ? "cannot decide an input with 'values'"
              : "there is no path constraint or state bound to hold");
    }
    if (adjoints
        && (penalty != null
            || method == Method.MULTIPLE_SHOOTING
            || hessian == SqpOptions.Hessian.OFFERED)) {
      faults.add(
          field + ".gradients",
          "adjoints do not go with 'smoothed_penalty', multiple shooting or a Gauss-Newton Hessian");
    }
    if (adjoints
        && (discreteInputs
            || problem.controls().stream().anyMatch(control -> control.remembers)
            || problem.constraints.stream().anyMatch(c -> c.place() != Constraint.Place.TERMINAL)
            || problem.canStop()
            || !problem.grid().phases().isEmpty())) {
      faults.add(
          field + ".gradients",
          "adjoints serve only held inputs with bounds and terminal constraints: no other constraints, state bounds, moves, 'values', phases or events that stop the run");
    }
  }

  public Settings withMaxIterations(int most) {
    return new Settings(
        method, tolerance, OptionalInt.of(most), hessian, adjoints, continuation, penalty);
  }

  /** Whether they ask for a method in place of the solver's own choices. */
  public boolean namesAMethod() {
    return penalty != null || adjoints || !continuation.isEmpty();
  }

  /** The optimiser's options for one solve of a problem. */
  public SqpOptions optionsFor(ControlProblem problem) {
    SqpOptions options = Shooting.defaults(problem).withTolerance(tolerance).withHessian(hessian);
    return options
        .withMaxIterations(maxIterations.orElse(options.maxIterations()))
        .withSingleShooting(
            method == Method.AUTOMATIC
                ? options.singleShooting() || penalty != null
                : method == Method.SINGLE_SHOOTING);
  }
}
