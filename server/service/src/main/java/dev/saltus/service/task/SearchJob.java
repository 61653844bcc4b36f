package dev.saltus.service.task;

import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.multistart.ControlSearch;
import dev.saltus.engine.ocp.multistart.SearchResult;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.service.message.control.ControlReader;
import dev.saltus.service.message.control.IterationWriter;
import dev.saltus.service.message.control.SearchReader;
import dev.saltus.service.message.control.SearchWriter;
import dev.saltus.service.message.control.SolutionWriter;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.OptimizeRequest;
import dev.saltus.v1.Result;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What an optimisation asks for beyond one local solve: discrete inputs and starting points. */
record SearchJob(
    ControlProblem problem,
    @Nullable ScenarioTree tree,
    DiscreteRules rules,
    SearchSettings settings,
    OptionalInt starts,
    long seed) {

  static SearchJob read(
      OptimalControl task,
      String path,
      ControlProblem problem,
      ControlReader control,
      Call call,
      Faults faults) {
    SearchReader reader = new SearchReader(task, path, faults);
    task.getControlsMap()
        .forEach(
            (name, options) -> {
              if (options.hasHeldFor() && !options.hasPrevious()) {
                faults.add(path + ".controls." + name + ".held_for", "needs 'previous'");
              }
            });
    DiscreteRules rules = reader.rules(problem, control.modeSequence(), call.compiler());
    if (faults.isEmpty()) {
      rules.checkSequences(faults);
    }
    return new SearchJob(
        problem,
        control.tree(),
        rules,
        reader.settings(),
        reader.starts(),
        Integer.toUnsignedLong(task.getSearch().getSeed()));
  }

  /** Solves, and sends the iterations or the reports that the request asks for. */
  SearchResult solve(
      OptimizeRequest request,
      Settings local,
      Optional<Plan> guess,
      Budget budget,
      Consumer<Iteration> sink) {
    boolean heard = request.hasProgress();
    Progress progress =
        heard ? new IterationWriter(problem, request.getProgress(), sink) : Progress.NONE;
    SearchListener listener =
        heard ? SearchWriter.listener(problem, request.getProgress(), sink) : SearchListener.NONE;
    ControlSearch search =
        new ControlSearch(rules, rules.runtime(), local, settings, guess.orElse(null));
    if (tree != null) {
      return search.solve(tree, budget, progress, listener);
    }
    return starts.isPresent()
        ? search.solve(starts.getAsInt(), seed, budget, listener)
        : search.solve(budget, progress, listener);
  }

  /** The result, with the search's report if there was a search. */
  Result.Builder result(SearchResult answer, long startNanos) {
    SolutionWriter writer = new SolutionWriter(problem, problem.plant().startTime());
    Result.Builder result = writer.result(answer.solution(), startNanos);
    if (tree != null) {
      Solution solution = answer.solution();
      result.addAllScenarios(writer.scenarios(tree, solution.plan(), solution.assessment(), true));
    }
    if (starts.isPresent() || rules.hasOpenChoices()) {
      result.getOptimizationBuilder().setSearch(SearchWriter.report(problem, answer));
    }
    return result;
  }
}
