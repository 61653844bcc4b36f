package dev.saltus.engine.ocp.discrete;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.ocp.discrete.DiscreteOutcome.Ending;
import dev.saltus.engine.ocp.discrete.SearchSettings.Effort;
import dev.saltus.engine.ocp.discrete.SearchSettings.Method;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.multistart.SearchResult;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class DiscreteSearchTest {
  private static final SearchSettings TREE =
      SearchSettings.DEFAULTS.withMethod(Method.BRANCH_AND_BOUND);

  private static Task fishing() {
    return new Task(100, 12)
        .discrete("w", 0, 1)
        .state("prey", "0.5", "prey * (1 - predator - 0.4*w)")
        .state("predator", "0.7", "predator * (prey - 1 - 0.2*w)")
        .minimize("", "(prey - 1)^2 + (predator - 1)^2", "");
  }

  private static Task counter(int intervals) {
    return new Task(intervals, intervals).discrete("u", 0, 1).state("x", "0", "u");
  }

  private static DiscreteSearch search(
      DiscreteRules rules, RuntimeParameters runtime, SearchSettings settings) {
    return new DiscreteSearch(rules, runtime, Settings.DEFAULTS, settings);
  }

  private static DiscreteOutcome solve(DiscreteSearch search, Plan seed) {
    return search.solve(seed, Budget.unlimited(), SearchListener.NONE);
  }

  @Test
  void beatsSumUpRoundingOnFishingAndClaimsNoProof() {
    SearchResult answer = fishing().solve();

    assertThat(answer.relaxedObjective()).isCloseTo(1.344408, within(1e-6));
    assertThat(answer.solution().assessment().objective()).isBetween(1.344408, 1.35);
    assertThat(answer.solution().plan().inputs[0]).containsOnly(0, 1);
    assertThat(answer.isProvenOptimal()).isFalse();
    assertThat(answer.bounds().boundIsProven()).isFalse();
    assertThat(answer.solution().termination().detail()).contains("not proven optimal");
  }

  @Test
  void roundingHoldsDwellTimesAndSwitchesAndFindsWhatEnumerationDoes() {
    Task task = fishing().switching("w", 0.6, 2);
    SearchResult rounded =
        task.solve(SearchSettings.DEFAULTS.withMethod(Method.ROUNDING), SearchListener.NONE);
    SearchResult exact =
        task.solve(SearchSettings.DEFAULTS.withMethod(Method.ENUMERATION), SearchListener.NONE);

    assertThat(Task.switchesWithin(rounded.solution().plan().inputs[0], 5, 2)).isTrue();
    assertThat(exact.isProvenOptimal()).isTrue();
    assertThat(rounded.solution().plan().inputs).isDeepEqualTo(exact.solution().plan().inputs);
  }

  /** With u = 0 the cost would vanish, but only a blend of -1 and 1 is to be had. */
  @Test
  void theRelaxationBlendsWhatTheValuesDoAndNotTheValues() {
    SearchResult answer =
        new Task(60, 6).discrete("u", -1, 1).state("x", "0", "u^2").minimize("x", "", "").solve();

    assertThat(answer.relaxedObjective()).isCloseTo(6, within(1e-8));
  }

  @Test
  void aModelThatIsUndefinedBetweenTheValuesIsNeverAskedThere() {
    SearchResult answer =
        new Task(60, 6)
            .discrete("u", -1, 2)
            .state("x", "0", "sign(u) * sqrt(u^2 - 1) - 1")
            .minimize("", "x^2", "")
            .solve();

    assertThat(answer.relaxedObjective()).isLessThan(0.01);
    assertThat(answer.solution().assessment().objective()).isLessThan(0.01);
  }

  @Test
  void roundingHoldsAStateConstraintThatTheRelaxedPlanRidesOn() {
    SearchResult answer =
        new Task(120, 6)
            .discrete("u", 0, 1)
            .state("x", "0", "if(u > 0.5, 2 - x, -x)")
            .minimize("", "-x", "")
            .require(Kind.PATH, "x <= 1.2")
            .solve();

    assertThat(answer.solution().assessment().isFeasible()).isTrue();
    assertThat(answer.bounds().gap()).isLessThan(0.025);
  }

  @Test
  void aPlanThatOnlyFractionsCouldMakeIsProvenInfeasibleAndTheNearestIsReturned() {
    SearchResult answer =
        counter(8).minimize("", "x", "").require(Kind.TERMINAL, "x == 3.25").solve();

    assertThat(answer.isProvenInfeasible()).isTrue();
    assertThat(answer.solution().termination().reason()).isEqualTo(Reason.INFEASIBLE);
    assertThat(answer.solution().termination().detail())
        .contains("'x == 3.25' is broken by 0.25 at t = 8", "between their values");
  }

  @Test
  void logicThatCannotHoldIsNamed() {
    SearchResult answer = counter(4).minimize("x", "", "").logic("u > 2").solve();

    assertThat(answer.isProvenInfeasible()).isTrue();
    assertThat(answer.solution().termination().usable()).isFalse();
    assertThat(answer.solution().termination().detail()).contains("'u > 2'");
  }

  @Test
  void plansThatCannotBeSimulatedAreAvoidedAndSaidToBeSoIfThereIsNoOther() {
    Task draining = new Task(6, 6).discrete("u", 0, 1).state("x", "2.5", "-u");
    assertThat(draining.minimize("log(x)", "", "").solve().solution().assessment().objective())
        .isCloseTo(Math.log(0.5), within(1e-8));

    Termination none = draining.minimize("log(x - 3)", "", "").solve().solution().termination();
    assertThat(none.reason()).isEqualTo(Reason.DOMAIN_ERROR);
    assertThat(none.usable()).isFalse();
  }

  @Test
  void anUnboundedContinuousInputIsSaidToBe() {
    SearchResult answer =
        counter(3).input("w", 0, Double.POSITIVE_INFINITY).minimize("x", "-w", "").solve();

    assertThat(answer.solution().termination().reason()).isEqualTo(Reason.UNBOUNDED);
    assertThat(answer.isProvenOptimal()).isFalse();
  }

  @Test
  void aLimitOnNodesReturnsTheIncumbentAndATrueBound() {
    Task task = counter(24).minimize("", "(x - 0.37*t)^2", "");
    SearchSettings limited =
        new SearchSettings(Method.BRANCH_AND_BOUND, 1e-6, OptionalInt.of(3), Effort.THOROUGH);
    SearchResult stopped = task.solve(limited, SearchListener.NONE);
    SearchResult whole = task.solve(TREE, SearchListener.NONE);

    assertThat(whole.isProvenOptimal()).isTrue();
    assertThat(stopped.solution().termination().reason()).isEqualTo(Reason.ITERATION_LIMIT);
    assertThat(stopped.solution().termination().usable()).isTrue();
    assertThat(stopped.isProvenOptimal()).isFalse();
    assertThat(stopped.bounds().nodes()).isEqualTo(3);
    assertThat(stopped.bounds().bound()).isLessThan(whole.bounds().incumbent());
  }

  @Test
  void aBudgetThatEndsEarlyLeavesTheSeedAsTheIncumbent() {
    DiscreteRules rules = fishing().rules();
    RuntimeParameters runtime = rules.runtime();
    Plan seed = Guesses.usual(rules.problem, runtime);
    Arrays.setAll(seed.inputs[0], k -> k >= 20 && k < 38 ? 1 : 0);
    Budget budget = Budget.unlimited();
    DiscreteSearch search = search(rules, runtime, SearchSettings.DEFAULTS);

    DiscreteOutcome outcome = search.solve(seed, budget, (bounds, plan) -> budget.expire());

    assertThat(outcome.ending()).isEqualTo(Ending.TIME_LIMIT);
    assertThat(outcome.plan().inputs).isDeepEqualTo(seed.inputs);
    Termination termination = search.check(outcome, budget).termination();
    assertThat(termination.reason()).isEqualTo(Reason.TIME_LIMIT);
    assertThat(termination.usable()).isTrue();
  }

  @Test
  void withNoTimeAtAllThePlanStillHoldsTheRules() {
    DiscreteRules rules = fishing().switching("w", 1, 3).rules();
    RuntimeParameters runtime = rules.runtime();
    Plan seed = Guesses.usual(rules.problem, runtime);
    Arrays.setAll(seed.inputs[0], k -> k % 2);

    DiscreteOutcome outcome =
        search(rules, runtime, TREE)
            .solve(seed, Budget.unlimited().limitedTo(0), SearchListener.NONE);

    assertThat(outcome.ending()).isEqualTo(Ending.TIME_LIMIT);
    assertThat(outcome.isProvenOptimal() || outcome.isProvenInfeasible()).isFalse();
    assertThat(Task.switchesWithin(outcome.plan().inputs[0], 9, 3)).isTrue();
  }

  @Test
  void oneSearchFollowsItsConditionsAsTheyChange() {
    DiscreteRules rules =
        counter(6)
            .parameter("goal", 2)
            .switching("u", 3, 9)
            .minimize("(x - goal)^2", "", "0.01*u*t")
            .rules();
    RuntimeParameters runtime = rules.runtime();
    DiscreteSearch search = search(rules, runtime, SearchSettings.DEFAULTS.forLoop());
    Plan first = solve(search, Guesses.usual(rules.problem, runtime)).plan();
    assertThat(first.inputs[0]).containsExactly(0, 0, 0, 0, 1, 1);

    runtime.setPrevious(0, 1);
    assertThat(solve(search, first).plan().inputs[0]).containsExactly(1, 1, 0, 0, 0, 0);

    runtime.set(rules.problem.plant().parameterSlots().getOrDefault("goal", 0), 0);
    assertThat(solve(search, first).plan().inputs[0]).containsOnly(0);

    search.setHeldFor(0, 2);
    assertThat(solve(search, first).plan().inputs[0]).containsExactly(1, 0, 0, 0, 0, 0);

    runtime.setInputBounds(0, 0, 0);
    assertThat(solve(search, first).isProvenInfeasible()).isTrue();
  }

  @Test
  void theLengthsOfIntervalsAreDecidedWithTheirValues() {
    GridSpec free =
        new GridSpec(
            3,
            OptionalDouble.empty(),
            null,
            new GridSpec.FreeLength(0, 5, OptionalDouble.empty()),
            List.of());
    SearchResult answer =
        new Task(free)
            .discrete("u", -1, 0, 1)
            .state("x", "0", "v")
            .state("v", "0", "u")
            .minimize("t", "", "")
            .require(Kind.PATH, "v <= 0.5")
            .require(Kind.TERMINAL, "x == 1 and v == 0")
            .solve();

    assertThat(answer.solution().plan().inputs[0]).containsExactly(1, 0, -1);
    assertThat(answer.solution().plan().nodes)
        .containsExactly(new double[] {0, 0.5, 2, 2.5}, within(1e-6));
  }
}
