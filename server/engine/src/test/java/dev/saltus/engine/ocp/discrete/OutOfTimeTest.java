package dev.saltus.engine.ocp.discrete;

import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A search that is cut short says so, wherever that happens. */
class OutOfTimeTest {
  private static Task mixed(String target) {
    return new Task(4, 4)
        .discrete("on", 0, 1)
        .input("u", 0, 0.1)
        .state("x", "0", "on + u - 0.01*sin(x)")
        .minimize("", "u^2 + on", "")
        .require(Kind.TERMINAL, target);
  }

  /** Whole steps of 1 and 0.4 in all from u cannot end at 2.7. */
  private static Task infeasible() {
    return mixed("x == 2.7");
  }

  private static Termination solve(
      Task task, Budget searching, SearchListener listener, Budget checking) {
    DiscreteRules rules = task.rules();
    RuntimeParameters runtime = rules.runtime();
    DiscreteSearch search =
        new DiscreteSearch(rules, runtime, Settings.DEFAULTS, SearchSettings.DEFAULTS);
    DiscreteOutcome outcome =
        search.solve(Guesses.usual(rules.problem, runtime), searching, listener);
    return search.check(outcome, checking).termination();
  }

  @Test
  void duringTheSearch() {
    AtomicInteger all = new AtomicInteger();
    Budget ample = Budget.unlimited();
    Termination whole = solve(infeasible(), ample, (bounds, plan) -> all.incrementAndGet(), ample);
    assertThat(whole.reason()).isEqualTo(Reason.INFEASIBLE);

    for (int reports = 1; reports <= all.get(); reports++) {
      AtomicInteger left = new AtomicInteger(reports);
      Budget budget = Budget.unlimited();
      SearchListener countdown =
          (bounds, plan) -> {
            if (left.decrementAndGet() == 0) {
              budget.expire();
            }
          };

      assertThat(solve(infeasible(), budget, countdown, budget).reason())
          .isEqualTo(Reason.TIME_LIMIT);
    }
  }

  @Test
  void duringTheSolveThatFinishesThePlan() {
    Budget spent = Budget.unlimited();
    spent.expire();

    Termination without = solve(infeasible(), Budget.unlimited(), SearchListener.NONE, spent);
    Termination with = solve(mixed("x == 2.2"), Budget.unlimited(), SearchListener.NONE, spent);

    assertThat(without.reason()).isEqualTo(Reason.TIME_LIMIT);
    assertThat(without.usable()).isFalse();
    assertThat(with.reason()).isEqualTo(Reason.TIME_LIMIT);
    assertThat(with.usable()).isTrue();
  }
}
