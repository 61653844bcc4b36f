package dev.saltus.drills;

import static dev.saltus.drills.Parts.chain;
import static dev.saltus.drills.Parts.definitions;
import static dev.saltus.drills.Parts.differentiated;
import static dev.saltus.drills.Parts.fit;
import static dev.saltus.drills.Parts.gradient;
import static dev.saltus.drills.Parts.join;
import static dev.saltus.drills.Parts.observation;
import static dev.saltus.drills.Parts.optimization;
import static dev.saltus.drills.Parts.problem;
import static dev.saltus.drills.Parts.ramp;
import static dev.saltus.drills.Parts.rk4;
import static dev.saltus.drills.Parts.signal;
import static dev.saltus.drills.Parts.simulation;

import com.google.protobuf.Message;
import dev.saltus.v1.Constraint;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Gradient;
import dev.saltus.v1.Integrator;
import dev.saltus.v1.Model;
import dev.saltus.v1.Observer;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Simulation;
import dev.saltus.v1.SolverOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Requests that are each as large, as deep or as slow as they can be in one direction. */
final class Extremes {
  private static final int HUGE = 2_000_000_000;

  private final Map<String, Supplier<Message.Builder>> requests = new LinkedHashMap<>();

  private Extremes() {
    addExpressions();
    addModels();
    addSimulations();
    addGradients();
    addOptimisations();
    addFits();
    addAffine();
    addLoops();
  }

  /** The requests whose names hold this pattern. Each is built when it is asked for. */
  static Map<String, Supplier<Message.Builder>> named(String pattern) {
    Map<String, Supplier<Message.Builder>> chosen = new Extremes().requests;
    chosen.keySet().removeIf(name -> !Pattern.compile(pattern).matcher(name).find());
    return chosen;
  }

  private void addExpressions() {
    addExpression("brackets", () -> "(".repeat(1_000_000) + "x0" + ")".repeat(1_000_000));
    addExpression("signs", () -> "-".repeat(1_000_000) + "x0");
    addExpression("powers", () -> "x0^".repeat(1_000_000) + "x0");
    addExpression("negations", () -> "if(" + "not ".repeat(1_000_000) + "x0 > 0, 1, 0)");
    addExpression("one sum of equal terms", () -> "0*x0+".repeat(3_000_000) + "1");
    addExpression(
        "one sum of distinct terms", () -> join(1_000_000, "+", i -> "sin(x0+" + i + ")"));
    addExpression("one product", () -> join(50_000, "*", i -> "cos(p0*x0/" + (i + 1) + ")"));
    addExpression("switches", () -> join(20_000, "+", i -> "abs(t-" + i / 2e4 + ")"));
    addExpression("arguments", () -> "max(" + join(200_000, ",", i -> "t*" + i) + ")");
    addExpression("a name", () -> "y".repeat(20_000_000));
    addExpression("a number", () -> "1".repeat(20_000_000));
    addExpression("blanks", () -> " ".repeat(20_000_000) + "1");
  }

  private void addModels() {
    addModel(
        "a chain of definitions",
        () -> definitions(100_000, i -> i == 0 ? "x0" : "sin(d" + (i - 1) + ")"));
    addModel("a cycle of definitions", () -> definitions(100_000, i -> "d" + (i + 1) % 100_000));
    addModel(
        "definitions that double",
        () -> definitions(150, i -> i == 0 ? "x0" : "abs(d%d)*cos(d%<d)".formatted(i - 1)));
    addModel("misspelt names", () -> definitions(50_000, i -> "e" + i));
    addModel("100,000 states", () -> chain(100_000, 1));
    addModel("300,000 parameters", () -> chain(1, 300_000));
    addModel(
        "1,000 states that all couple",
        () -> {
          Model.Builder model = chain(1_000, 1);
          model
              .addDefinitionsBuilder()
              .setName("all")
              .setExpression(join(1_000, "+", i -> "sin(x" + i + ")"));
          model
              .getStatesBuilderList()
              .forEach(
                  state ->
                      state.setDerivative("-1e6*%s*p0 + cos(all*%<s)".formatted(state.getName())));
          return model;
        });
    addModel(
        "5,000 modes of 1,000 states",
        () -> {
          Model.Builder model = chain(1_000, 1);
          for (int i = 0; i < 5_000; i++) {
            model.addModesBuilder().setName("m" + i).putDerivatives("x" + i % 1_000, "t*" + i);
            model
                .addEventsBuilder()
                .setWhen("t > " + i / 5e3)
                .setFrom("m" + i)
                .setTo("m" + (i + 1) % 5_000);
          }
          return model;
        });
    addModel(
        "50,000 events",
        () -> {
          Model.Builder model = chain(1, 1);
          IntStream.range(0, 50_000)
              .forEach(
                  i -> model.addEventsBuilder().setWhen("t > " + i / 5e4).putReset("x0", "x0 + 1"));
          return model;
        });
    addModel(
        "900 algebraic variables",
        () -> {
          Model.Builder model = chain(50, 1);
          IntStream.range(0, 900)
              .forEach(
                  i ->
                      model
                          .addAlgebraicsBuilder()
                          .setName("z" + i)
                          .setEquation("z%d + 0.1*sin(z%d) == x0".formatted(i, (i + 1) % 900)));
          return model;
        });
  }

  private void addSimulations() {
    add(
        "simulate: for ever",
        () -> problem(chain(2, 1)).setSimulate(simulation(1e15).putInputs("u", signal("sin(t)"))));
    add(
        "simulate: switching for ever",
        () ->
            problem(chain(2, 1))
                .setSimulate(simulation(1e9).putInputs("u", signal("sign(sin(100*t))"))));
    add(
        "simulate: fixed steps",
        () -> problem(chain(2, 1)).setSimulate(simulation(1).setIntegrator(rk4(HUGE))));
    add(
        "simulate: samples",
        () -> problem(chain(100, 1)).setSimulate(simulation(1).setSamplePeriod(1e-12)));
    add(
        "simulate: points",
        () ->
            problem(chain(1_000, 1))
                .setSimulate(simulation(1e9).putInputs("u", signal("sin(t)")).setMaxPoints(HUGE)));
    add(
        "simulate: a sampled signal",
        () ->
            problem(chain(2, 1))
                .setSimulate(
                    simulation(1e6)
                        .putInputs(
                            "u",
                            Signal.newBuilder()
                                .addAllTimes(ramp(1_000_000))
                                .addAllValues(ramp(1_000_000))
                                .build())));
    add(
        "simulate: stiff, 1,000 states",
        () ->
            problem(chain(1_000, 1))
                .setSimulate(
                    simulation(1e6)
                        .putInputs("u", signal("sin(t)"))
                        .setIntegrator(
                            Integrator.newBuilder().setMethod(Integrator.Method.METHOD_IMPLICIT))));
    for (int size : new int[] {200, 1_000}) {
      add(
          "simulate: sensitivities of " + size + " states by as many parameters",
          () -> {
            Simulation.Builder simulation = simulation(1e3);
            IntStream.range(0, size)
                .forEach(i -> simulation.addSensitivitiesBuilder().setName("p" + i));
            return problem(chain(size, size)).setSimulate(simulation);
          });
    }
    add(
        "simulate: discrete time",
        () -> {
          Model.Builder model = chain(1, 1).setSamplePeriod(1e-9);
          model.getStatesBuilder(0).clearDerivative().setNext("cos(x0) + u");
          return problem(model).setSimulate(simulation(1e6));
        });
  }

  private void addGradients() {
    for (Gradient.Method method :
        List.of(Gradient.Method.METHOD_FORWARD, Gradient.Method.METHOD_ADJOINT)) {
      for (int states : new int[] {20, 1_000}) {
        add(
            "gradient: " + method + ", " + states + " states",
            () -> problem(chain(states, 1)).setGradient(gradient(1).setMethod(method)));
      }
    }
    add("gradient: 2,000 functionals", () -> problem(chain(2, 1)).setGradient(gradient(2_000)));
  }

  private void addOptimisations() {
    for (int[] size :
        new int[][] {
          {1, HUGE},
          {3, 20_000},
          {5, 20_000},
          {8, 20_000},
          {20, 20_000},
          {100, 100},
          {400, 10},
          {1_000, 2},
          {1_000, 20_000}
        }) {
      add(
          "optimize: " + size[0] + " states, " + size[1] + " intervals",
          () -> problem(chain(size[0], 1)).setOptimize(optimization(size[1])));
    }
    add(
        "optimize: starts",
        () -> problem(chain(3, 1)).setOptimize(optimization(200).setStarts(HUGE)));
    add(
        "optimize: 1,000 starts",
        () -> problem(chain(3, 1)).setOptimize(optimization(2_000).setStarts(1_000)));
    add(
        "optimize: fixed steps",
        () -> problem(chain(3, 1)).setOptimize(optimization(10).setIntegrator(rk4(HUGE))));
    add(
        "optimize: single shooting",
        () -> {
          OptimalControl.Builder task = optimization(20_000);
          task.getSolverBuilder().setShooting(SolverOptions.Shooting.SHOOTING_SINGLE);
          return problem(chain(3, 1)).setOptimize(task);
        });
    for (int intervals : new int[] {20, 20_000}) {
      add(
          "optimize: 2,000 path constraints, " + intervals + " intervals",
          () -> {
            OptimalControl.Builder task = optimization(intervals);
            IntStream.range(0, 2_000)
                .forEach(
                    i ->
                        task.addPathConstraints(
                            Constraint.newBuilder().setExpression("x0 <= 0.5 + " + i + "*u^2")));
            return problem(chain(3, 1)).setOptimize(task);
          });
    }
    add(
        "optimize: 2,000 unknowns",
        () -> {
          OptimalControl.Builder task = optimization(50);
          IntStream.range(0, 2_000).forEach(i -> task.addUnknownsBuilder().setName("p" + i));
          return problem(chain(10, 2_000)).setOptimize(task);
        });
    add(
        "optimize: 2,000 inputs",
        () -> {
          Model.Builder model = chain(1, 1);
          IntStream.range(0, 2_000)
              .forEach(i -> model.addInputsBuilder().setName("v" + i).setMin(0).setMax(1));
          model.getStatesBuilder(0).setDerivative("u - x0 + " + join(2_000, "+", i -> "v" + i));
          return problem(model).setOptimize(optimization(2));
        });
    add(
        "optimize: an on/off input",
        () -> {
          Model.Builder model = chain(3, 1);
          model.getInputsBuilder(0).clearMin().clearMax().addValues(0).addValues(3);
          return problem(model).setOptimize(optimization(2_000));
        });
  }

  private void addFits() {
    add("estimate: a million rows", () -> problem(chain(3, 3)).setEstimate(fit(3, 1, 1_000_000)));
    add("estimate: 300 unknowns", () -> problem(chain(300, 300)).setEstimate(fit(300, 1, 50_000)));
    add("estimate: 1,000 experiments", () -> problem(chain(3, 3)).setEstimate(fit(3, 1_000, 500)));
    add(
        "estimate: unknowns of 300 experiments",
        () -> {
          Estimation.Builder fit = fit(3, 300, 100);
          fit.getUnknownsBuilderList().forEach(unknown -> unknown.setPerExperiment(true));
          return problem(chain(3, 3)).setEstimate(fit);
        });
    add(
        "estimate: starts",
        () -> problem(chain(3, 3)).setEstimate(fit(3, 1, 1_000).setStarts(HUGE)));
    add(
        "estimate: segments",
        () -> problem(chain(30, 3)).setEstimate(fit(3, 1, 100_000).setSegments(10_000)));
  }

  private void addAffine() {
    add(
        "linearize: 1,000 states",
        () -> {
          Problem.Builder problem = problem(chain(1_000, 1));
          problem.getLinearizeBuilder().putAt("u", 1).setSamplePeriod(10);
          return problem;
        });
    add(
        "steady state: 1,000 states",
        () -> {
          Problem.Builder problem = problem(chain(1_000, 1));
          problem.getSteadyStateBuilder().putFix("u", 1);
          return problem;
        });
    for (int[] size : new int[][] {{1, HUGE}, {3, 20}, {30, 2}, {300, 2}}) {
      add(
          "approximate: " + size[0] + " states, " + size[1] + " cells an axis",
          () -> {
            Problem.Builder problem = problem(chain(size[0], 1));
            problem.getApproximateBuilder().putInputs("u", signal("1")).setSamplePeriod(1);
            for (int i = 0; i < Math.min(size[0], 10); i++) {
              problem
                  .getApproximateBuilder()
                  .addPartitionBuilder()
                  .setName("x" + i)
                  .setMin(-1)
                  .setMax(1)
                  .setCells(size[1]);
            }
            return problem;
          });
    }
    add(
        "approximate: endless refinement",
        () -> {
          Problem.Builder problem = problem(chain(3, 1));
          problem
              .getApproximateBuilder()
              .putInputs("u", signal("sin(t)"))
              .setEndTime(100)
              .getRefineBuilder()
              .putMaxError("x2", 1e-14)
              .setMaxPieces(100_000);
          problem.getApproximateBuilder().addPartitionBuilder().setName("x0").setMin(-2).setMax(2);
          return problem;
        });
  }

  private void addLoops() {
    for (int[] size : new int[][] {{3, 20_000}, {100, 100}}) {
      add(
          "step: " + size[0] + " states, " + size[1] + " intervals",
          () -> problem(chain(size[0], 1)).setControl(optimization(size[1])));
    }
    add(
        "step: an on/off input",
        () -> {
          Model.Builder model = chain(3, 1);
          model.getInputsBuilder(0).clearMin().clearMax().addValues(0).addValues(3);
          return problem(model).setControl(optimization(300));
        });
    for (Observer.Method method :
        List.of(
            Observer.Method.METHOD_EXTENDED,
            Observer.Method.METHOD_UNSCENTED,
            Observer.Method.METHOD_MOVING_HORIZON)) {
      for (int[] size : new int[][] {{3, 100_000}, {300, 5}, {1_000, 2}}) {
        add(
            "observe: " + method + ", " + size[0] + " states, " + size[1] + " readings",
            () -> observation(method, size[0], size[1]));
      }
    }
  }

  private void add(String name, Supplier<Message.Builder> request) {
    requests.put(name, request);
  }

  private void addExpression(String name, Supplier<String> derivative) {
    add(
        "expression: " + name,
        () -> {
          Model.Builder model = chain(1, 1);
          model.getStatesBuilder(0).setDerivative(derivative.get());
          return differentiated(model);
        });
  }

  private void addModel(String name, Supplier<Model.Builder> model) {
    add("model: " + name, () -> differentiated(model.get()));
  }
}
