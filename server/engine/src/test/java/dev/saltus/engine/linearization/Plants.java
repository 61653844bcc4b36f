package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.simulation.SimulationSpec;
import dev.saltus.engine.simulation.Simulator;
import java.util.Map;

/** Small models for the tests of this package. */
public final class Plants {
  public static final FunctionCompiler COMPILER = FunctionCompiler.standalone();
  public static final double INFINITY = Double.POSITIVE_INFINITY;

  private Plants() {}

  /** From each state's name, initial value and derivative. */
  public static ModelSpec.Builder states(String... triples) {
    ModelSpec.Builder model = ModelSpec.builder();
    for (int i = 0; i < triples.length; i += 3) {
      model.state(triples[i], triples[i + 1], triples[i + 2]);
    }
    return model;
  }

  public static ModelSpec.Builder map(String initial, String next) {
    return ModelSpec.builder()
        .add(
            new ModelSpec.State(
                "x", "", initial, "", next, ModelSpec.Type.REAL, -INFINITY, INFINITY));
  }

  /** x' = u - z, where z^3 + z = x. */
  public static ModelSpec.Builder implicit() {
    return states("x", "2", "u - z")
        .input("u")
        .add(new ModelSpec.Algebraic("z", "", "z^3 + z == x", ""));
  }

  /** A tank that also spills above a level of 1. */
  public static ModelSpec.Builder weir() {
    return states("h", "0.25", "")
        .input("q", 0, 10)
        .add(new ModelSpec.Mode("low", Map.of("h", "q - sqrt(h)"), Map.of()))
        .add(new ModelSpec.Mode("high", Map.of("h", "q - sqrt(h) - 2*(h - 1)"), Map.of()))
        .add(new ModelSpec.Event("", "h > 1", "low", "high", Map.of(), false))
        .add(new ModelSpec.Event("", "h < 1", "high", "low", Map.of(), false));
  }

  public static Plant plant(ModelSpec model, Map<String, String> signals, Faults faults) {
    ScenarioSpec.Builder scenario = ScenarioSpec.builder("task");
    signals.forEach((name, text) -> scenario.input(name, new Signal.Formula(text)));
    return new Plant(model, scenario.build(), COMPILER.limits(), faults);
  }

  public static Simulator.Outcome simulate(
      ModelSpec model, Map<String, String> signals, double end, String... targets) {
    Faults faults = new Faults();
    return new Simulator(
            plant(model, signals, faults),
            IntegratorSpec.DEFAULT,
            SimulationSpec.until(end, targets),
            COMPILER,
            faults)
        .run(Budget.unlimited(), null);
  }
}
