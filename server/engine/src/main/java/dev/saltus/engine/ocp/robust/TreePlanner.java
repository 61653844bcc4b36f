package dev.saltus.engine.ocp.robust;

import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.strategy.Planner;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Verdict;
import dev.saltus.engine.ocp.verify.Verifier;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Strategy;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Trace;
import dev.saltus.engine.run.Words;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a problem on a scenario tree to a checked answer. The strategies of a {@link Planner},
 * which find the order of switches and events, work on one scenario at a time. Their answers are
 * the starts from which the tree is solved as a whole. It serves one solve.
 */
public final class TreePlanner {
  private static final int MOST_REFINEMENTS = 2;

  /** Beside a switch, a solve that needs more than this seldom ends well. */
  private static final int ITERATIONS_WITH_SWITCHES = 100;

  private static final List<Strategy<TreePlanner>> IN_ORDER =
      List.of(
          new Strategy<>("scenario tree", planner -> true, TreePlanner::fromFirstStart),
          new Strategy<>(
              "separate scenarios",
              TreePlanner::mayDifferByScenario,
              TreePlanner::fromSeparatePlans),
          new Strategy<>(
              "fixed shared inputs", TreePlanner::isUnsolved, TreePlanner::withSharedInputsFixed),
          new Strategy<>("refinement", TreePlanner::failsItsReplay, TreePlanner::refine));

  private final ScenarioRuntimes runtimes;
  private final ControlProblem problem;
  private final Settings settings;
  private final Budget budget;
  private final Progress progress;
  private final TreeShooting shooting;
  private final Verifier verifier;
  private final boolean switched;
  private @Nullable Plan guess;
  private @Nullable Attempt best;
  private int iterations;
  private int reported = -1;

  public TreePlanner(
      ScenarioTree tree,
      RuntimeParameters runtime,
      Settings settings,
      Budget budget,
      Progress progress) {
    this.settings = settings;
    this.budget = budget;
    this.progress = progress;
    problem = tree.problem;
    runtimes = new ScenarioRuntimes(tree, runtime);
    shooting = new TreeShooting(runtimes, Variant.PLAIN);
    verifier = new Verifier(new TreeReplay(runtimes), budget);
    switched =
        problem.hasDiscreteState()
            || !Transcription.of(problem, Variant.PLAIN).formulation.switchDistances().isEmpty();
  }

  /** Solves from the user's guess, if there is one. */
  public Solution solve(@Nullable Plan given) {
    guess = given;
    Strategy.runInOrder(IN_ORDER, this, budget.trace());
    Attempt answer = best();
    Verdict.Effort effort = new Verdict.Effort(iterations, budget.isSpent(), iterationsLeft() <= 0);
    return new Solution(
        withWorstScenario(
            runtimes.tree,
            Verdict.of(answer, problem, runtimes.usual, effort),
            answer.assessment()),
        answer.plan(),
        answer.assessment(),
        iterations,
        answer.isSolved() ? answer.evidence() : null,
        null,
        List.of(),
        Verdict.warnings(answer, problem));
  }

  /** Says in which scenario a plan that is not feasible does worst. */
  static Termination withWorstScenario(
      ScenarioTree tree, Termination ending, Assessment assessment) {
    if (assessment.isFeasible() || assessment.failure() != null) {
      return ending;
    }
    int worst =
        IntStream.range(0, tree.scenarios())
            .boxed()
            .max(Comparator.comparingDouble(s -> assessment.scenario(s).infeasibility()))
            .orElseThrow();
    return new Termination(
        ending.reason(),
        ending.detail() + " The worst scenario is " + Words.quote(tree.name(worst)) + ".",
        ending.usable());
  }

  /** Without a guess, all scenarios start from the best plan for the first. */
  private void fromFirstStart() {
    Plan start = guess;
    if (start == null) {
      Solution first = planAlone(0, null, 1);
      iterations += first.iterations();
      start = first.plan();
    }
    attempt(shooting, start);
  }

  /** The first scenario's order of switches need not suit the others. */
  private boolean mayDifferByScenario() {
    return isUnsolved() || (switched && guess == null && mayGoOn());
  }

  private void fromSeparatePlans() {
    attempt(shooting, planEach(null));
  }

  private boolean isUnsolved() {
    return !best().isSolved() && mayGoOn();
  }

  /** With the shared inputs as they stand, each scenario gets all the strategies for the rest. */
  private void withSharedInputsFixed() {
    long began = System.nanoTime();
    int before = iterations;
    runtimes.fixShared(best().plan());
    Plan finished = planEach(best().plan());
    runtimes.refresh();
    if (runtimes.shareOnlyInputs()) {
      runtimes.tree.share(finished);
      keep(verifier.unfinished(finished), iterations - before, began);
    }
    attempt(shooting, finished);
  }

  private boolean failsItsReplay() {
    return best().status() == SqpStatus.CONVERGED && isUnsolved();
  }

  /** Solves with a finer integrator, more windows, and the broken constraints held more tightly. */
  private void refine() {
    Variant variant = Variant.PLAIN;
    while (variant.refinement() < MOST_REFINEMENTS && isUnsolved()) {
      variant = variant.refined();
      TreeShooting finer = new TreeShooting(runtimes, variant);
      finer.chains().forEach(chain -> best().assessment().tighten(chain.program));
      attempt(finer, best().plan());
    }
  }

  private Plan planEach(@Nullable Plan start) {
    int count = runtimes.all.size();
    List<Solution> each =
        runtimes.map(s -> planAlone(s, start == null ? null : start.scenario(s), count));
    iterations += each.stream().mapToInt(Solution::iterations).sum();
    return Plan.of(each.stream().map(Solution::plan).toList());
  }

  /** Those that are planned at once leave half of the iterations to the tree. */
  private Solution planAlone(int scenario, @Nullable Plan start, int atOnce) {
    Settings own =
        settings.maxIterations().isEmpty()
            ? settings
            : settings.withMaxIterations(iterationsLeft() / (2 * atOnce));
    Budget quiet = budget.tracedBy(new Trace());
    Planner planner =
        new Planner(problem, runtimes.all.get(scenario).copy(), own, quiet, Progress.NONE);
    return start == null ? planner.solve() : planner.solve(start);
  }

  private void attempt(TreeShooting workspace, Plan start) {
    long began = System.nanoTime();
    int before = iterations;
    SqpOptions options = settings.optionsFor(problem);
    int most =
        switched && settings.maxIterations().isEmpty()
            ? ITERATIONS_WITH_SWITCHES
            : options.maxIterations();
    Progress.Source source =
        new Progress.Source(budget.trace().attempts(), budget.trace().latestStrategy(), 0);
    Attempt attempt;
    try {
      workspace.load(start, budget);
      SqpStatus status =
          workspace.solve(
              options.withMaxIterations(Math.min(most, iterationsLeft())),
              budget,
              step -> {
                iterations = before + step.number();
                if (iterations > reported) {
                  reported = iterations;
                  progress.iterated(
                      new SqpIteration(
                          iterations,
                          step.objective(),
                          step.violation(),
                          step.optimality(),
                          step.step()),
                      source,
                      workspace::presentPlan);
                }
              });
      attempt = verifier.verify(workspace.optimizer(), status, workspace.plan(), null);
    } catch (NumericalFailure undefined) {
      // The scenarios of a start need not agree on what they share, but those of an answer must.
      Plan first = start.scenario(0);
      attempt =
          verifier.failed(Plan.of(Collections.nCopies(runtimes.all.size(), first)), undefined);
    }
    keep(attempt, iterations - before, began);
  }

  private void keep(Attempt attempt, int taken, long began) {
    Trace trace = budget.trace();
    trace.record(
        trace.latestStrategy(), taken, began, attempt.assessment().objective(), attempt.ending());
    best = best == null ? attempt : best.or(attempt);
  }

  private boolean mayGoOn() {
    return !budget.isSpent()
        && iterationsLeft() > 0
        && !best().isFinal()
        && !Verdict.isBrokenAtStart(best(), problem, runtimes.usual);
  }

  private int iterationsLeft() {
    return settings.maxIterations().orElse(Integer.MAX_VALUE) - iterations;
  }

  private Attempt best() {
    return Objects.requireNonNull(best);
  }
}
