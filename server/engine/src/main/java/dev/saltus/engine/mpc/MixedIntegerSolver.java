package dev.saltus.engine.mpc;

import dev.saltus.engine.mpc.Controller.Choices;
import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.mpc.Decision.Status;
import dev.saltus.engine.ocp.discrete.ChoiceSearch;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.DiscreteSearch;
import dev.saltus.engine.ocp.discrete.SearchListener;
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

/** Answers the samples of a problem that has inputs with values. It serves one thread. */
final class MixedIntegerSolver {
  /** A checked plan, and the search that found it. */
  record Choice(SimulatedPlan candidate, DiscreteOutcome outcome) {}

  private final ControlProblem problem;
  private final Choices choices;
  private final PlanChecker checker;
  private final ChoiceSearch search;

  MixedIntegerSolver(
      Design design, Choices choices, RuntimeParameters runtime, PlanChecker checker) {
    this.choices = choices;
    this.checker = checker;
    problem = design.problem();
    ScenarioTree tree = design.tree();
    search =
        tree == null
            ? new DiscreteSearch(choices.rules(), runtime, design.settings(), choices.search())
            : new TreeSearch(tree, choices.rules(), runtime, design.settings(), choices.search());
  }

  /** Says how long inputs have been held. One that nobody speaks of has been held for ever. */
  void setHeldFor(Map<String, Double> sampled) {
    List<Control> controls = problem.controls();
    for (int i = 0; i < controls.size(); i++) {
      String name = controls.get(i).name();
      double usual = choices.heldFor().getOrDefault(name, Double.POSITIVE_INFINITY);
      search.setHeldFor(i, sampled.getOrDefault(name, usual));
    }
  }

  /** The search's own check solves once more, so it is left for a plan that fails a replay. */
  Choice choose(Plan seed, Effort effort) {
    DiscreteOutcome outcome = search.solve(seed, effort.solving(), SearchListener.NONE);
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
