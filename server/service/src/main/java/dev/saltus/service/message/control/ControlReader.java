package dev.saltus.service.message.control;

import static dev.saltus.service.message.Fields.optional;
import static dev.saltus.service.message.Fields.optionalCount;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.deadtime.FiniteDelays;
import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.discrete.problem.ModeSequence;
import dev.saltus.engine.ocp.guess.GivenGuess;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Linearized;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.robust.ScenarioRuntimes;
import dev.saltus.engine.ocp.robust.TreeReplay;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Replay;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.simulation.Series;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.Fields;
import dev.saltus.service.message.ModelReader;
import dev.saltus.service.message.Pasts;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.service.message.SignalReader;
import dev.saltus.v1.Constraint;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.FreeLength;
import dev.saltus.v1.Grid;
import dev.saltus.v1.Model;
import dev.saltus.v1.Objective;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Result;
import dev.saltus.v1.ScenarioPlan;
import dev.saltus.v1.Signal.Interpolation;
import dev.saltus.v1.SolverOptions;
import dev.saltus.v1.Trajectory;
import dev.saltus.v1.Unknown;
import dev.saltus.v1.WarmStart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the problem and the guess of an optimal control task. Mistakes go to its faults. */
public final class ControlReader {
  private final OptimalControl task;
  private final String path;
  private final Limits limits;
  private final Faults faults;
  private final List<String> warnings = new ArrayList<>();
  private @Nullable ControlProblem original;
  private ModeSequence modeSequence = ModeSequence.NONE;
  private @Nullable ScenarioTree tree;

  /**
   * Prepares to read a task.
   *
   * @param path the task's field in a problem file: {@code optimize} or {@code control}
   */
  public ControlReader(OptimalControl task, String path, Limits limits, Faults faults) {
    this.task = task;
    this.path = path;
    this.limits = limits;
    this.faults = faults;
  }

  /** The problem to solve: under {@code linearize_at}, the one on the affine model. */
  public ControlProblem problem(Model model, FunctionCompiler compiler) {
    ScenarioReader common = new ScenarioReader(Scenario.of(task), path, limits, faults);
    ModelSpec given = ModelReader.read(model, limits, faults);
    ScenarioSpec.Builder scenario = common.scenario();
    ControlSpec spec = spec();
    List<String> modes =
        task.getPhasesCount() == 0
            ? task.getModeSequenceList()
            : new PhaseReader(task, path, faults)
                .modes(given, scenario.build().initialMode(), spec.grid(), limits);
    modeSequence = ModeSequence.of(modes, given, scenario.build(), spec, limits, faults);
    ControlProblem problem =
        new ControlProblem(
            modeSequence.lower(given),
            modeSequence.lower(scenario),
            spec,
            common.integrator(),
            compiler,
            faults);
    original = problem;
    problem.finiteDelays().ifPresent(delays -> review(delays, spec, given));
    ControlProblem solved =
        task.getLinearizeAtCount() == 0
            ? problem
            : Linearized.of(problem, task.getLinearizeAtMap(), warnings, faults);
    tree = new UncertainReader(limits, faults).tree(task, path, solved).orElse(null);
    return solved;
  }

  /** The scenarios of the {@link #problem}, if the task calls anything uncertain. */
  public @Nullable ScenarioTree tree() {
    return tree;
  }

  private void review(FiniteDelays delays, ControlSpec spec, ModelSpec model) {
    warnings.addAll(delays.approximations());
    if (spec.unknowns().stream()
        .map(ControlSpec.Unknown::name)
        .anyMatch(model.stateNames()::contains)) {
      warnings.add(
          "Only the states' initial values are decided or periodic, and not the past of what is delayed.");
    }
    if (delays.intervalLength().isPresent()
        && task.getSolver().getGradients() == SolverOptions.Gradients.GRADIENTS_ADJOINT) {
      faults.add(
          path + ".solver.gradients", "adjoints do not take a delayed input with 'free_end_time'");
    }
  }

  /** The sequence that {@link #problem} has lowered. */
  public ModeSequence modeSequence() {
    return modeSequence;
  }

  /** What {@code linearize_at} has found doubtful, and which delays are approximated. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Adds what a plan found on an approximation does without it, and the past that it leaves. */
  public void addExactCheck(Result.Builder result, Plan plan, Budget budget) {
    if (original == null || budget.isSpent()) {
      return;
    }
    Optional<FiniteDelays> delays = original.finiteDelays();
    boolean approximate =
        original.isApproximate()
            || task.getLinearizeAtCount() > 0
            || delays.filter(own -> !own.approximations().isEmpty()).isPresent();
    if (approximate || delays.isPresent()) {
      ControlProblem written = original.withExactDelays();
      RuntimeParameters runtime = new RuntimeParameters(written);
      Plan followed = delays.isPresent() ? plan.withoutStates() : plan;
      Assessment exact =
          tree == null
              ? Replay.onExactPlant(written, runtime, followed, budget)
              : TreeReplay.onExactPlant(
                  new ScenarioRuntimes(new ScenarioTree(written, tree.spec, new Faults()), runtime),
                  followed,
                  budget);
      if (approximate) {
        new SolutionWriter(written, runtime.startTime()).addExactCheck(result, exact);
      }
      if (result.hasFinalState()) {
        result.getFinalStateBuilder().putAllPast(Pasts.write(exact.run().past()));
      }
    }
  }

  private ControlSpec spec() {
    GridSpec grid =
        task.getPhasesCount() == 0
            ? grid(task.getGrid())
            : new PhaseReader(task, path, faults).grid();
    ControlSpec.Builder spec = ControlSpec.on(grid).objective(objective());
    constraints(Kind.PATH, task.getPathConstraintsList()).forEach(spec::add);
    constraints(Kind.POINT, task.getPointConstraintsList()).forEach(spec::add);
    constraints(Kind.TERMINAL, task.getTerminalConstraintsList()).forEach(spec::add);
    constraints(Kind.INTEGRAL, task.getIntegralConstraintsList()).forEach(spec::add);
    unknowns(task.getUnknownsList(), path + ".unknowns", faults)
        .forEach(one -> spec.unknown(one.name(), one.min(), one.max()));
    task.getControlsMap().forEach((name, options) -> spec.input(name, inputOptions(name, options)));
    task.getAvoidModesList().forEach(spec::avoid);
    return spec.build();
  }

  public static List<ControlSpec.Unknown> unknowns(
      List<Unknown> given, String field, Faults faults) {
    List<ControlSpec.Unknown> unknowns = new ArrayList<>();
    for (Unknown one : given) {
      if (one.getLogarithmic()) {
        faults.add(field + "[" + unknowns.size() + "].logarithmic", "only a fit has this scale");
      }
      if (one.getPerExperiment()) {
        faults.add(
            field + "[" + unknowns.size() + "].per_experiment", "only a fit has experiments");
      }
      double min = one.hasMin() ? one.getMin() : Double.NEGATIVE_INFINITY;
      double max = one.hasMax() ? one.getMax() : Double.POSITIVE_INFINITY;
      unknowns.add(new ControlSpec.Unknown(one.getName(), min, max));
    }
    return unknowns;
  }

  private static GridSpec grid(Grid grid) {
    return new GridSpec(
        Integer.toUnsignedLong(grid.getIntervals()),
        optional(grid.hasEndTime(), grid.getEndTime()),
        grid.hasFreeEndTime() ? freeLength(grid.getFreeEndTime()) : null,
        grid.hasIntervalLength() ? freeLength(grid.getIntervalLength()) : null,
        grid.getTimesList());
  }

  private static GridSpec.FreeLength freeLength(FreeLength length) {
    return new GridSpec.FreeLength(
        length.getMin(),
        length.hasMax() ? length.getMax() : Double.POSITIVE_INFINITY,
        optional(length.hasGuess(), length.getGuess()));
  }

  private ControlSpec.Objective objective() {
    if (task.hasMinimize() && task.hasMaximize()) {
      faults.add(path + ".maximize", "give either 'minimize' or 'maximize'");
    }
    Objective given = task.hasMaximize() ? task.getMaximize() : task.getMinimize();
    return new ControlSpec.Objective(
        given.getTerminal().getExpression(),
        given.getIntegral().getExpression(),
        given.getSum().getExpression(),
        task.hasMaximize());
  }

  static List<ControlSpec.ConstraintSpec> constraints(Kind kind, List<Constraint> constraints) {
    return constraints.stream()
        .map(
            given ->
                new ControlSpec.ConstraintSpec(
                    kind,
                    given.getExpression(),
                    given.getName(),
                    optional(given.hasWeight(), given.getWeight()),
                    optional(given.hasQuadraticWeight(), given.getQuadraticWeight()),
                    optional(given.hasAt(), given.getAt()),
                    optionalCount(given.hasNode(), given.getNode()),
                    given.getEach(),
                    given.hasPriority()
                        ? OptionalInt.of(given.getPriority())
                        : OptionalInt.empty()))
        .toList();
  }

  private ControlSpec.InputOptions inputOptions(String name, ControlOptions given) {
    if (given.getInterpolation() == Interpolation.UNRECOGNIZED) {
      faults.add(
          path + ".controls." + name + ".interpolation",
          "unknown interpolation " + given.getInterpolationValue());
    }
    return new ControlSpec.InputOptions(
        given.getInterpolation() == Interpolation.INTERPOLATION_LINEAR,
        optional(given.hasMin(), given.getMin()),
        optional(given.hasMax(), given.getMax()),
        optional(given.hasPrevious(), given.getPrevious()),
        optional(given.hasMaxMove(), given.getMaxMove()),
        optional(given.hasMaxRate(), given.getMaxRate()),
        optional(given.hasMoveWeight(), given.getMoveWeight()),
        optional(given.hasAbsoluteMoveWeight(), given.getAbsoluteMoveWeight()),
        given.getBlocksList().stream().map(Fields::count).toList());
  }

  /** Where the user wants the search to start, if the task says. */
  public Optional<Plan> guess(ControlProblem problem, RuntimeParameters runtime) {
    if (task.getGuessCount() == 0 && !task.hasWarmStart()) {
      return Optional.empty();
    }
    Plan usual = Guesses.usual(problem, runtime);
    WarmStart given = task.getWarmStart();
    String field = path + ".warm_start";
    if (tree == null || given.getScenariosCount() != tree.scenarios()) {
      return Optional.of(
          withGuesses(
              task.hasWarmStart() ? warm(problem, usual, given, field) : usual, problem, runtime));
    }
    List<Plan> each = new ArrayList<>();
    for (ScenarioPlan own : given.getScenariosList()) {
      WarmStart start =
          given.toBuilder()
              .setControls(own.getControls())
              .setTrajectory(own.getTrajectory())
              .build();
      each.add(
          withGuesses(
              warm(problem, usual, start, field + ".scenarios[" + each.size() + "]"),
              problem,
              runtime));
    }
    return Optional.of(Plan.of(each));
  }

  private Plan withGuesses(Plan plan, ControlProblem problem, RuntimeParameters runtime) {
    Map<String, Signal> signals = new LinkedHashMap<>();
    double[] nodes = Arrays.stream(plan.nodes).map(node -> runtime.startTime() + node).toArray();
    task.getGuessMap()
        .forEach(
            (name, signal) ->
                signals.put(
                    name,
                    SignalReader.read(
                        onNodes(signal, nodes, name),
                        name,
                        path + ".guess." + name,
                        limits,
                        faults)));
    return GivenGuess.over(plan, problem, signals, faults);
  }

  private dev.saltus.v1.Signal onNodes(dev.saltus.v1.Signal guess, double[] nodes, String name) {
    return ControlShorthands.onNodes(guess, nodes, path + ".guess." + name, faults);
  }

  private Plan warm(ControlProblem problem, Plan usual, WarmStart given, String field) {
    Series controls =
        series(
            given.getControls(),
            field + ".controls",
            true,
            problem.controls().stream().map(control -> control.name()).toList());
    Series states =
        series(given.getTrajectory(), field + ".trajectory", false, problem.plant().stateNames());
    given
        .getParametersMap()
        .forEach((name, value) -> faults.requireFinite(field + ".parameters." + name, value));
    boolean known =
        problem.unknowns().stream().anyMatch(unknown -> given.containsParameters(unknown.name()));
    if (controls == null && states == null && !known && faults.isEmpty()) {
      faults.add(field, "holds none of this problem's decided inputs, states or unknowns");
    }
    return faults.isEmpty()
        ? Guesses.warm(problem, usual, controls, states, given.getParametersMap())
        : usual;
  }

  /** The series that have one of some names, or null if none has. */
  private @Nullable Series series(
      Trajectory given, String field, boolean mayBeHeld, List<String> wanted) {
    limits.checkDataRows(given.getTimesCount());
    double[] times = Doubles.toArray(given.getTimesList());
    faults.requireRising(field + ".times", times, true);
    Map<String, double[]> found = new LinkedHashMap<>();
    for (int i = 0; i < given.getSeriesCount(); i++) {
      if (wanted.contains(given.getSeries(i).getName())) {
        double[] values = Doubles.toArray(given.getSeries(i).getValuesList());
        String own = field + ".series[" + i + "].values";
        if (values.length == 0
            || (values.length != times.length
                && !(mayBeHeld && values.length == times.length - 1))) {
          faults.add(own, "there are " + values.length + " values for " + times.length + " times");
        }
        IntStream.range(0, values.length)
            .filter(k -> !Double.isFinite(values[k]))
            .findFirst()
            .ifPresent(k -> faults.requireFinite(own + "[" + k + "]", values[k]));
        found.put(given.getSeries(i).getName(), values);
      }
    }
    List<String> names = List.copyOf(found.keySet());
    return found.isEmpty()
        ? null
        : new Series(names, names, times, found.values().toArray(double[][]::new));
  }
}
