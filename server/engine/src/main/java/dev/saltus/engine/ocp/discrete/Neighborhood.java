package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.RuleChecker;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The small changes that local improvement tries on a plan's choices. */
final class Neighborhood {
  /** An input takes only values this near to its own, or those of the runs beside it. */
  private static final int REACH = 3;

  /** How many later switches an edit is paired with. */
  private static final int PARTNERS = 6;

  /** Gives an input one value from one interval up to another. */
  record Edit(int input, int from, int to, int value) {}

  private final DiscreteRules rules;
  private final RuleChecker ruleChecker;

  Neighborhood(DiscreteRules rules, RuleChecker ruleChecker) {
    this.rules = rules;
    this.ruleChecker = ruleChecker;
  }

  void apply(Edit edit, int[] choices) {
    for (int k = edit.from; k < edit.to; k++) {
      choices[rules.cell(k, edit.input)] = edit.value;
    }
  }

  /** Those that begin on an interval: for that interval, for a dwell time, or for the whole run. */
  List<Edit> startingAt(int interval, int[] choices) {
    Set<Edit> edits = new LinkedHashSet<>();
    for (int i = 0; i < rules.inputs.size(); i++) {
      int cell = rules.cell(interval, i);
      int endOfRun = interval + 1;
      while (at(choices, endOfRun, i) == choices[cell]) {
        endOfRun++;
      }
      for (int value = ruleChecker.domains.first[cell];
          value <= ruleChecker.domains.last[cell];
          value++) {
        boolean near =
            Math.abs(value - choices[cell]) <= REACH
                || value == at(choices, interval - 1, i)
                || value == at(choices, endOfRun, i);
        if (near && value != choices[cell] && !rules.inputs.get(i).control.isBlocked(interval)) {
          edits.add(edit(i, interval, interval + 1, value));
          edits.add(edit(i, interval, ruleChecker.endOfDwell(i, interval, value), value));
          if (at(choices, interval - 1, i) != choices[cell]) {
            edits.add(edit(i, interval, endOfRun, value));
          }
        }
      }
    }
    return List.copyOf(edits);
  }

  /** Those that move the next few switches after an interval, each by one interval. */
  List<Edit> shiftsAfter(int interval, int[] choices) {
    List<Edit> edits = new ArrayList<>();
    for (int cell = rules.cell(interval + 1, 0);
        cell < choices.length && edits.size() < 2 * PARTNERS;
        cell++) {
      int k = rules.intervalOf(cell);
      int i = cell % rules.inputs.size();
      if (choices[cell] != at(choices, k - 1, i)) {
        edits.add(edit(i, k, k + 1, at(choices, k - 1, i)));
        if (k - 1 > interval) {
          edits.add(edit(i, k - 1, k, choices[cell]));
        }
      }
    }
    return edits;
  }

  /** An edit that ends inside a block goes on to the block's end. */
  private Edit edit(int input, int from, int to, int value) {
    int end = Math.min(to, rules.intervals());
    while (end < rules.intervals() && rules.inputs.get(input).control.isBlocked(end)) {
      end++;
    }
    return new Edit(input, from, end, value);
  }

  private int at(int[] choices, int interval, int input) {
    return interval < 0 || interval >= rules.intervals()
        ? -1
        : choices[rules.cell(interval, input)];
  }
}
