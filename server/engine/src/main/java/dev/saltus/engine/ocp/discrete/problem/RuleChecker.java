package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.verify.Violation;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks choices against the rules, under the present conditions. It serves one thread. */
public final class RuleChecker {
  /** A dwell time that ends within this share of the grid after a node ends at that node. */
  private static final double ROUNDING = 1e-9;

  /** What the bounds of the inputs leave open. */
  public final Domains domains;

  public final double[] heldFor;

  private final DiscreteRules rules;
  private final RuntimeParameters runtime;
  private final double[] nodes;
  private final SwitchingHistory past;
  private final SwitchingHistory scratch;
  private final double[] frame;
  private final double[] truths;

  public RuleChecker(DiscreteRules rules, RuntimeParameters runtime) {
    this.rules = rules;
    this.runtime = runtime;
    domains = new Domains(new int[rules.cells()], new int[rules.cells()]);
    heldFor = rules.inputs.stream().mapToDouble(input -> input.heldFor).toArray();
    nodes =
        IntStream.rangeClosed(0, rules.intervals())
            .mapToDouble(rules.problem.grid()::node)
            .toArray();
    past = new SwitchingHistory(heldFor.length);
    scratch = new SwitchingHistory(heldFor.length);
    frame = new double[rules.logic.frameSize];
    Kernel kernel = rules.logic.kernel;
    truths = kernel == null ? new double[0] : kernel.newOutput();
    refresh();
  }

  /** Reads the conditions as they are now. */
  public void refresh() {
    for (int slot : rules.logic.constantSlots) {
      frame[slot] = runtime.get(slot);
    }
    for (int i = 0; i < heldFor.length; i++) {
      DiscreteInput input = rules.inputs.get(i);
      double previous = runtime.previous(input.index);
      int value = input.indexOf(previous);
      past.values[i] =
          value >= 0
              ? value
              : Double.isNaN(previous) ? SwitchingHistory.NOTHING : SwitchingHistory.OTHER;
      past.freeFrom[i] = value >= 0 ? firstNodeFrom(input.dwells[value] - heldFor[i]) : 0;
    }
    for (int cell = 0; cell < rules.cells(); cell++) {
      DiscreteInput input = rules.inputOf(cell);
      double lower = runtime.lowerBound(input.index, rules.intervalOf(cell));
      double upper = runtime.upperBound(input.index, rules.intervalOf(cell));
      int below = input.below(lower);
      domains.first[cell] = input.values[below] < lower ? below + 1 : below;
      domains.last[cell] = input.values[0] > upper ? -1 : input.below(upper);
    }
  }

  private int firstNodeFrom(double time) {
    int found = Arrays.binarySearch(nodes, time - ROUNDING * nodes[nodes.length - 1]);
    return found >= 0 ? found : -found - 1;
  }

  /** The history before the first interval. */
  public SwitchingHistory start() {
    return past.copy();
  }

  /** The first interval on which an input may leave a value that it takes on this one. */
  public int endOfDwell(int input, int interval, int value) {
    double dwell = rules.inputs.get(input).dwells[value];
    return dwell > 0
        ? Math.max(interval + 1, firstNodeFrom(nodes[interval] + dwell))
        : interval + 1;
  }

  public boolean allows(SwitchingHistory history, int cell, int value) {
    return objection(history, cell, value) == null;
  }

  /** Adds a cell's value to the history of the cells before it. */
  public void take(SwitchingHistory history, int cell, int value) {
    int i = cell % heldFor.length;
    if (history.values[i] != value) {
      history.switches[i] += history.values[i] == SwitchingHistory.NOTHING ? 0 : 1;
      history.freeFrom[i] = endOfDwell(i, rules.intervalOf(cell), value);
      history.values[i] = value;
    }
  }

  /** The name of the rule that a value would break, if there is one. */
  private @Nullable String objection(SwitchingHistory history, int cell, int value) {
    int i = cell % heldFor.length;
    int interval = rules.intervalOf(cell);
    DiscreteInput input = rules.inputs.get(i);
    if (!domains.holds(cell, value)) {
      return input.boundRule;
    }
    if (history.values[i] != value && history.values[i] != SwitchingHistory.NOTHING) {
      if (input.control.isBlocked(interval)) {
        return input.blockRule;
      }
      if (interval < history.freeFrom[i]) {
        return input.dwellRule;
      }
      if (history.switches[i] >= input.maxSwitches) {
        return input.switchRule;
      }
    }
    int before = history.values[i];
    history.values[i] = value;
    String clause = brokenClause(history.values, i);
    history.values[i] = before;
    return clause;
  }

  /** Checks the clauses that the choice of one input completes. */
  private @Nullable String brokenClause(int[] values, int input) {
    List<LogicConstraints.Clause> clauses = rules.logic.clauses;
    boolean evaluated = false;
    for (int c = 0; c < clauses.size(); c++) {
      if (clauses.get(c).inputs().length() == input + 1) {
        if (!evaluated) {
          evaluate(values);
          evaluated = true;
        }
        if (truths[c] != 1) {
          return clauses.get(c).name();
        }
      }
    }
    return null;
  }

  /** Whether values for some of the inputs hold the clauses that read no others. */
  public boolean allowsTogether(int[] values, BitSet given) {
    evaluate(values);
    List<LogicConstraints.Clause> clauses = rules.logic.clauses;
    return IntStream.range(0, clauses.size())
        .allMatch(c -> truths[c] == 1 || !clauses.get(c).inputs().stream().allMatch(given::get));
  }

  private void evaluate(int[] values) {
    Kernel kernel = rules.logic.kernel;
    if (kernel != null) {
      for (int i = 0; i < values.length; i++) {
        DiscreteInput input = rules.inputs.get(i);
        if (input.slot < frame.length) {
          frame[input.slot] = input.values[Math.max(0, values[i])];
        }
      }
      kernel.evaluate(frame, truths);
    }
  }

  public boolean allows(int[] choices) {
    return firstBreach(choices) < 0;
  }

  private int firstBreach(int[] choices) {
    scratch.copyFrom(past);
    for (int cell = 0; cell < choices.length; cell++) {
      if (!allows(scratch, cell, choices[cell])) {
        return cell;
      }
      take(scratch, cell, choices[cell]);
    }
    return -1;
  }

  /** The first rule that a plan breaks. A rule has no amount, so it counts as 1. */
  public Optional<Violation> firstViolation(Plan plan) {
    int[] choices = rules.nearest(plan);
    int cell = firstBreach(choices);
    if (cell < 0) {
      return Optional.empty();
    }
    double time = runtime.startTime() + plan.nodes[rules.intervalOf(cell)];
    return Optional.ofNullable(objection(scratch, cell, choices[cell]))
        .map(rule -> new Violation(rule, time, 1, 1, false));
  }

  /**
   * Fixes the cells that the fixed ones before them leave no choice, and narrows the next.
   *
   * @return whether a plan may be left
   */
  public boolean narrow(Domains open) {
    scratch.copyFrom(past);
    for (int cell = 0; cell < open.first.length; cell++) {
      while (open.first[cell] <= open.last[cell] && !allows(scratch, cell, open.first[cell])) {
        open.first[cell]++;
      }
      while (open.first[cell] < open.last[cell] && !allows(scratch, cell, open.last[cell])) {
        open.last[cell]--;
      }
      if (!open.isFixed(cell)) {
        return IntStream.range(cell, open.first.length)
            .allMatch(c -> open.first[c] <= open.last[c]);
      }
      take(scratch, cell, open.first[cell]);
    }
    return true;
  }
}
