package dev.saltus.engine.simulation;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.language.TableSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A model and a scenario under test, written briefly. */
final class Trial {
  static final FunctionCompiler COMPILER = FunctionCompiler.standalone();

  final ModelSpec.Builder model;
  final ScenarioSpec.Builder scenario = ScenarioSpec.builder("simulate");
  IntegratorSpec integrator = IntegratorSpec.DEFAULT;

  /**
   * Each line is {@code p = 1}, {@code x(initial)' = rate}, {@code x(initial)+ = next} or {@code d
   * := formula}.
   */
  Trial(String... lines) {
    this(ModelSpec.builder().build());
    for (String line : lines) {
      String[] parts = line.split(" :?= ", 2);
      if (line.contains(" := ")) {
        model.definition(parts[0], parts[1]);
      } else if (parts[0].contains("(")) {
        String name = parts[0].substring(0, parts[0].indexOf('('));
        String initial = parts[0].substring(name.length() + 1, parts[0].length() - 2);
        boolean next = parts[0].endsWith("+");
        model.add(
            new ModelSpec.State(
                name,
                "",
                initial,
                next ? "" : parts[1],
                next ? parts[1] : "",
                ModelSpec.Type.REAL,
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY));
      } else {
        model.parameter(parts[0], Double.parseDouble(parts[1]));
      }
    }
  }

  Trial(ModelSpec flat) {
    model = flat.toBuilder();
  }

  private static Map<String, String> pairs(String... entries) {
    Map<String, String> map = new HashMap<>();
    for (int i = 0; i < entries.length; i += 2) {
      map.put(entries[i], entries[i + 1]);
    }
    return map;
  }

  Trial when(String condition, String... resets) {
    return change("", "", condition, resets);
  }

  Trial change(String from, String to, String condition, String... resets) {
    model.add(new ModelSpec.Event("", condition, from, to, pairs(resets), false));
    return this;
  }

  Trial timed(List<String> at, String every, String condition, String... resets) {
    ModelSpec.Timing timing = new ModelSpec.Timing(at, every);
    model.add(
        new ModelSpec.Event("", condition, "", "", pairs(resets), false, timing, Origin.NONE));
    return this;
  }

  Trial table(
      String name, TableSpec.Interpolation between, double[] x, double[] y, double[] values) {
    model.add(
        new TableSpec(
            name,
            boxed(x),
            boxed(y),
            boxed(values),
            between,
            TableSpec.Extrapolation.HOLD,
            Origin.NONE));
    return this;
  }

  private static List<Double> boxed(double[] numbers) {
    return Arrays.stream(numbers).boxed().toList();
  }

  Trial stopWhen(String condition) {
    model.add(new ModelSpec.Event("", condition, "", "", Map.of(), true));
    return this;
  }

  Trial mode(String name, String... derivatives) {
    model.add(new ModelSpec.Mode(name, pairs(derivatives), Map.of()));
    return this;
  }

  Trial algebraic(String name, String equation, String guess) {
    model.add(new ModelSpec.Algebraic(name, "", equation, guess));
    return this;
  }

  Trial input(String name, Signal signal) {
    model.input(name);
    scenario.input(name, signal);
    return this;
  }

  Trial with(IntegratorSpec spec) {
    integrator = spec;
    return this;
  }

  Trial with(IntegratorSpec.Method method) {
    return with(integrator.withMethod(method));
  }

  Plant plant(Faults faults) {
    return new Plant(model.build(), scenario.build(), COMPILER.limits(), faults);
  }

  Simulator simulator(SimulationSpec spec) {
    Faults faults = new Faults();
    return new Simulator(plant(faults), integrator, spec, COMPILER, faults);
  }

  /** The budget only keeps a stall from hanging the build. */
  Simulator.Outcome until(double end, String... targets) {
    return simulator(SimulationSpec.until(end, targets))
        .run(Budget.unlimited().limitedTo(20), null);
  }

  /** The adjoint method's derivative of a value at the end, or NaN if the run fails. */
  double adjointSlope(double end, String of, String parameter) {
    Faults faults = new Faults();
    Plant plant = plant(faults);
    double[] nodes = {0, end - plant.startTime()};
    GradientSpec spec =
        new GradientSpec(
            new Series(List.of(), List.of(), nodes, new double[0][]),
            List.of(new GradientSpec.Functional(of, of, "", "")),
            GradientSpec.Method.ADJOINT);
    Gradients.Outcome outcome =
        new Gradients(plant, integrator, spec, COMPILER, faults)
            .run(Budget.unlimited().limitedTo(20));
    return outcome.termination().usable()
        ? outcome.gradients().get(0).byParameters().get(parameter)
        : Double.NaN;
  }

  static double last(Simulator.Outcome outcome, String name) {
    double[] values = outcome.run().trajectory().values(name);
    return values[values.length - 1];
  }
}
