package dev.saltus.engine.mpc;

import dev.saltus.engine.mpc.Controller.Choices;
import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.ocp.discrete.ChoiceSearch;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.DiscreteSearch;
import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.robust.TreeSearch;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.run.Termination.Reason;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Answers the samples of a problem that has inputs with values. It serves one thread. */
final class MixedIntegerSolver {
  /** A checked plan, and the search that found it. */
  record Choice(SimulatedPlan candidate, DiscreteOutcome outcome) {}

  private final ControlProblem problem;
  private final Choices choices;
  private final PlanChecker checker;
  private final Function<SearchSettings, ChoiceSearch> searches;
  private final ChoiceSearch quick;
  private Map<String, Double> heldFor = Map.of();

  MixedIntegerSolver(
      Design design, Choices choices, RuntimeParameters runtime, PlanChecker checker) {
    this.choices = choices;
    this.checker = checker;
    problem = design.problem();
    ScenarioTree tree = design.tree();
    searches =
        settings ->
            tree == null
                ? new DiscreteSearch(choices.rules(), runtime, design.settings(), settings)
                : new TreeSearch(tree, choices.rules(), runtime, design.settings(), settings);
    quick = searches.apply(choices.search().forLoop());
  }

  /** Says how long inputs have been held. One that nobody speaks of has been held for ever. */
  void setHeldFor(Map<String, Double> sampled) {
    heldFor = sampled;
  }

  private DiscreteOutcome solve(ChoiceSearch search, Plan seed, Effort effort) {
    List<Control> controls = problem.controls();
    for (int i = 0; i < controls.size(); i++) {
      search.setHeldFor(i, heldFor(controls.get(i).name()));
    }
    return search.solve(seed, effort.solving(), SearchListener.NONE);
  }

  double heldFor(String input) {
    return heldFor.getOrDefault(
        input, choices.heldFor().getOrDefault(input, Double.POSITIVE_INFINITY));
  }

  /** A quick search, which nothing checks. */
  DiscreteOutcome search(Plan seed, Effort effort) {
    return solve(quick, seed, effort);
  }

  /**
   * The search's own check solves once more, so it is left for a plan that fails a replay.
   *
   * @param thorough whether to search as long as an optimisation does
   */
  Choice choose(Plan seed, boolean thorough, Effort effort) {
    ChoiceSearch search = thorough ? searches.apply(choices.search()) : quick;
    DiscreteOutcome outcome = solve(search, seed, effort);
    if (outcome.isFeasible()) {
      SimulatedPlan found =
          checker.check(outcome.plan(), outcome.reason(choices.search().gap()), effort.checking());
      if (found.status() != Status.UNUSABLE) {
        return new Choice(found, outcome);
      }
    }
    Solution checked = search.check(outcome, effort.solving());
    Reason ending = checked.termination().reason();
    return new Choice(
        checker.grade(checked.plan(), checked.assessment(), ending, effort.checking()), outcome);
  }
}
