package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.discrete.problem.ConvexityAnalysis;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import dev.saltus.engine.ocp.discrete.problem.SwitchingHistory;
import java.util.Arrays;

/**
 * Visits every plan that the rules allow, depth first through time. Where the discrete inputs are
 * all that is decided, it is branch and bound with a bound that needs no convexity: what a partial
 * plan has cost so far, plus the least that the rest can cost.
 */
final class Enumeration {
  /** What to do after the choices of an interval. */
  private enum Step {
    GO_ON,
    TURN_BACK,
    STOP
  }

  /** Hears of each partial plan that is complete up to the end of an interval. */
  private interface Visitor {
    Step visit(int interval);
  }

  private final DiscreteRules rules;
  private final RuleChecker ruleChecker;
  private final Incumbent incumbent;
  private final int[] choices;
  private final SwitchingHistory[] histories;
  private long counted;

  /** The least objective among the plans that have been put aside. */
  private double least;

  private boolean settled;

  Enumeration(DiscreteRules rules, RuleChecker ruleChecker, Incumbent incumbent) {
    this.rules = rules;
    this.ruleChecker = ruleChecker;
    this.incumbent = incumbent;
    choices = new int[rules.cells()];
    histories = new SwitchingHistory[choices.length + 1];
    Arrays.setAll(histories, cell -> ruleChecker.start());
  }

  /** Whether simulating every plan takes at most so many intervals. */
  boolean simulatesWithin(long simulatedIntervals) {
    counted = 0;
    return walk(interval -> ++counted > simulatedIntervals ? Step.STOP : Step.GO_ON);
  }

  /** Whether solving every plan takes at most so many intervals. */
  boolean solvesWithin(long intervals) {
    counted = 0;
    return walk(
        interval -> {
          counted += interval + 1 == rules.intervals() ? rules.intervals() : 0;
          return counted > intervals ? Step.STOP : Step.GO_ON;
        });
  }

  /** For a problem with nothing else to decide. Says whether it came to the end. */
  boolean simulateAll(
      IntervalSimulator simulator, ConvexityAnalysis convexity, RelaxedSolution start) {
    NodeState[] nodeStates = new NodeState[rules.intervals() + 1];
    Arrays.setAll(
        nodeStates, k -> k == 0 ? simulator.start(start.variables()) : simulator.newNodeState());
    least = Double.POSITIVE_INFINITY;
    boolean finished =
        walk(
            k -> {
              if (!incumbent.mayVisitNode()) {
                return Step.STOP;
              }
              NodeState next = nodeStates[k + 1];
              simulator.cross(k, choices, rules.cell(k, 0), nodeStates[k], next);
              if (!mayWin(next, next.cost + convexity.leastCostFrom(k + 1))) {
                return Step.TURN_BACK;
              }
              if (k + 1 == rules.intervals()) {
                incumbent.offer(simulator.walk(choices, start.variables()));
              }
              return Step.GO_ON;
            });
    return conclude(finished, true);
  }

  /** While no plan is feasible, the one that breaks the constraints least is sought. */
  private boolean mayWin(NodeState nodeState, double bound) {
    if (nodeState.violation > 0) {
      Candidate best = incumbent.best();
      return !nodeState.hasFailed() && (best == null || nodeState.violation < best.violation());
    }
    if (incumbent.rulesOut(bound)) {
      least = Math.min(least, bound);
      return false;
    }
    return true;
  }

  /** Solves for the continuous decisions of each plan. Says whether it came to the end. */
  boolean solveAll(
      CandidateEvaluator evaluator, ConvexityAnalysis convexity, RelaxedSolution start) {
    least = Double.POSITIVE_INFINITY;
    settled = true;
    boolean finished =
        walk(
            k -> {
              if (k + 1 < rules.intervals()) {
                return Step.GO_ON;
              }
              if (!incumbent.mayVisitNode()) {
                return Step.STOP;
              }
              double bound = convexity.leastCostOf(choices);
              if (incumbent.rulesOut(bound)) {
                least = Math.min(least, bound);
              } else {
                settled &= evaluator.evaluate(choices, start).isSettled();
              }
              return Step.GO_ON;
            });
    return conclude(finished, settled && convexity.isConvexGivenChoices);
  }

  /** A simulation that the budget cut short looks like one that failed, and proves nothing. */
  private boolean conclude(boolean finished, boolean certain) {
    if (finished && !incumbent.mustStop()) {
      incumbent.setBound(Math.min(least, incumbent.objective()), certain);
    }
    return finished;
  }

  /** Says whether it came to the end. A plan can be far too long for recursion. */
  private boolean walk(Visitor visitor) {
    int cell = 0;
    choices[0] = ruleChecker.domains.first[0] - 1;
    for (long steps = 1; cell >= 0; steps++) {
      if (steps % 4096 == 0 && incumbent.mustStop()) {
        return false;
      }
      if (++choices[cell] > ruleChecker.domains.last[cell]) {
        cell--;
      } else if (ruleChecker.allows(histories[cell], cell, choices[cell])) {
        Step step = rules.endsInterval(cell) ? visitor.visit(rules.intervalOf(cell)) : Step.GO_ON;
        if (step == Step.STOP) {
          return false;
        }
        if (step == Step.GO_ON && cell + 1 < choices.length) {
          ruleChecker.take(histories[cell + 1].copyFrom(histories[cell]), cell, choices[cell]);
          cell++;
          choices[cell] = ruleChecker.domains.first[cell] - 1;
        }
      }
    }
    return true;
  }
}
