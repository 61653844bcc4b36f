package dev.saltus.service.task;

import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.ModeSequence;
import dev.saltus.engine.ocp.multistart.ControlSearch;
import dev.saltus.engine.ocp.multistart.SearchResult;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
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

/** What an optimisation asks for beyond one local solve: discrete inputs and starting points. */
record SearchJob(
    ControlProblem problem,
    DiscreteRules rules,
    SearchSettings settings,
    OptionalInt starts,
    long seed) {

  static SearchJob read(
      OptimalControl task,
      String path,
      ControlProblem problem,
      ModeSequence modes,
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
    DiscreteRules rules = reader.rules(problem, modes, call.compiler());
    if (faults.isEmpty()) {
      rules.checkSequences(faults);
    }
    return new SearchJob(
        problem,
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
    return starts.isPresent()
        ? search.solve(starts.getAsInt(), seed, budget, listener)
        : search.solve(budget, progress, listener);
  }

  /** The result, with the search's report if there was a search. */
  Result.Builder result(SearchResult answer, long startNanos) {
    Result.Builder result =
        new SolutionWriter(problem, problem.plant().startTime())
            .result(answer.solution(), startNanos);
    if (starts.isPresent() || rules.hasOpenChoices()) {
      result.getOptimizationBuilder().setSearch(SearchWriter.report(problem, answer));
    }
    return result;
  }
}
