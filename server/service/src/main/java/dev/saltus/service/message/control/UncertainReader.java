package dev.saltus.service.message.control;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.problem.SigmaPoints;
import dev.saltus.engine.ocp.problem.UncertainSpec;
import dev.saltus.engine.ocp.problem.UncertainSpec.Change;
import dev.saltus.engine.ocp.problem.UncertainSpec.Outcome;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.internal.FitCovariance;
import dev.saltus.service.message.Fields;
import dev.saltus.service.message.SignalReader;
import dev.saltus.v1.FittedParameters.Parameter;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.SolverOptions;
import dev.saltus.v1.Uncertain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads what a task, or a simulated plant, calls uncertain. Mistakes go to its faults. */
public final class UncertainReader {
  private static final double USUAL_DEVIATIONS = 2;

  private final Limits limits;
  private final Faults faults;

  public UncertainReader(Limits limits, Faults faults) {
    this.limits = limits;
    this.faults = faults;
  }

  /** The tree of a task that has one, and no faults in it. */
  Optional<ScenarioTree> tree(OptimalControl task, String path, ControlProblem problem) {
    if (task.getUncertainCount() == 0) {
      refuse(task.hasRobustHorizon(), path + ".robust_horizon", "applies only beside 'uncertain'");
      refuse(task.getWorstCase(), path + ".worst_case", "applies only beside 'uncertain'");
      return Optional.empty();
    }
    String why = "cannot be used beside 'uncertain'";
    SolverOptions solver = task.getSolver();
    refuse(task.hasStarts(), path + ".starts", why);
    refuse(solver.hasSmoothedPenalty(), path + ".solver.smoothed_penalty", why);
    refuse(solver.getContinuationCount() > 0, path + ".solver.continuation", why);
    refuse(
        solver.getGradients() == SolverOptions.Gradients.GRADIENTS_ADJOINT,
        path + ".solver.gradients",
        why);
    refuse(
        task.getWorstCase() && solver.getHessian() == SolverOptions.Hessian.HESSIAN_GAUSS_NEWTON,
        path + ".solver.hessian",
        "a worst case is no sum of squares");
    List<UncertainSpec> uncertain =
        read(task.getUncertainList(), path + ".uncertain", problem.plant().startTime());
    if (task.getLinearizeAtCount() > 0) {
      uncertain.forEach(one -> refuseParameters(one, problem));
    }
    int depth = task.hasRobustHorizon() ? Fields.count(task.getRobustHorizon()) : 1;
    return Optional.of(
        new ScenarioTree(
            problem, new ScenarioTree.Spec(uncertain, depth, task.getWorstCase()), faults));
  }

  private void refuseParameters(UncertainSpec uncertain, ControlProblem problem) {
    for (Change change : uncertain.outcomes().get(0).changes()) {
      List<String> parameters = problem.plant().model().parameterNames();
      refuse(
          Names.select(change.name(), parameters).stream().anyMatch(parameters::contains),
          uncertain.field(),
          "the affine model of 'linearize_at' has the value of "
              + Words.quote(change.name())
              + " built in");
    }
  }

  /** Those that have outcomes. Their names are not checked. */
  public List<UncertainSpec> read(List<Uncertain> given, String field, double startTime) {
    List<UncertainSpec> read = new ArrayList<>();
    for (int i = 0; i < given.size() && !faults.isFull(); i++) {
      Uncertain one = given.get(i);
      String own = field + "[" + i + "]";
      long forms =
          IntStream.of(
                  one.getValuesCount(),
                  one.getOffsetsCount(),
                  one.getFactorsCount(),
                  one.getSignalsCount(),
                  one.hasFit() ? 1 : 0)
              .filter(count -> count > 0)
              .count();
      if (forms == 0) {
        faults.add(
            own + ".values",
            "is empty: list the values that it can take, or give 'offsets', 'factors', 'signals' or 'fit'");
      } else if (forms > 1) {
        faults.add(own, "give only one of 'values', 'offsets', 'factors', 'signals' and 'fit'");
      } else {
        List<Outcome> outcomes = one.hasFit() ? fitted(one, own) : listed(one, own, startTime);
        if (!outcomes.isEmpty()) {
          read.add(
              new UncertainSpec(
                  own + (one.hasFit() ? ".fit" : ".name"),
                  weighted(outcomes, one.getWeightsList(), own + ".weights")));
        }
      }
    }
    return read;
  }

  private List<Outcome> listed(Uncertain given, String field, double startTime) {
    String name = given.getName();
    refuse(given.getNamesCount() > 0, field + ".names", "applies only beside 'fit'");
    refuse(given.hasDeviations(), field + ".deviations", "applies only beside 'fit'");
    if (name.isEmpty()) {
      faults.add(field + ".name", "a name is required");
      return List.of();
    }
    List<Outcome> outcomes = new ArrayList<>();
    addNumbers(
        given.getValuesList(), field + ".values", " = ", value -> Change.to(name, value), outcomes);
    addNumbers(
        given.getOffsetsList(),
        field + ".offsets",
        " + ",
        value -> new Change(name, 1, value, null),
        outcomes);
    addNumbers(
        given.getFactorsList(),
        field + ".factors",
        " * ",
        value -> new Change(name, value, 0, null),
        outcomes);
    for (int i = 0; i < given.getSignalsCount() && !faults.isFull(); i++) {
      Signal.Samples samples =
          samples(given.getSignals(i), name, field + ".signals[" + i + "]", startTime);
      outcomes.add(
          new Outcome(
              Words.brief(name) + " = signals[" + i + "]",
              1,
              List.of(new Change(name, 1, 0, samples))));
    }
    return outcomes;
  }

  private void addNumbers(
      List<Double> numbers,
      String field,
      String operator,
      DoubleFunction<Change> change,
      List<Outcome> outcomes) {
    if (numbers.size() > ScenarioTree.MOST_SCENARIOS) {
      faults.add(
          field,
          "has "
              + numbers.size()
              + " entries, and the limit is "
              + ScenarioTree.MOST_SCENARIOS
              + " scenarios");
      return;
    }
    for (int i = 0; i < numbers.size(); i++) {
      faults.requireFinite(field + "[" + i + "]", numbers.get(i));
      Change own = change.apply(numbers.get(i));
      String label = (operator + Words.number(numbers.get(i))).replace("+ -", "- ");
      outcomes.add(new Outcome(Words.brief(own.name()) + label, 1, List.of(own)));
    }
  }

  private Signal.Samples samples(
      dev.saltus.v1.Signal given, String name, String field, double startTime) {
    if (SignalReader.read(given, name, field, limits, faults) instanceof Signal.Samples samples) {
      samples.check(field, startTime, faults);
      return samples;
    }
    Double number = Doubles.tryParse(given.getValue());
    refuse(
        !given.hasData() && (number == null || !Double.isFinite(number)),
        field,
        "must be a number or samples; for an expression, make a constant in it uncertain");
    return new Signal.Samples(
        new double[] {startTime}, new double[] {number == null ? 0 : number}, false);
  }

  private List<Outcome> fitted(Uncertain given, String field) {
    refuse(
        !given.getName().isEmpty(),
        field + ".name",
        "beside 'fit', choose among its unknowns with 'names'");
    double deviations = given.hasDeviations() ? given.getDeviations() : USUAL_DEVIATIONS;
    List<Parameter> chosen = chosen(given, field);
    if (!faults.requirePositive(field + ".deviations", deviations) || chosen.isEmpty()) {
      return List.of();
    }
    double[][] correlations = FitCovariance.correlations(chosen);
    List<double[]> points =
        Arrays.stream(correlations)
                .flatMapToDouble(Arrays::stream)
                .allMatch(r -> Math.abs(r) <= 1 + 1e-9)
            ? SigmaPoints.of(
                chosen.stream().mapToDouble(Parameter::getValue).toArray(),
                chosen.stream().mapToDouble(Parameter::getStandardError).toArray(),
                correlations,
                deviations)
            : List.of();
    refuse(points.isEmpty(), field + ".fit", "no covariance has these correlations");
    List<Outcome> outcomes = new ArrayList<>();
    for (double[] point : points) {
      List<Change> changes =
          IntStream.range(0, point.length)
              .mapToObj(i -> Change.to(chosen.get(i).getName(), point[i]))
              .toList();
      outcomes.add(
          new Outcome(
              changes.stream()
                  .map(own -> Words.brief(own.name()) + " = " + Words.number(own.offset()))
                  .collect(Collectors.joining(", ")),
              1,
              changes));
    }
    return outcomes;
  }

  /** None if one of them has a fault. */
  private List<Parameter> chosen(Uncertain given, String field) {
    List<String> known =
        given.getFit().getEstimatesList().stream().map(Parameter::getName).toList();
    if (known.isEmpty() || 2 * known.size() >= ScenarioTree.MOST_SCENARIOS) {
      faults.add(
          field + ".fit",
          known.isEmpty()
              ? "has no estimates"
              : "has too many estimates for the limit of "
                  + ScenarioTree.MOST_SCENARIOS
                  + " scenarios");
      return List.of();
    }
    for (int i = 0; i < given.getNamesCount() && !faults.isFull(); i++) {
      refuse(
          !known.contains(given.getNames(i)),
          field + ".names[" + i + "]",
          Words.unknown("unknown of the fit", given.getNames(i), known));
    }
    List<Parameter> chosen = FitCovariance.chosen(given);
    for (Parameter parameter : chosen) {
      double error = parameter.getStandardError();
      if (!parameter.hasStandardError()
          || !(error >= 0)
          || !Double.isFinite(error + parameter.getValue())) {
        faults.add(
            field + ".fit",
            Words.quote(parameter.getName())
                + " has no finite value and standard error: leave it out with 'names'");
        return List.of();
      }
    }
    return chosen;
  }

  private List<Outcome> weighted(List<Outcome> outcomes, List<Double> given, String field) {
    List<Double> weights =
        given.size() == outcomes.size() ? given : Collections.nCopies(outcomes.size(), 1.0);
    refuse(
        !given.isEmpty() && given.size() != outcomes.size(),
        field,
        "there are " + given.size() + " weights for " + outcomes.size() + " outcomes");
    for (int i = 0; i < weights.size(); i++) {
      String own = field + "[" + i + "]";
      refuse(
          faults.requireFinite(own, weights.get(i)) && weights.get(i) < 0,
          own,
          "cannot be negative, but is " + Words.number(weights.get(i)));
    }
    double largest = Collections.max(weights);
    refuse(largest == 0, field, "at least one must be above 0");
    double sum = weights.stream().mapToDouble(weight -> weight / largest).sum();
    return IntStream.range(0, outcomes.size())
        .mapToObj(
            i ->
                new Outcome(
                    outcomes.get(i).label(),
                    weights.get(i) / largest / sum,
                    outcomes.get(i).changes()))
        .toList();
  }

  private void refuse(boolean wrong, String field, String why) {
    if (wrong) {
      faults.add(field, why);
    }
  }
}
