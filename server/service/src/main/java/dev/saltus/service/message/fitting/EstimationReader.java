package dev.saltus.service.message.fitting;

import dev.saltus.engine.fitting.problem.Experiment;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.fitting.problem.FitSpec.Shooting;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.ModelReader;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.service.message.Tables;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Model;
import dev.saltus.v1.SolverOptions;
import dev.saltus.v1.Unknown;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Reads and checks the task of fitting. */
public final class EstimationReader {
  static final String PATH = "estimate";

  private static final int DEFAULT_POINTS = 2000;
  private static final int DEFAULT_ITERATIONS = 500;
  private static final double DEFAULT_TOLERANCE = 1e-6;
  private static final int MOST_EXPERIMENTS = 1000;
  private static final int MOST_STARTS = 100_000;

  /** The statistics take time with the cube of this, and cannot be interrupted. */
  private static final int MOST_VALUES = 500;

  private static final Set<String> SOLVER_OPTIONS =
      Set.of("shooting", "tolerance", "max_iterations", "time_limit");

  private final ModelSpec model;
  private final int writtenSize;
  private final Estimation task;
  private final Limits limits;
  private final Faults faults = new Faults();
  private final List<String> warnings = new ArrayList<>();

  public EstimationReader(Model model, Estimation task, Limits limits) {
    this.limits = limits.forSparseMethods();
    this.model = ModelReader.read(model, this.limits, faults);
    this.writtenSize = model.getSerializedSize();
    this.task = task;
  }

  /** The fit, unless the request has faults: then it throws them all. */
  public FitSpec read() {
    List<Experiment> experiments = experiments();
    List<FitSpec.Unknown> unknowns = unknowns();
    checkWeights(experiments);
    IntegratorSpec integrator =
        new ScenarioReader(Scenario.of(task), PATH, limits, faults).integrator();
    SolverOptions solver = task.getSolver();
    checkSolver(solver);
    FitSpec spec =
        new FitSpec(
            unknowns,
            experiments,
            integrator,
            positive(
                solver.hasTolerance(),
                solver.getTolerance(),
                "solver.tolerance",
                DEFAULT_TOLERANCE),
            count(
                solver.hasMaxIterations(),
                solver.getMaxIterations(),
                "solver.max_iterations",
                0,
                DEFAULT_ITERATIONS),
            shooting(),
            count(task.hasSegments(), task.getSegments(), "segments", 2, 0),
            count(task.hasStarts(), task.getStarts(), "starts", 1, 0),
            positive(
                task.hasHuberThreshold(),
                task.getHuberThreshold(),
                "huber_threshold",
                Double.POSITIVE_INFINITY),
            task.getFitNoise(),
            confidence(),
            count(task.hasMaxPoints(), task.getMaxPoints(), "max_points", 2, DEFAULT_POINTS));
    boolean wantsSegments = spec.segments() > 0 || spec.shooting() == FitSpec.Shooting.MULTIPLE;
    if (wantsSegments && !experiments.stream().allMatch(Experiment::canBeCut)) {
      faults.add(
          PATH + (spec.segments() > 0 ? ".segments" : ".solver.shooting"),
          "multiple shooting takes delay() only of sampled inputs, whose past is known at each segment");
    }
    if (spec.starts() > MOST_STARTS) {
      faults.add(PATH + ".starts", "can be " + MOST_STARTS + " at most");
    }
    faults.throwIfAny();
    limits.checkIntervals((long) spec.segments() * experiments.size());
    return spec;
  }

  /** The flat model. */
  public ModelSpec model() {
    return model;
  }

  /** What looks like a mistake in the data or in how they are used. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  private List<Experiment> experiments() {
    String field = PATH + ".experiments";
    if (task.getExperimentsCount() == 0 || task.getExperimentsCount() > MOST_EXPERIMENTS) {
      faults.add(
          field,
          "a fit needs from 1 to " + MOST_EXPERIMENTS + " experiments, each with its 'data'");
      ScenarioReader common = new ScenarioReader(Scenario.of(task), PATH, limits, faults);
      var unused = new Plant(model, common.scenario().build(), limits, faults);
      return List.of();
    }
    limits.checkDataRows(
        task.getExperimentsList().stream().mapToLong(e -> Tables.rows(e.getData())).sum());
    // Each experiment has a graph of its own, at up to some hundred bytes a character of the model.
    limits.checkDoubles(
        "the model in each experiment",
        50.0
            * (task.getExperimentsCount() - 1)
            * (writtenSize + 100.0 * ExperimentReader.outputsOf(model).size()));
    List<Experiment> experiments = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (int i = 0; i < task.getExperimentsCount() && !faults.isFull(); i++) {
      if (!names.add(ExperimentReader.nameOf(task, i))) {
        faults.add(field + "[" + i + "].name", "another experiment has this name");
      }
      new ExperimentReader(model, task, i, limits, faults, warnings)
          .read()
          .ifPresent(experiments::add);
    }
    if (fitted().isEmpty()) {
      faults.add(
          field,
          "every experiment is for validation; to score a model without fitting it, give no unknowns");
    }
    return experiments;
  }

  private List<dev.saltus.v1.Experiment> fitted() {
    return task.getExperimentsList().stream()
        .filter(experiment -> !experiment.getValidation())
        .toList();
  }

  private List<FitSpec.Unknown> unknowns() {
    Set<String> known = new LinkedHashSet<>(model.parameterNames());
    known.addAll(task.getConstantsMap().keySet());
    known.addAll(model.stateNames());
    int copies = Math.max(1, fitted().size());
    Map<String, List<String>> arrays = Names.families(known);
    Function<Unknown, List<String>> members =
        u -> arrays.getOrDefault(u.getName(), List.of(u.getName()));
    if (task.getUnknownsList().stream()
            .mapToLong(u -> (long) members.apply(u).size() * (u.getPerExperiment() ? copies : 1))
            .sum()
        > MOST_VALUES) {
      faults.add(
          PATH + ".unknowns",
          "a fit can find " + MOST_VALUES + " values at most, with those of each experiment");
      return List.of();
    }
    Set<String> seen = new HashSet<>();
    List<FitSpec.Unknown> unknowns = new ArrayList<>();
    for (int i = 0; i < task.getUnknownsCount() && !faults.isFull(); i++) {
      Unknown unknown = task.getUnknowns(i);
      String field = PATH + ".unknowns[" + i + "]";
      double min = unknown.hasMin() ? unknown.getMin() : Double.NEGATIVE_INFINITY;
      double max = unknown.hasMax() ? unknown.getMax() : Double.POSITIVE_INFINITY;
      for (String name : members.apply(unknown)) {
        if (!known.contains(name)) {
          faults.add(field + ".name", Words.unknown("parameter or state", name, known));
        } else if (!seen.add(name)) {
          faults.add(field + ".name", Words.quote(name) + " is listed twice");
        } else {
          checkThatItActs(name, unknown, field + ".name");
        }
        unknowns.add(
            new FitSpec.Unknown(
                name, min, max, unknown.getPerExperiment(), unknown.getLogarithmic()));
      }
      if (unknown.getLogarithmic() && ((unknown.hasMin() && min < 0) || max <= 0)) {
        faults.add(
            field + ".logarithmic", "such an unknown is positive, so its bounds must be too");
      }
      faults.requireRange(field, min, max);
    }
    return unknowns;
  }

  private void checkThatItActs(String name, Unknown unknown, String field) {
    boolean whole =
        model.states().stream()
            .anyMatch(state -> state.name().equals(name) && state.type() != ModelSpec.Type.REAL);
    if (whole) {
      faults.add(field, name + " holds whole numbers, which cannot be fitted");
    }
    if (model.parameters().containsKey(name)
        && task.getExperimentsList().stream()
            .anyMatch(e -> !e.getColumnsOrDefault(name, "").isEmpty())) {
      faults.add(field, name + " follows a column of the data, so it cannot be fitted");
    }
    if (!unknown.getPerExperiment()
        && !fitted().isEmpty()
        && fitted().stream()
            .allMatch(e -> e.containsParameters(name) || e.containsInitialState(name))) {
      faults.add(
          field,
          "every fitted experiment fixes "
              + name
              + "; a first guess belongs in the task's own parameters or initial_state");
    }
  }

  private void checkWeights(List<Experiment> experiments) {
    if (task.getFitNoise() && task.getWeightsCount() > 0) {
      faults.add(
          PATH + ".weights", "with fit_noise the weights are found; give only one of the two");
    }
    if (task.getFitNoise() && task.hasHuberThreshold()) {
      faults.add(
          PATH + ".huber_threshold",
          "is a multiple of a known noise, so it cannot go with fit_noise");
    }
    List<String> outputs = ExperimentReader.outputsOf(model);
    List<String> measured =
        experiments.stream()
            .flatMap(e -> e.measured().stream())
            .map(column -> outputs.get(column.output()))
            .distinct()
            .toList();
    List<String> known = faults.isEmpty() ? measured : outputs;
    task.getWeightsMap()
        .forEach(
            (name, weight) -> {
              faults.requirePositive(PATH + ".weights." + name, weight);
              if (!known.contains(name) && !faults.isFull()) {
                faults.add(PATH + ".weights." + name, Words.unknown("measurement", name, known));
              }
            });
  }

  private void checkSolver(SolverOptions given) {
    given.getAllFields().keySet().stream()
        .filter(option -> !SOLVER_OPTIONS.contains(option.getName()))
        .forEach(
            option -> faults.add(PATH + ".solver." + option.getName(), "a fit has no such option"));
    if (given.hasTimeLimit()) {
      faults.requirePositive(PATH + ".solver.time_limit", given.getTimeLimit());
    }
    if (given.getTolerance() >= 1) {
      faults.add(PATH + ".solver.tolerance", "must be below 1");
    }
  }

  private Shooting shooting() {
    SolverOptions.Shooting given = task.getSolver().getShooting();
    if (given == SolverOptions.Shooting.UNRECOGNIZED) {
      faults.add(PATH + ".solver.shooting", "unknown value " + task.getSolver().getShootingValue());
    }
    if (given == SolverOptions.Shooting.SHOOTING_SINGLE) {
      if (task.hasSegments()) {
        faults.add(PATH + ".segments", "single shooting has no segments");
      }
      return Shooting.SINGLE;
    }
    return given == SolverOptions.Shooting.SHOOTING_MULTIPLE || task.hasSegments()
        ? Shooting.MULTIPLE
        : Shooting.AUTOMATIC;
  }

  private double confidence() {
    if (task.hasConfidence() && !(task.getConfidence() > 0 && task.getConfidence() < 1 - 1e-12)) {
      faults.add(
          PATH + ".confidence",
          "must lie between 0 and 1, as 0.95 does, but is " + Words.number(task.getConfidence()));
    }
    return task.hasConfidence() ? task.getConfidence() : 0.95;
  }

  private double positive(boolean given, double value, String field, double otherwise) {
    return given && faults.requirePositive(PATH + "." + field, value) ? value : otherwise;
  }

  private int count(boolean given, int value, String field, int least, int otherwise) {
    if (given && value < least) {
      faults.add(
          PATH + "." + field,
          "must be from "
              + least
              + " to "
              + Integer.MAX_VALUE
              + ", but is "
              + Integer.toUnsignedString(value));
    }
    return given ? value : otherwise;
  }
}
