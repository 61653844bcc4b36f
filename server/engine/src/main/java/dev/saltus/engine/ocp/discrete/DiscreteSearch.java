package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.discrete.CombinatorialRounding.Guide;
import dev.saltus.engine.ocp.discrete.SearchSettings.Effort;
import dev.saltus.engine.ocp.discrete.SearchSettings.Method;
import dev.saltus.engine.ocp.discrete.problem.ConvexityAnalysis;
import dev.saltus.engine.ocp.discrete.problem.DiscreteInput;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.Domains;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Decides a problem's discrete inputs together with its continuous decisions. It is a workspace for
 * one thread, which reads its conditions afresh for each solve and never changes them.
 */
public final class DiscreteSearch implements ChoiceSearch {
  /** What a trace calls a search. */
  public static final String STRATEGY = "discrete search";

  /** Bounds have to be this exact, however little is asked of the final plan. */
  private static final double LOOSEST_TOLERANCE = 1e-6;

  /** A node that needs more iterations is split instead. */
  private static final int ITERATIONS_OF_A_NODE = 60;

  /** A plan that needs more is solved to the end only if it turns out to be the best. */
  private static final int ITERATIONS_OF_A_PLAN = 120;

  /** Unasked, a tree is grown only over about 2 to this power plans. */
  private static final int BITS_OF_A_SMALL_PROBLEM = 48;

  /** Over more than 2 to this power plans, the costs so far will not cut enough. */
  private static final int BITS_WORTH_SIMULATING = 32;

  private final DiscreteRules rules;
  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final Settings settings;
  private final SearchSettings search;
  private final SqpOptions options;
  private final Shooting shooting;
  private final RuleChecker ruleChecker;
  private final IntervalSimulator simulator;
  private final Relaxation plain;

  /** The relaxation that rounding follows. */
  private final Relaxation convexified;

  /** Prepares for a problem that {@link DiscreteRules#hasChoices}. */
  public DiscreteSearch(
      DiscreteRules rules, RuntimeParameters runtime, Settings settings, SearchSettings search) {
    this.rules = rules;
    this.runtime = runtime;
    this.settings = settings;
    this.search = search;
    problem = rules.problem;
    SqpOptions wanted = settings.optionsFor(problem);
    options = wanted.withTolerance(Math.min(wanted.tolerance(), LOOSEST_TOLERANCE));
    shooting = new Shooting(problem, runtime);
    ruleChecker = new RuleChecker(rules, runtime);
    simulator = new IntervalSimulator(rules, shooting);
    plain = new Relaxation(rules, shooting, null);
    BitSet tied = rules.roles.nonlinearInputs();
    rules.logic.written.forEach(clause -> tied.or(clause.inputs()));
    BitSet mixed = OuterConvexification.affordable(rules, tied);
    convexified =
        mixed.isEmpty()
            ? plain
            : new Relaxation(
                rules, shooting, new OuterConvexification(rules, ruleChecker, shooting, mixed));
  }

  @Override
  public void setHeldFor(int control, double time) {
    for (int i = 0; i < rules.inputs.size(); i++) {
      if (rules.inputs.get(i).index == control) {
        ruleChecker.heldFor[i] = time;
      }
    }
  }

  /**
   * Searches from a plan, which is the first incumbent if its discrete inputs are at their values.
   * It does not throw for a model that cannot be simulated: the outcome is then not feasible.
   */
  @Override
  public DiscreteOutcome solve(Plan seed, Budget budget, SearchListener listener) {
    ruleChecker.refresh();
    int iterations = settings.maxIterations().orElse(Integer.MAX_VALUE);
    return new Run(new Incumbent(search.gap(), iterations, budget, listener, this::planOf))
        .from(seed);
  }

  /** Solves once more with the outcome's choices fixed, replays the plan, and words the verdict. */
  @Override
  public Solution check(DiscreteOutcome outcome, Budget budget) {
    return new DiscreteVerdict(rules, runtime, ruleChecker, search, outcome)
        .solution(settings, isPurelyDiscrete(), budget);
  }

  private boolean isPurelyDiscrete() {
    return problem.grid().kind() == Grid.Kind.FIXED
        && problem.unknowns().isEmpty()
        && IntStream.range(0, problem.controls().size())
            .allMatch(c -> !problem.controls().get(c).values().isEmpty() || isFixed(c));
  }

  private boolean isFixed(int control) {
    return IntStream.range(
            0, rules.intervals() + (problem.controls().get(control).isLinear() ? 1 : 0))
        .allMatch(k -> runtime.lowerBound(control, k) == runtime.upperBound(control, k));
  }

  private Plan planOf(Candidate candidate) {
    double[][] z = shooting.optimizer().variables();
    for (int k = 0; k < z.length; k++) {
      System.arraycopy(candidate.variables()[k], 0, z[k], 0, z[k].length);
    }
    Plan plan = shooting.plan();
    return withChoices(
        Double.isNaN(candidate.objective()) ? plan.withoutStates() : plan, candidate.choices());
  }

  private Plan withChoices(Plan plan, int[] choices) {
    for (int cell = 0; cell < choices.length; cell++) {
      DiscreteInput input = rules.inputOf(cell);
      plan.inputs[input.index][rules.intervalOf(cell)] = input.values[choices[cell]];
    }
    return plan;
  }

  /** One solve. */
  private final class Run {
    private final Incumbent incumbent;
    private final Effort effort = search.effort();
    private final ConvexityAnalysis convexity = new ConvexityAnalysis(rules, runtime);
    private final CandidateEvaluator evaluator;
    private final Enumeration enumeration;
    private double relaxedObjective = Double.NaN;

    Run(Incumbent incumbent) {
      this.incumbent = incumbent;
      evaluator =
          new CandidateEvaluator(
              simulator,
              plain,
              isPurelyDiscrete(),
              options.withMaxIterations(ITERATIONS_OF_A_PLAN),
              incumbent);
      enumeration = new Enumeration(rules, ruleChecker, incumbent);
    }

    DiscreteOutcome from(Plan seed) {
      if (!ruleChecker.narrow(ruleChecker.domains.copy())) {
        incumbent.setBound(Double.POSITIVE_INFINITY, true);
        return outcome(seed);
      }
      try {
        shooting.load(seed, incumbent.budget);
      } catch (NumericalFailure undefinedAtTheStart) {
        return outcome(seed);
      }
      RelaxedSolution start = plain.startAt(Relaxation.copyOf(shooting.optimizer().variables()));
      evaluateSeed(start);
      RelaxedSolution root = relax(start);
      round(root);
      if (!isDone()) {
        improve(root);
      }
      if (search.method() != Method.ROUNDING && !isDone()) {
        branch(root);
      }
      return outcome(seed);
    }

    /**
     * A control loop accepts an estimated bound, unless outer convexification gave it: that is
     * linear in each weight, and so has local optima at plans that are whole.
     */
    private boolean isDone() {
      boolean acceptsEstimate = acceptsEstimatedBounds() && search.method() != Method.ENUMERATION;
      return incumbent.mustStop()
          || incumbent.isProven()
          || (acceptsEstimate && incumbent.isClosed());
    }

    private boolean acceptsEstimatedBounds() {
      return effort == Effort.QUICK && (convexified == plain || convexity.isConvex);
    }

    private void evaluateSeed(RelaxedSolution start) {
      int[] choices = start.relaxedWeights().rounded();
      if (IntStream.range(0, choices.length).allMatch(start.relaxedWeights()::isWhole)
          && ruleChecker.allows(choices)) {
        incumbent.offer(simulator.walk(choices, start.variables()));
      }
    }

    private RelaxedSolution relax(RelaxedSolution start) {
      RelaxedSolution root = convexified.solve(ruleChecker.domains, start, options, incumbent);
      if (root.isSolved()) {
        relaxedObjective = root.objective();
      }
      RelaxedSolution bounding =
          convexity.isConvex && convexified != plain
              ? plain.solve(ruleChecker.domains, start, options, incumbent)
              : root;
      if (bounding.isSolved()) {
        incumbent.setBound(bounding.objective(), convexity.isConvex);
        incumbent.report();
      } else if (bounding.status() == SqpStatus.INFEASIBLE && convexity.isConvex) {
        incumbent.setBound(Double.POSITIVE_INFINITY, true);
      }
      return root.status() == SqpStatus.UNBOUNDED ? start : root;
    }

    private void round(RelaxedSolution root) {
      CombinatorialRounding rounding =
          new CombinatorialRounding(rules, ruleChecker, simulator, root, incumbent.budget);
      int[] nearest = root.relaxedWeights().rounded();
      if (IntStream.range(0, nearest.length).allMatch(root.relaxedWeights()::isWhole)
          && ruleChecker.allows(nearest)) {
        evaluator.evaluate(nearest, root);
      }
      int count = evaluator.isPurelyDiscrete ? 1 : effort.roundings;
      if (incumbent.best() == null || !isDone()) {
        evaluateFirst(
            count, rounding.round(Guide.DEVIATION, evaluator.isPurelyDiscrete, effort.width), root);
      }
      if (root.costates().length > 0
          && !isDone()
          && (evaluator.isPurelyDiscrete || effort == Effort.THOROUGH)) {
        evaluateFirst(count, rounding.round(Guide.COST, true, effort.width), root);
      }
    }

    private void evaluateFirst(int count, List<int[]> roundings, RelaxedSolution root) {
      for (int[] choices : roundings.subList(0, Math.min(count, roundings.size()))) {
        if (incumbent.best() == null || !isDone()) {
          evaluator.evaluate(choices, root);
        }
      }
    }

    private void improve(RelaxedSolution root) {
      Candidate best = incumbent.best();
      if (best != null && (evaluator.isPurelyDiscrete || !acceptsEstimatedBounds())) {
        LocalSearch localSearch =
            new LocalSearch(rules, ruleChecker, simulator, evaluator, convexity, incumbent);
        localSearch.bySimulation(
            best, root, effort.improvingSimulations / (evaluator.isPurelyDiscrete ? 1 : 4));
        localSearch.bySolving(
            root, evaluator.isPurelyDiscrete ? 0 : effort.improvingSolves / rules.intervals());
      }
    }

    /** Enumerates where that is the only way to certainty, and otherwise relies on relaxations. */
    private void branch(RelaxedSolution root) {
      long asked = search.maxNodes().isPresent() ? search.maxNodes().getAsInt() : Long.MAX_VALUE;
      incumbent.limitNodes(asked);
      boolean exhaustive = search.method() == Method.ENUMERATION && !convexity.isConvex;
      if (evaluator.isPurelyDiscrete
          && (exhaustive || enumeration.simulatesWithin(effort.enumeratingSimulations))) {
        enumeration.simulateAll(simulator, convexity, root);
      } else if (!evaluator.isPurelyDiscrete
          && !convexity.isConvex
          && (exhaustive
              || (!acceptsEstimatedBounds()
                  && enumeration.solvesWithin(effort.enumeratingSolves)))) {
        enumeration.solveAll(evaluator, convexity, root);
      } else if (search.method() != Method.AUTOMATIC || search.maxNodes().isPresent()) {
        branchAndBound(root, asked);
      } else if (bits() <= BITS_OF_A_SMALL_PROBLEM || !incumbent.isFeasible()) {
        if (!triesSimulating(root)) {
          branchAndBound(
              root,
              incumbent.nodes()
                  + Math.max(rules.cells(), effort.branchingSolves / rules.intervals()));
        }
      }
    }

    /** The costs so far may cut a tree that is too large to walk whole. */
    private boolean triesSimulating(RelaxedSolution root) {
      incumbent.limitNodes(effort.enumeratingSimulations);
      return evaluator.isPurelyDiscrete
          && !convexity.isConvex
          && bits() <= BITS_WORTH_SIMULATING
          && enumeration.simulateAll(simulator, convexity, root);
    }

    private void branchAndBound(RelaxedSolution root, long nodes) {
      incumbent.limitNodes(nodes);
      SearchBounds bounds = incumbent.bounds();
      new BranchAndBound(
              rules,
              ruleChecker,
              convexity.isConvex ? plain : convexified,
              convexity.isConvex,
              evaluator,
              options.withMaxIterations(ITERATIONS_OF_A_NODE),
              incumbent)
          .run(root, bounds.bound());
    }

    /** The binary logarithm of the number of plans, before the rules but after the blocks. */
    private double bits() {
      Domains domains = ruleChecker.domains;
      return IntStream.range(0, rules.cells())
              .filter(cell -> !rules.inputOf(cell).control.isBlocked(rules.intervalOf(cell)))
              .mapToDouble(cell -> Math.log(domains.last[cell] - domains.first[cell] + 1))
              .sum()
          / Math.log(2)
          * (1 - 1e-12);
    }

    private DiscreteOutcome outcome(Plan seed) {
      incumbent.report();
      Candidate best = incumbent.best();
      return new DiscreteOutcome(
          best == null ? withChoices(seed.withoutStates(), rules.nearest(seed)) : planOf(best),
          best == null ? Double.NaN : best.objective(),
          incumbent.isFeasible(),
          incumbent.ending(),
          incumbent.isFeasible() && incumbent.isProven(),
          incumbent.bounds(),
          relaxedObjective,
          incumbent.iterations());
    }
  }
}
