package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec.InputRules;
import dev.saltus.engine.ocp.multistart.ControlSearch;
import dev.saltus.engine.ocp.multistart.SearchResult;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.ConstraintSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.InputOptions;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.strategy.Planner;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Replay;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Predicate;

/** A problem for a test, built part by part, and its answer by brute force. */
public final class Task {
  private static final FunctionCompiler COMPILER = FunctionCompiler.standalone();
  private static final OptionalDouble ABSENT = OptionalDouble.empty();

  final ModelSpec.Builder model = ModelSpec.builder();
  final ControlSpec.Builder spec;
  private final List<String> logic = new ArrayList<>();
  private final Map<String, InputRules> inputs = new HashMap<>();

  public Task(int intervals, double end) {
    this(GridSpec.equal(intervals, end));
  }

  Task(GridSpec grid) {
    spec = ControlSpec.on(grid);
  }

  Task discrete(String name, double... values) {
    List<Double> listed = Arrays.stream(values).boxed().toList();
    model.add(
        new ModelSpec.Input(name, "", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, listed));
    return this;
  }

  public Task input(String name, double min, double max) {
    model.input(name, min, max);
    return this;
  }

  Task parameter(String name, double value) {
    model.parameter(name, value);
    return this;
  }

  public Task state(String name, String initial, String derivative) {
    model.state(name, initial, derivative);
    return this;
  }

  public Task minimize(String terminal, String integral, String sum) {
    spec.minimize(terminal, integral, sum);
    return this;
  }

  public Task require(Kind kind, String constraint) {
    spec.require(kind, constraint);
    return this;
  }

  Task prefer(String pathConstraint, double weight) {
    spec.add(
        new ConstraintSpec(
            Kind.PATH,
            pathConstraint,
            "",
            OptionalDouble.of(weight),
            ABSENT,
            ABSENT,
            OptionalInt.empty()));
    return this;
  }

  Task logic(String condition) {
    logic.add(condition);
    return this;
  }

  Task switching(String input, double minDwell, int maxSwitches) {
    return rules(
        input,
        new InputRules(
            List.of(),
            OptionalDouble.of(minDwell),
            List.of(),
            ABSENT,
            OptionalInt.of(maxSwitches)));
  }

  Task rules(String input, InputRules rules) {
    inputs.put(input, rules);
    return this;
  }

  Task blocks(String input, Integer... blocks) {
    spec.input(
        input,
        new InputOptions(
            false, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, List.of(blocks)));
    return this;
  }

  DiscreteRules rules() {
    return rules(COMPILER);
  }

  public DiscreteRules rules(FunctionCompiler compiler) {
    Faults faults = new Faults();
    ControlProblem problem =
        new ControlProblem(
            model.build(),
            ScenarioSpec.builder("optimize").build(),
            spec.build(),
            IntegratorSpec.DEFAULT,
            compiler,
            faults);
    DiscreteRules rules =
        new DiscreteRules(problem, new RulesSpec(logic, inputs), compiler, faults);
    faults.throwIfAny();
    return rules;
  }

  public SearchResult solve() {
    return solve(SearchSettings.DEFAULTS, SearchListener.NONE);
  }

  SearchResult solve(SearchSettings settings, SearchListener listener) {
    DiscreteRules rules = rules();
    return new ControlSearch(rules, rules.runtime(), Settings.DEFAULTS, settings, null)
        .solve(Budget.unlimited(), Progress.NONE, listener);
  }

  /**
   * The least objective over every plan that a filter passes, or infinity. It uses nothing of the
   * search: each plan is replayed, or handed to the planner if there is more to decide.
   */
  double bestByBruteForce(Predicate<double[][]> lawful) {
    ControlProblem problem = rules().problem;
    List<Control> controls = problem.controls();
    boolean pure = controls.stream().noneMatch(control -> control.values().isEmpty());
    RuntimeParameters runtime = new RuntimeParameters(problem);
    Replay replay = new Replay(problem, runtime);
    Planner planner =
        new Planner(problem, runtime, Settings.DEFAULTS, Budget.unlimited(), Progress.NONE);
    double best = Double.POSITIVE_INFINITY;
    for (long number = 0; ; number++) {
      Plan plan = Guesses.usual(problem, runtime);
      long rest = number;
      for (int c = 0; c < controls.size(); c++) {
        List<Double> values = controls.get(c).values();
        for (int k = 0; k < plan.inputs[c].length && !values.isEmpty(); k++) {
          plan.inputs[c][k] = values.get((int) (rest % values.size()));
          runtime.setInputBounds(c, k, plan.inputs[c][k], plan.inputs[c][k]);
          rest /= values.size();
        }
      }
      if (rest > 0) {
        return best;
      }
      if (lawful.test(plan.inputs)) {
        Assessment assessment =
            pure
                ? replay.openLoop(plan, Budget.unlimited())
                : planner.solveLocally(plan).assessment();
        best = assessment.isFeasible() ? Math.min(best, assessment.objective()) : best;
      }
    }
  }

  /** Whether values change at most so often, and each run but the last lasts so many intervals. */
  static boolean switchesWithin(double[] values, int leastRun, int maxSwitches) {
    int switches = 0;
    int start = 0;
    for (int k = 1; k < values.length; k++) {
      if (values[k] != values[k - 1]) {
        if (k - start < leastRun || ++switches > maxSwitches) {
          return false;
        }
        start = k;
      }
    }
    return true;
  }
}
