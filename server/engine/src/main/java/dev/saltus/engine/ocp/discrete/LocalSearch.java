package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.discrete.Neighborhood.Edit;
import dev.saltus.engine.ocp.discrete.problem.ConvexityAnalysis;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Local search: sweeps through time and keeps each edit, or pair of edits, that makes a plan
 * better. It first mends what the plan breaks, and then lowers its cost.
 */
final class LocalSearch {
  private final DiscreteRules rules;
  private final RuleChecker ruleChecker;
  private final IntervalSimulator simulator;
  private final CandidateEvaluator evaluator;
  private final ConvexityAnalysis convexity;
  private final Incumbent incumbent;
  private final Neighborhood edits;
  private final int[] choices;
  private final int[] trial;

  /** By node: where the present choices stand, and where the trial does. */
  private final NodeState[] nodeStates;

  private final NodeState[] trials;
  private long lastCrossing;

  LocalSearch(
      DiscreteRules rules,
      RuleChecker ruleChecker,
      IntervalSimulator simulator,
      CandidateEvaluator evaluator,
      ConvexityAnalysis convexity,
      Incumbent incumbent) {
    this.rules = rules;
    this.ruleChecker = ruleChecker;
    this.simulator = simulator;
    this.evaluator = evaluator;
    this.convexity = convexity;
    this.incumbent = incumbent;
    edits = new Neighborhood(rules, ruleChecker);
    choices = new int[rules.cells()];
    trial = new int[rules.cells()];
    nodeStates = new NodeState[rules.intervals() + 1];
    trials = new NodeState[nodeStates.length];
    Arrays.setAll(nodeStates, k -> simulator.newNodeState());
    Arrays.setAll(trials, k -> simulator.newNodeState());
  }

  /**
   * Improves a plan by simulation, with its continuous decisions held, and then solves for those.
   *
   * @param simulatedIntervals about how many intervals it may simulate
   */
  void bySimulation(Candidate start, RelaxedSolution relaxed, long simulatedIntervals) {
    lastCrossing = simulator.simulatedIntervals() + simulatedIntervals;
    Candidate present = start;
    while (descend(present)) {
      Candidate next = evaluator.evaluate(choices, relaxed.movedTo(present.variables()));
      if (evaluator.isPurelyDiscrete || !next.beats(present)) {
        return;
      }
      present = next;
    }
  }

  /** Sweeps with single edits while they help, and then with pairs. Says whether any did. */
  private boolean descend(Candidate start) {
    System.arraycopy(start.choices(), 0, choices, 0, choices.length);
    nodeStates[0] = simulator.start(start.variables());
    for (int k = 0; k < rules.intervals(); k++) {
      simulator.cross(k, choices, rules.cell(k, 0), nodeStates[k], nodeStates[k + 1]);
    }
    boolean helped = true;
    while (helped) {
      helped = sweep(false) || sweep(true);
    }
    return !Arrays.equals(choices, start.choices());
  }

  private boolean sweep(boolean inPairs) {
    boolean helped = false;
    for (int k = 0; k < rules.intervals() && mayGoOn(); k++) {
      helped |= improveAt(k, inPairs);
    }
    return helped;
  }

  private boolean mayGoOn() {
    return simulator.simulatedIntervals() < lastCrossing && !incumbent.mustStop();
  }

  private boolean improveAt(int interval, boolean inPairs) {
    List<Edit> firsts = edits.startingAt(interval, choices);
    List<Edit> shifts = inPairs ? edits.shiftsAfter(interval, choices) : List.of();
    for (Edit first : firsts) {
      Stream<Edit> others = firsts.stream().filter(other -> other.input() > first.input());
      for (Edit second :
          inPairs ? Stream.concat(shifts.stream(), others).toList() : List.of(first)) {
        if (mayGoOn() && keeps(first, second)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Simulates from the first edit on, for as long as the trial can still win. */
  private boolean keeps(Edit first, Edit second) {
    System.arraycopy(choices, 0, trial, 0, trial.length);
    edits.apply(first, trial);
    edits.apply(second, trial);
    if (!ruleChecker.allows(trial)) {
      return false;
    }
    NodeState present = nodeStates[rules.intervals()];
    for (int k = first.from(); k < rules.intervals(); k++) {
      NodeState next = trials[k + 1];
      simulator.cross(
          k, trial, rules.cell(k, 0), k == first.from() ? nodeStates[k] : trials[k], next);
      double least = next.cost + convexity.leastCostFrom(k + 1);
      if (next.hasFailed()
          || !Candidate.isBetter(next.violation, least, present.violation, present.cost)) {
        return false;
      }
    }
    for (int k = first.from() + 1; k < nodeStates.length; k++) {
      NodeState spare = nodeStates[k];
      nodeStates[k] = trials[k];
      trials[k] = spare;
    }
    System.arraycopy(trial, 0, choices, 0, trial.length);
    return true;
  }

  /**
   * Improves the best plan by edits after which the continuous decisions are solved for again. Such
   * trials are costly, so the edits that the relaxed plan favours come first.
   */
  void bySolving(RelaxedSolution relaxed, int solves) {
    Set<Edit> tried = new HashSet<>();
    int left = solves;
    Candidate present = null;
    Iterator<Edit> queue = Collections.emptyIterator();
    for (Candidate best = incumbent.best(); best != null && left > 0; best = incumbent.best()) {
      if (!best.equals(present)) {
        present = best;
        queue = promising(best.choices(), relaxed.relaxedWeights(), tried);
      }
      if (!queue.hasNext() || incumbent.mustStop()) {
        return;
      }
      Edit edit = queue.next();
      tried.add(edit);
      System.arraycopy(best.choices(), 0, trial, 0, trial.length);
      edits.apply(edit, trial);
      if (ruleChecker.allows(trial) && !incumbent.rulesOut(convexity.leastCostOf(trial))) {
        evaluator.evaluate(trial, relaxed.movedTo(best.variables()));
        left--;
      }
    }
  }

  private Iterator<Edit> promising(int[] present, RelaxedWeights relaxedWeights, Set<Edit> tried) {
    return IntStream.range(0, rules.intervals())
        .boxed()
        .flatMap(k -> edits.startingAt(k, present).stream())
        .sorted(
            Comparator.comparing((Edit edit) -> tried.contains(edit))
                .thenComparingDouble(
                    edit ->
                        -relaxedWeights.of(rules.cell(edit.from(), edit.input()), edit.value())))
        .iterator();
  }
}
