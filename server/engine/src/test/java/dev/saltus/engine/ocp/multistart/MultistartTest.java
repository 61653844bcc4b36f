package dev.saltus.engine.ocp.multistart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.Task;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Termination.Reason;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class MultistartTest {
  /** The least values of x^4 - 2 x^2 + 0.3 x, at the outer roots of its slope. */
  private static final double DEEP = -1.3054285;

  private static final double SHALLOW = -0.7058535;

  private static Task twoWells() {
    return new Task(1, 1)
        .input("u", -2, 3)
        .state("x", "0", "u")
        .minimize("x^4 - 2*x^2 + 0.3*x", "", "");
  }

  private static SearchResult solve(
      Task task, int threads, long seed, Budget budget, SearchListener listener) {
    Limits limits = Limits.defaults().withThreads(threads);
    DiscreteRules rules = task.rules(new FunctionCompiler(new FunctionCache(100_000), limits));
    return new ControlSearch(
            rules, rules.runtime(), Settings.DEFAULTS, SearchSettings.DEFAULTS, null)
        .solve(16, seed, budget, listener);
  }

  private static SearchResult solve(Task task, int threads, long seed) {
    return solve(task, threads, seed, Budget.unlimited(), SearchListener.NONE);
  }

  @Test
  void listsEachOptimumOnceAndReturnsTheBest() {
    assertThat(twoWells().solve().solution().assessment().objective())
        .isCloseTo(SHALLOW, within(1e-6));

    SearchResult answer = solve(twoWells(), 2, 0);

    assertThat(answer.optima().stream().mapToDouble(LocalOptimum::objective).toArray())
        .containsExactly(new double[] {DEEP, SHALLOW}, within(1e-6));
    assertThat(answer.optima().stream().mapToInt(LocalOptimum::starts).sum()).isEqualTo(16);
    assertThat(answer.solution().assessment().objective()).isCloseTo(DEEP, within(1e-6));
    assertThat(answer.isProvenOptimal()).isFalse();
  }

  @Test
  void givesTheSameBitsOnAnyNumberOfThreadsAndOthersForAnotherSeed() {
    Task task =
        twoWells().state("y", "1", "if(x > 0.2, -y, u) - abs(y)").require(Kind.PATH, "y <= 1.1");
    SearchResult one = solve(task, 1, 7);
    SearchResult many = solve(task, 5, 7);

    assertThat(many.optima()).usingRecursiveComparison().isEqualTo(one.optima());
    assertThat(many.solution().plan().inputs).isDeepEqualTo(one.solution().plan().inputs);
    assertThat(many.solution().iterations()).isEqualTo(one.solution().iterations());
    assertThat(solve(task, 1, 8).solution().iterations()).isNotEqualTo(one.solution().iterations());
  }

  @Test
  void anInfeasibleProblemGivesTheLeastViolationOfAllStarts() {
    SearchResult answer = solve(twoWells().require(Kind.TERMINAL, "x^2 >= 10"), 2, 0);

    assertThat(answer.failedStarts()).isEqualTo(16);
    assertThat(answer.solution().termination().reason()).isEqualTo(Reason.INFEASIBLE);
    assertThat(answer.solution().termination().detail()).contains("'x^2 >= 10' is broken by 1 ");
  }

  @Test
  void theEndOfTheBudgetGivesTheBestSoFar() {
    Budget budget = Budget.unlimited();
    SearchResult answer = solve(twoWells(), 1, 0, budget, (bounds, plan) -> budget.expire());

    assertThat(answer.solution().termination().reason()).isEqualTo(Reason.TIME_LIMIT);
    assertThat(answer.solution().termination().usable()).isTrue();
    assertThat(answer.bounds().starts()).isLessThan(16);
  }

  @Test
  void cancellationReachesTheCaller() {
    Budget budget = Budget.unlimited();

    assertThatThrownBy(() -> solve(twoWells(), 2, 0, budget, (bounds, plan) -> budget.cancel()))
        .isInstanceOf(CancellationException.class);
  }
}
