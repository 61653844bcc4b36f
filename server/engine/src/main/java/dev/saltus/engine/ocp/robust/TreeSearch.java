package dev.saltus.engine.ocp.robust;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.discrete.ChoiceSearch;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome;
import dev.saltus.engine.ocp.discrete.DiscreteOutcome.Ending;
import dev.saltus.engine.ocp.discrete.DiscreteSearch;
import dev.saltus.engine.ocp.discrete.SearchBounds;
import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.problem.DiscreteInput;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Verdict;
import dev.saltus.engine.ocp.verify.Verifier;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.staged.StagedProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides inputs with values on a scenario tree, by scenario decomposition. Each scenario is
 * searched alone, which bounds the optimum from below. Where those that must share a choice
 * disagree, the search branches on it. Where they agree, the tree is solved for the continuous
 * decisions. It is a workspace for one solve at a time.
 */
public final class TreeSearch implements ChoiceSearch {
  /** Once there is a plan, the branches that a task visits, and that a sample of a loop does. */
  private static final int MOST_BRANCHES = 200;

  private static final int MOST_BRANCHES_OF_A_SAMPLE = 12;

  /** While there is none, it visits this many times as many. */
  private static final int PATIENCE = 5;

  /** How often the tree and the scenarios' later choices are solved in turn. */
  private static final int MOST_ROUNDS = 3;

  private static final int ITERATIONS_OF_A_PLAN = 120;

  /** The value of an input that the scenarios from the first on share on an interval. */
  private record SharedChoice(int control, int interval, int first, double value) {}

  private final ScenarioTree tree;
  private final DiscreteRules rules;
  private final SearchSettings search;
  private final SqpOptions options;
  private final int mostIterations;
  private final ScenarioRuntimes runtimes;
  private final List<DiscreteSearch> searches;
  private final TreeShooting shooting;
  private final RuleChecker ruleChecker;

  /** Prepares for a problem that {@link DiscreteRules#hasChoices}. */
  public TreeSearch(
      ScenarioTree tree,
      DiscreteRules rules,
      RuntimeParameters runtime,
      Settings settings,
      SearchSettings search) {
    this.tree = tree;
    this.rules = rules;
    this.search = search;
    options = settings.optionsFor(tree.problem).withMaxIterations(ITERATIONS_OF_A_PLAN);
    mostIterations = settings.maxIterations().orElse(Integer.MAX_VALUE);
    runtimes = new ScenarioRuntimes(tree, runtime);
    shooting = new TreeShooting(runtimes, Variant.PLAIN);
    ruleChecker = new RuleChecker(rules, runtime);
    searches =
        runtimes.all.stream().map(own -> new DiscreteSearch(rules, own, settings, search)).toList();
  }

  @Override
  public void setHeldFor(int control, double time) {
    searches.forEach(own -> own.setHeldFor(control, time));
    for (int i = 0; i < rules.inputs.size(); i++) {
      if (rules.inputs.get(i).index == control) {
        ruleChecker.heldFor[i] = time;
      }
    }
  }

  /** Searches from a plan. The scenarios of the outcome agree on all that they share. */
  @Override
  public DiscreteOutcome solve(Plan seed, Budget budget, SearchListener listener) {
    Branching branching = new Branching(budget, listener);
    List<DiscreteOutcome> apart = branching.searchEach(List.of(), seed, List.of());
    branching.visit(List.of(), apart);
    return branching.outcome(apart);
  }

  /** Replays the outcome's plan in each scenario, and words the verdict. */
  @Override
  public Solution check(DiscreteOutcome outcome, Budget budget) {
    runtimes.refresh();
    Attempt replayed = new Verifier(new TreeReplay(runtimes), budget).unfinished(outcome.plan());
    Assessment assessment = outcome.isFeasible() ? replayed.assessment() : withBrokenRule(replayed);
    Reason reason = outcome.reason(search.gap());
    String stop =
        switch (outcome.ending()) {
          case FINISHED -> "The search ended";
          case TIME_LIMIT -> "The time ran out";
          case NODE_LIMIT, ITERATION_LIMIT -> "The search reached its limit";
        };
    Termination ending;
    if (!assessment.isFeasible()) {
      ending =
          Termination.failure(
              outcome.isFeasible() ? Reason.STALLED : reason,
              stop
                  + ", and no plan was found that holds the constraints in every scenario. In the one that it has, "
                  + Verdict.whatBreaks(assessment));
    } else if (outcome.isProvenOptimal()) {
      ending = Termination.success(reason, "No plan on this grid is better.");
    } else {
      double gap = outcome.bounds().gap();
      ending =
          Termination.success(
              reason == Reason.INFEASIBLE ? Reason.COMPLETED : reason,
              stop
                  + ". The plan holds the constraints in every scenario, but is not proven to be the best."
                  + (Double.isFinite(gap) ? " The gap is " + Words.number(gap) + "." : ""));
    }
    return new Solution(
        TreePlanner.withWorstScenario(tree, ending, assessment),
        replayed.plan(),
        assessment,
        outcome.iterations(),
        null,
        null,
        List.of(),
        Verdict.warnings(replayed, tree.problem));
  }

  /** A replay does not see dwell times and logic, which a plan that is no answer can break. */
  private Assessment withBrokenRule(Attempt replayed) {
    Assessment own = replayed.assessment();
    ruleChecker.refresh();
    List<Violation> violations =
        Stream.concat(
                ruleChecker.firstViolation(replayed.plan()).stream(), own.violations().stream())
            .toList();
    return new Assessment(
        own.objective(), violations, own.drift(), own.run(), own.failure(), own.scenarios());
  }

  private static Plan planOf(List<DiscreteOutcome> each) {
    return Plan.of(each.stream().map(DiscreteOutcome::plan).toList());
  }

  private static boolean areFeasible(List<DiscreteOutcome> each) {
    return each.stream().allMatch(DiscreteOutcome::isFeasible);
  }

  /** Whether scenarios share decisions that no branching fixes. */
  private boolean sharesContinuousDecisions() {
    return !runtimes.shareOnlyInputs() || rules.inputs.size() < tree.problem.controls().size();
  }

  /** One solve, depth first. */
  private final class Branching {
    private final Budget budget;
    private final SearchListener listener;
    private @Nullable Plan best;
    private double incumbent = Double.POSITIVE_INFINITY;

    /** The least bound of the branches that are done with, and whether all of those are proven. */
    private double bound = Double.POSITIVE_INFINITY;

    private boolean proven = !tree.hasChangingParameters();
    private Ending ending = Ending.FINISHED;
    private int branches;
    private int iterations;
    private long nodes;

    Branching(Budget budget, SearchListener listener) {
      this.budget = budget;
      this.listener = listener;
    }

    void visit(List<SharedChoice> fixed, List<DiscreteOutcome> each) {
      branches++;
      double estimate =
          areFeasible(each)
              ? tree.objective(s -> each.get(s).objective())
              : Double.POSITIVE_INFINITY;
      Plan plan = planOf(each);
      Optional<SharedChoice> open =
          openChoices(fixed, plan).filter(choice -> isDisputed(choice, plan)).findFirst();
      if (open.isEmpty() && mayImprove(estimate)) {
        coordinate(each, estimate);
        // What it costs to agree on the continuous decisions can favour other choices.
        open = openChoices(fixed, plan).findFirst();
      }
      if (open.isEmpty() || !mayImprove(estimate)) {
        close(each);
        return;
      }
      for (SharedChoice choice : alternatives(open.get(), plan)) {
        if (!mayImprove(estimate) || mustStop()) {
          close(each);
          return;
        }
        List<SharedChoice> more = Stream.concat(fixed.stream(), Stream.of(choice)).toList();
        visit(more, searchEach(more, plan, each));
      }
    }

    private boolean mayImprove(double estimate) {
      return estimate < incumbent
          && new SearchBounds(incumbent, estimate, false, 0, 0).gap() > search.gap();
    }

    private boolean mustStop() {
      int most =
          search.effort() == SearchSettings.Effort.QUICK
              ? MOST_BRANCHES_OF_A_SAMPLE
              : MOST_BRANCHES;
      if (budget.isSpent()) {
        ending = Ending.TIME_LIMIT;
      } else if (iterations >= mostIterations) {
        ending = Ending.ITERATION_LIMIT;
      } else if (branches >= (best == null ? PATIENCE * most * tree.scenarios() : most)) {
        ending = Ending.NODE_LIMIT;
      }
      return ending != Ending.FINISHED;
    }

    private void close(List<DiscreteOutcome> each) {
      boolean impossible = each.stream().anyMatch(DiscreteOutcome::isProvenInfeasible);
      if (!impossible) {
        bound = Math.min(bound, tree.objective(s -> each.get(s).bounds().bound()));
        proven &= each.stream().allMatch(own -> own.bounds().boundIsProven());
      }
      if (budget.isSpent()) {
        ending = Ending.TIME_LIMIT;
      }
    }

    /**
     * The shared choices that are not fixed, the earliest first, as the first scenario makes them.
     */
    private Stream<SharedChoice> openChoices(List<SharedChoice> fixed, Plan plan) {
      List<SharedChoice> open = new ArrayList<>();
      for (int k = 0; k < tree.depth(); k++) {
        for (int first = 0; first < tree.scenarios(); first += tree.sharing(k)) {
          for (DiscreteInput input : rules.inputs) {
            open.add(
                new SharedChoice(
                    input.index, k, first, plan.scenario(first).inputs[input.index][k]));
          }
        }
      }
      open.removeAll(fixed);
      return open.stream();
    }

    private boolean isDisputed(SharedChoice choice, Plan plan) {
      return votes(choice, plan) < tree.sharing(choice.interval);
    }

    private long votes(SharedChoice choice, Plan plan) {
      return sharers(choice).filter(s -> takes(plan.scenario(s), choice)).count();
    }

    private IntStream sharers(SharedChoice choice) {
      return IntStream.range(choice.first, choice.first + tree.sharing(choice.interval));
    }

    private static boolean takes(Plan plan, SharedChoice choice) {
      return plan.inputs[choice.control][choice.interval] == choice.value;
    }

    /** The same choice with each value that the bounds allow, the most popular first. */
    private List<SharedChoice> alternatives(SharedChoice open, Plan plan) {
      double lower = runtimes.usual.lowerBound(open.control, open.interval);
      double upper = runtimes.usual.upperBound(open.control, open.interval);
      return tree.problem.controls().get(open.control).values().stream()
          .filter(value -> value >= lower && value <= upper)
          .map(value -> new SharedChoice(open.control, open.interval, open.first, value + 0.0))
          .sorted(Comparator.comparingLong(choice -> -votes(choice, plan)))
          .toList();
    }

    /**
     * Searches the scenarios under some choices. A known outcome that takes them all still stands.
     */
    List<DiscreteOutcome> searchEach(
        List<SharedChoice> fixed, Plan seed, List<DiscreteOutcome> known) {
      runtimes.refresh();
      BitSet settled = new BitSet();
      settled.set(0, known.size());
      for (SharedChoice choice : fixed) {
        sharers(choice)
            .forEach(
                s -> {
                  runtimes
                      .all
                      .get(s)
                      .setInputBounds(choice.control, choice.interval, choice.value, choice.value);
                  settled.set(s, settled.get(s) && takes(seed.scenario(s), choice));
                });
      }
      List<DiscreteOutcome> each =
          runtimes.map(s -> settled.get(s) ? known.get(s) : searchAlone(s, seed));
      IntStream.range(0, each.size())
          .filter(s -> !settled.get(s))
          .mapToObj(each::get)
          .forEach(this::count);
      return each;
    }

    private DiscreteOutcome searchAlone(int scenario, Plan seed) {
      RuntimeParameters own = runtimes.all.get(scenario);
      Plan start = seed.scenario(scenario).withoutStates();
      for (int i = 0; i < start.inputs.length; i++) {
        for (int k = 0; k < start.inputs[i].length; k++) {
          start.inputs[i][k] =
              Math.max(own.lowerBound(i, k), Math.min(own.upperBound(i, k), start.inputs[i][k]));
        }
      }
      return searches.get(scenario).solve(start, budget, SearchListener.NONE);
    }

    private void count(DiscreteOutcome outcome) {
      iterations += outcome.iterations();
      nodes += outcome.bounds().nodes();
    }

    /** Makes a plan of scenarios that agree on their shared choices. */
    private void coordinate(List<DiscreteOutcome> agreed, double estimate) {
      if (!sharesContinuousDecisions()) {
        offer(planOf(agreed), estimate);
        return;
      }
      Plan plan = planOf(agreed);
      for (int round = 0; round < MOST_ROUNDS; round++) {
        Plan joined = solveTree(plan);
        if (joined == null
            || !mayImprove(estimate)
            || !runtimes.shareOnlyInputs()
            || budget.isSpent()) {
          return;
        }
        runtimes.refresh();
        runtimes.fixShared(joined);
        List<DiscreteOutcome> each = runtimes.map(s -> searchAlone(s, joined));
        each.forEach(this::count);
        plan = planOf(each);
        if (areFeasible(each)) {
          offer(plan, tree.objective(s -> each.get(s).objective()));
        }
        if (haveSameChoices(plan, joined)) {
          return;
        }
      }
    }

    private boolean haveSameChoices(Plan one, Plan other) {
      return IntStream.range(0, tree.scenarios())
          .allMatch(
              s -> Arrays.equals(rules.nearest(one.scenario(s)), rules.nearest(other.scenario(s))));
    }

    /** Solves for the continuous decisions. Null where the model is not defined at the start. */
    private @Nullable Plan solveTree(Plan start) {
      runtimes.refresh();
      shooting.fixChoices(start);
      try {
        shooting.load(start, budget);
        shooting.solve(options, budget, step -> {});
        iterations += shooting.optimizer().iterations();
        if (shooting.optimizer().isFeasible()) {
          offer(
              shooting.plan(),
              tree.objective(
                  s -> shooting.chains().get(s).evaluated(StagedProgram.Order.VALUES).objective()));
        }
        return shooting.plan();
      } catch (NumericalFailure undefined) {
        return null;
      }
    }

    private void offer(Plan plan, double objective) {
      if (objective < incumbent) {
        best = plan;
        incumbent = objective;
        listener.progressed(
            new SearchBounds(incumbent, Double.NEGATIVE_INFINITY, false, nodes + branches, 0),
            () -> plan);
      }
    }

    DiscreteOutcome outcome(List<DiscreteOutcome> apart) {
      SearchBounds bounds =
          new SearchBounds(incumbent, Math.min(bound, incumbent), proven, nodes + branches, 0);
      // Without an answer, the plan that does worst alone is the most cautious one for all.
      Plan plan =
          best != null
              ? best
              : Plan.of(
                      Collections.nCopies(
                          apart.size(),
                          apart.stream()
                              .filter(own -> !own.isFeasible())
                              .findFirst()
                              .orElse(apart.get(0))
                              .plan()))
                  .withoutStates();
      boolean optimal = best != null && proven && bounds.gap() <= search.gap();
      return new DiscreteOutcome(
          plan,
          best != null ? incumbent : Double.NaN,
          best != null,
          ending,
          optimal,
          bounds,
          Double.NaN,
          iterations);
    }
  }
}
