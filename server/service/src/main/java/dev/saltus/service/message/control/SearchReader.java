package dev.saltus.service.message.control;

import static dev.saltus.service.message.Fields.count;
import static dev.saltus.service.message.Fields.optional;
import static dev.saltus.service.message.Fields.optionalCount;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.SearchSettings.Method;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.ModeSequence;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec.Dwell;
import dev.saltus.engine.ocp.discrete.problem.RulesSpec.InputRules;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.LogicConstraint;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.SearchOptions;
import dev.saltus.v1.SolverOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** Reads what a task says about its discrete inputs and its starts. Mistakes go to its faults. */
public final class SearchReader {
  private static final int MOST_STARTS = 10_000;

  private final OptimalControl task;
  private final String path;
  private final Faults faults;

  /**
   * Prepares to read a task.
   *
   * @param path the task's field in a problem file: {@code optimize} or {@code control}
   */
  public SearchReader(OptimalControl task, String path, Faults faults) {
    this.task = task;
    this.path = path;
    this.faults = faults;
  }

  /** The rules of the discrete inputs. It also refuses the options that they leave idle. */
  public DiscreteRules rules(
      ControlProblem problem, ModeSequence modes, FunctionCompiler compiler) {
    Map<String, InputRules> inputs = new LinkedHashMap<>();
    task.getControlsMap().forEach((name, options) -> inputs.put(name, inputRules(options)));
    List<String> logic = task.getLogicList().stream().map(LogicConstraint::getExpression).toList();
    DiscreteRules rules =
        new DiscreteRules(problem, modes.lower(new RulesSpec(logic, inputs)), compiler, faults);
    SearchOptions search = task.getSearch();
    SolverOptions solver = task.getSolver();
    if (rules.hasOpenChoices()) {
      String why = "cannot be used while inputs with 'values' are decided";
      refuse(solver.hasSmoothedPenalty(), "solver.smoothed_penalty", why);
      refuse(solver.getContinuationCount() > 0, "solver.continuation", why);
      refuse(
          solver.getGradients() == SolverOptions.Gradients.GRADIENTS_ADJOINT,
          "solver.gradients",
          why);
    } else {
      String why = "applies only where inputs with 'values' are decided";
      refuse(search.getMethodValue() != 0, "search.method", why);
      refuse(search.hasGap(), "search.gap", why);
      refuse(search.hasMaxNodes(), "search.max_nodes", why);
    }
    return rules;
  }

  private static InputRules inputRules(ControlOptions given) {
    return new InputRules(
        given.getSequenceList(),
        optional(given.hasMinDwell(), given.getMinDwell()),
        given.getDwellsList().stream()
            .map(
                d ->
                    new Dwell(
                        optional(d.hasValue(), d.getValue()), optional(d.hasMin(), d.getMin())))
            .toList(),
        optional(given.hasHeldFor(), given.getHeldFor()),
        optionalCount(given.hasMaxSwitches(), given.getMaxSwitches()));
  }

  public SearchSettings settings() {
    SearchOptions given = task.getSearch();
    SearchSettings usual = SearchSettings.DEFAULTS;
    double gap = given.hasGap() ? given.getGap() : usual.gap();
    refuse(
        !(gap >= 0 && gap < 1),
        "search.gap",
        "must be at least 0 and below 1, but is " + Words.number(gap));
    Method method =
        switch (given.getMethod()) {
          case METHOD_ROUNDING -> Method.ROUNDING;
          case METHOD_BRANCH_AND_BOUND -> Method.BRANCH_AND_BOUND;
          case METHOD_ENUMERATION -> Method.ENUMERATION;
          case METHOD_UNSPECIFIED, UNRECOGNIZED -> Method.AUTOMATIC;
        };
    refuse(
        given.getMethod() == SearchOptions.Method.UNRECOGNIZED,
        "search.method",
        "unknown value " + given.getMethodValue());
    refuse(
        method == Method.ROUNDING && given.hasMaxNodes(),
        "search.max_nodes",
        "rounding grows no tree");
    OptionalInt nodes = optionalCount(given.hasMaxNodes(), given.getMaxNodes());
    return new SearchSettings(method, gap, nodes, usual.effort());
  }

  /** How many starting points the task asks for, if it does. */
  public OptionalInt starts() {
    int starts = count(task.getStarts());
    refuse(
        task.getSearch().hasSeed() && !task.hasStarts(),
        "search.seed",
        "applies only beside 'starts'");
    refuse(
        task.hasStarts() && (starts < 1 || starts > MOST_STARTS),
        "starts",
        "must be from 1 to "
            + MOST_STARTS
            + ", but is "
            + Integer.toUnsignedString(task.getStarts()));
    return task.hasStarts() ? OptionalInt.of(starts) : OptionalInt.empty();
  }

  private void refuse(boolean wrong, String field, String why) {
    if (wrong) {
      faults.add(path + "." + field, why);
    }
  }
}
