package dev.saltus.engine.ocp.multistart;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.ocp.discrete.ChoiceSearch;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.DiscreteSearch;
import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.relaxation.Coverage;
import dev.saltus.engine.ocp.robust.TreePlanner;
import dev.saltus.engine.ocp.robust.TreeSearch;
import dev.saltus.engine.ocp.strategy.Planner;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.Budget;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Solves a whole task: with or without discrete inputs, from one starting point or many. */
public final class ControlSearch {

  private final DiscreteRules rules;
  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final Settings settings;
  private final SearchSettings search;
  private final @Nullable Plan guess;

  /** The plans that the attempts of all starts have ended with. */
  private final Queue<Plan> attempts = new ConcurrentLinkedQueue<>();

  /**
   * Prepares a search.
   *
   * @param guess the user's, if there is one
   */
  public ControlSearch(
      DiscreteRules rules,
      RuntimeParameters runtime,
      Settings settings,
      SearchSettings search,
      @Nullable Plan guess) {
    this.rules = rules;
    this.problem = rules.problem;
    this.runtime = runtime;
    this.settings = settings;
    this.search = search;
    this.guess = guess;
  }

  /**
   * Solves from one start.
   *
   * @param progress hears the iterations, where there are no discrete inputs to decide
   * @param listener hears the search, where there are
   */
  public SearchResult solve(Budget budget, Progress progress, SearchListener listener) {
    return withCoverage(fromFirstStart(budget, progress, listener), budget);
  }

  /** As {@link #solve(Budget, Progress, SearchListener)}, over all the scenarios of a tree. */
  public SearchResult solve(
      ScenarioTree tree, Budget budget, Progress progress, SearchListener listener) {
    if (!rules.hasOpenChoices()) {
      return SearchResult.of(
          new TreePlanner(tree, runtime, settings, budget, progress).solve(guess));
    }
    return decide(
        new TreeSearch(tree, rules, runtime, settings, search), firstStart(), budget, listener);
  }

  private Plan firstStart() {
    return guess != null
        ? guess
        : Guesses.nudged(problem, runtime, Guesses.usual(problem, runtime));
  }

  private SearchResult fromFirstStart(Budget budget, Progress progress, SearchListener listener) {
    if (rules.hasOpenChoices()) {
      return decide(firstStart(), budget, listener);
    }
    return plan(
        budget, progress, planner -> guess != null ? planner.solve(guess) : planner.solve());
  }

  /** Solves from the start that {@link #solve} takes and from others, on all allowed threads. */
  public SearchResult solve(int starts, long seed, Budget budget, SearchListener listener) {
    Plan center = guess != null ? guess : Guesses.usual(problem, runtime);
    Multistart.Solver solver =
        (number, own) -> {
          if (number == 0) {
            return fromFirstStart(own, Progress.NONE, SearchListener.NONE);
          }
          Plan start = RandomStarts.start(problem, runtime, center, seed, number);
          return rules.hasOpenChoices()
              ? decide(start, own, SearchListener.NONE)
              : plan(own, Progress.NONE, planner -> planner.solveFromRandomStart(start));
        };
    return withCoverage(
        new Multistart(starts, listener).run(solver, affordableThreads(starts), budget), budget);
  }

  private SearchResult plan(Budget budget, Progress progress, Function<Planner, Solution> solve) {
    Planner planner = new Planner(problem, runtime.copy(), settings, budget, progress);
    Solution solution = solve.apply(planner);
    planner.attempts().forEach(plan -> attempts.add(plan.withoutStates()));
    return SearchResult.of(solution);
  }

  private SearchResult withCoverage(SearchResult result, Budget budget) {
    return Coverage.warning(problem, runtime, List.copyOf(attempts), budget)
        .map(result::warnedOf)
        .orElse(result);
  }

  /** Each thread has workspaces of its own, and the call's memory has to hold them all. */
  private int affordableThreads(int starts) {
    double doubles =
        new Shooting(problem, runtime)
            .program().stages().stream()
                .mapToDouble(stage -> 2 * Sqp.doublesPerStage(stage.size, stage.rows))
                .sum();
    double affordable = rules.limits.memoryBytes() / (doubles * Double.BYTES);
    int threads = (int) Math.max(1, Math.min(Math.min(starts, rules.limits.threads()), affordable));
    rules.limits.checkDoubles("the starts", (threads - 1) * doubles);
    return threads;
  }

  private SearchResult decide(Plan start, Budget budget, SearchListener listener) {
    return decide(
        new DiscreteSearch(rules, runtime.copy(), settings, search), start, budget, listener);
  }

  private SearchResult decide(
      ChoiceSearch discrete, Plan start, Budget budget, SearchListener listener) {
    long began = System.nanoTime();
    DiscreteOutcome outcome = discrete.solve(start, budget, listener);
    budget
        .trace()
        .record(
            DiscreteSearch.STRATEGY,
            outcome.iterations(),
            began,
            outcome.objective(),
            outcome.reason(search.gap()));
    return SearchResult.of(outcome, discrete.check(outcome, budget));
  }
}
