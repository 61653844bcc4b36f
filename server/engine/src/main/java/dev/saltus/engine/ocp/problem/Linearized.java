package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linearization.AffinePlant;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Faults;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Moves a problem onto the affine model taken at a point, with path constraints at the nodes. */
public final class Linearized {
  private Linearized() {}

  /** The problem on the affine model, or the same problem after a fault. */
  public static ControlProblem of(
      ControlProblem problem, Map<String, Double> point, List<String> warnings, Faults faults) {
    Plant plant = problem.plant();
    ControlSpec spec = problem.spec();
    if (!spec.avoidedModes().isEmpty()) {
      faults.add(
          plant.scenario().path() + ".avoid_modes",
          "the affine model of 'linearize_at' stays in one mode");
    }
    List<String> unknowns = spec.unknowns().stream().map(ControlSpec.Unknown::name).toList();
    AffinePlant affine =
        AffinePlant.at(plant.model(), plant.scenario(), point, unknowns, problem.compiler, faults);
    if (affine == null || !faults.isEmpty()) {
      return problem;
    }
    warnings.addAll(affine.warnings());
    ModelSpec model =
        isOneMap(problem) ? affine.discrete(problem.grid().length(0)) : affine.continuous();
    IntegratorSpec exact = IntegratorSpec.DEFAULT.withRelativeTolerance(1e-11);
    return new ControlProblem(
        model, plant.scenario(), spec.withNodesOnly(), exact, problem.compiler, faults);
  }

  /** Whether one matrix carries the state over every interval, and nothing looks inside one. */
  private static boolean isOneMap(ControlProblem problem) {
    Grid grid = problem.grid();
    ControlSpec spec = problem.spec();
    String written = spec.objective() + " " + spec.constraints() + " " + spec.grid().phases();
    return grid.kind() == Grid.Kind.FIXED
        && IntStream.range(0, grid.intervals())
            .allMatch(k -> Math.abs(grid.length(k) - grid.length(0)) < 1e-10 * grid.length(0))
        && problem.plant().inputs().stream()
            .allMatch(
                input ->
                    input.valueSlot() >= 0
                        && !input.isRamp()
                        && !(input.signal() instanceof Signal.Samples))
        && problem.integralCost.is(0)
        && !written.contains("der")
        && problem.plant().model().definitions().stream()
            .noneMatch(d -> d.expression().contains("der("))
        && problem.constraints.stream()
            .noneMatch(c -> c.place() == Place.INSIDE || c.place() == Place.INTEGRAL);
  }
}
