package dev.saltus.engine.ocp.discrete;

import static java.util.Comparator.comparingDouble;

import dev.saltus.engine.ocp.discrete.problem.DiscreteInput;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import dev.saltus.engine.ocp.discrete.problem.SwitchingHistory;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.run.Budget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Combinatorial rounding: a beam search through time for choices that hold the rules and follow a
 * relaxed plan. With one partial plan and no rules it would be sum-up rounding.
 */
final class CombinatorialRounding {
  /** Of an input with many values, only so many on each side of the relaxed one are tried. */
  private static final int REACH = 3;

  /** What makes one partial plan better than another. */
  enum Guide {
    /** The integral of each input stays near that of the relaxed one. */
    DEVIATION,
    /** Its cost so far, plus the rest as the relaxed plan's costates estimate it. */
    COST
  }

  /** A chain of choices, which partial plans share. */
  private record Link(int value, @Nullable Link before) {}

  /**
   * Choices up to some cell.
   *
   * @param deviation the integrals of the relaxed inputs less the chosen ones
   * @param squaredDeviation the integral of their squares
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Partial(
      @Nullable Link last,
      SwitchingHistory history,
      NodeState nodeState,
      double[] deviation,
      double squaredDeviation,
      double score) {}

  private final DiscreteRules rules;
  private final RuleChecker ruleChecker;
  private final IntervalSimulator simulator;
  private final RelaxedSolution relaxed;
  private final RelaxedWeights relaxedWeights;
  private final Budget budget;

  /** Where each input's entries begin in a deviation: one, or one a value if it is mixed. */
  private final int[] offsets;

  CombinatorialRounding(
      DiscreteRules rules,
      RuleChecker ruleChecker,
      IntervalSimulator simulator,
      RelaxedSolution relaxed,
      Budget budget) {
    this.rules = rules;
    this.ruleChecker = ruleChecker;
    this.simulator = simulator;
    this.relaxed = relaxed;
    this.budget = budget;
    relaxedWeights = relaxed.relaxedWeights();
    offsets = new int[rules.inputs.size() + 1];
    for (int i = 0; i < rules.inputs.size(); i++) {
      offsets[i + 1] =
          offsets[i] + (relaxedWeights.isMixed(i) ? rules.inputs.get(i).values.length : 1);
    }
  }

  /**
   * The best choices found, the best first; none if the rules allowed none. Once the budget is
   * spent it finishes with one partial plan and no simulation, which takes next to no time.
   *
   * @param simulated whether to simulate the partial plans, and prefer those that hold the
   *     constraints
   */
  List<int[]> round(Guide guide, boolean simulated, int width) {
    NodeState start = simulated ? simulator.start(relaxed.variables()) : simulator.newNodeState();
    double[] level = new double[offsets[offsets.length - 1]];
    List<Partial> beam = List.of(new Partial(null, ruleChecker.start(), start, level, 0, 0));
    boolean hurried = false;
    for (int cell = 0; cell < rules.cells(); cell++) {
      hurried |= budget.isSpent();
      int interval = rules.intervalOf(cell);
      beam = extend(beam, cell, guide);
      if (simulated && !hurried && rules.endsInterval(cell)) {
        beam = cross(select(beam, interval, guide, 3 * width), interval, guide);
      }
      int kept = hurried ? 1 : rules.endsInterval(cell) ? width : 3 * width;
      beam = cell + 1 < rules.cells() ? select(beam, interval, guide, kept) : beam;
    }
    return beam.stream()
        .sorted(
            comparingDouble((Partial partial) -> partial.nodeState.violation)
                .thenComparingDouble(partial -> simulated ? partial.nodeState.cost : partial.score))
        .map(this::choices)
        .toList();
  }

  private List<Partial> extend(List<Partial> beam, int cell, Guide guide) {
    List<Partial> longer = new ArrayList<>();
    int center = ruleChecker.domains.clip(cell, relaxedWeights.heaviest(cell));
    for (Partial partial : beam) {
      int present = partial.history.values[cell % rules.inputs.size()];
      for (int value = ruleChecker.domains.first[cell];
          value <= ruleChecker.domains.last[cell];
          value++) {
        boolean near =
            Math.abs(value - center) <= REACH
                || value == present
                || relaxedWeights.of(cell, value) > 0;
        if (near && ruleChecker.allows(partial.history, cell, value)) {
          longer.add(extend(partial, cell, value, guide));
        }
      }
    }
    return longer;
  }

  private Partial extend(Partial partial, int cell, int value, Guide guide) {
    SwitchingHistory history = partial.history.copy();
    ruleChecker.take(history, cell, value);
    int i = cell % rules.inputs.size();
    double[] values = rules.inputs.get(i).values;
    Grid grid = rules.problem.grid();
    double length = grid.length(rules.intervalOf(cell)) / grid.end() * grid.intervals();
    double spacing =
        values.length > 1 ? (values[values.length - 1] - values[0]) / (values.length - 1) : 1;
    double[] deviation = partial.deviation.clone();
    double squaredDeviation = partial.squaredDeviation;
    for (int own = 0; own < offsets[i + 1] - offsets[i]; own++) {
      double rate =
          relaxedWeights.isMixed(cell)
              ? relaxedWeights.of(cell, own) - (own == value ? 1 : 0)
              : (relaxedWeights.mean(cell) - values[value]) / spacing;
      deviation[offsets[i] + own] += length * rate;
      squaredDeviation += length * deviation[offsets[i] + own] * deviation[offsets[i] + own];
    }
    double score = guide == Guide.DEVIATION ? squaredDeviation : partial.score;
    return new Partial(
        new Link(value, partial.last),
        history,
        partial.nodeState,
        deviation,
        squaredDeviation,
        score);
  }

  private List<Partial> cross(List<Partial> beam, int interval, Guide guide) {
    List<Partial> crossed = new ArrayList<>();
    for (Partial partial : beam) {
      NodeState nodeState = simulator.newNodeState();
      simulator.cross(interval, partial.history.values, 0, partial.nodeState, nodeState);
      double score = partial.score;
      if (guide == Guide.COST) {
        score = nodeState.cost;
        for (int i = 0; i < nodeState.states.length; i++) {
          score += relaxed.costates()[interval + 1][i] * nodeState.states[i];
        }
      }
      crossed.add(
          new Partial(
              partial.last,
              partial.history,
              nodeState,
              partial.deviation,
              partial.squaredDeviation,
              score));
    }
    return crossed;
  }

  /**
   * Keeps the best, but takes them in turn from each class that the rules leave different futures,
   * so that a plan which has saved its switches survives those that have spent them.
   */
  private List<Partial> select(List<Partial> beam, int interval, Guide guide, int width) {
    Comparator<Partial> byViolation = comparingDouble(partial -> partial.nodeState.violation);
    List<Partial> sorted = new ArrayList<>(beam);
    sorted.sort(
        byViolation
            .thenComparingDouble(Partial::score)
            .thenComparingDouble(Partial::squaredDeviation));
    Map<Long, Integer> taken = new HashMap<>();
    Set<Long> seen = new HashSet<>();
    List<List<Partial>> turns = new ArrayList<>();
    for (Partial partial : sorted) {
      long future = future(partial.history, interval);
      if (guide == Guide.COST || seen.add(fingerprint(future, partial))) {
        int turn = taken.merge(future, 1, Integer::sum) - 1;
        if (turn == turns.size()) {
          turns.add(new ArrayList<>());
        }
        turns.get(turn).add(partial);
      }
    }
    return turns.stream().flatMap(List::stream).sorted(byViolation).limit(width).toList();
  }

  /** A hash of what the rules will still allow. A collision costs only some variety. */
  private long future(SwitchingHistory history, int interval) {
    long hash = 0;
    for (int i = 0; i < history.values.length; i++) {
      DiscreteInput input = rules.inputs.get(i);
      boolean locked = history.freeFrom[i] > interval + 1;
      boolean blocked = input.control.isBlocked(interval + 1);
      hash = mix(hash, input.limitsSwitches() ? history.switches[i] : 0);
      hash = mix(hash, input.limitsSwitches() || locked || blocked ? history.values[i] : -1);
      hash = mix(hash, locked ? history.freeFrom[i] : 0);
    }
    return hash;
  }

  /** Partial plans with the same deviation, values and future can stray only alike from here on. */
  private static long fingerprint(long future, Partial partial) {
    long hash = mix(future, Arrays.hashCode(partial.history.values));
    for (double entry : partial.deviation) {
      hash = mix(hash, Math.round(entry * 1e6));
    }
    return hash;
  }

  private static long mix(long hash, long entry) {
    return (hash + entry) * 0x9E3779B97F4A7C15L + 1;
  }

  private int[] choices(Partial partial) {
    int[] choices = new int[rules.cells()];
    int cell = choices.length;
    for (Link link = partial.last; link != null; link = link.before) {
      choices[--cell] = link.value;
    }
    return choices;
  }
}
