package dev.saltus.engine.search;

import dev.saltus.engine.search.Edits.Edit;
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
final class Improvement {
  private final Rules rules;
  private final Referee referee;
  private final Stepper stepper;
  private final Pricer pricer;
  private final Shape shape;
  private final Ledger ledger;
  private final Edits edits;
  private final int[] choices;
  private final int[] trial;

  /** By node: where the present choices stand, and where the trial does. */
  private final Position[] positions;

  private final Position[] trials;
  private long lastCrossing;

  Improvement(
      Rules rules, Referee referee, Stepper stepper, Pricer pricer, Shape shape, Ledger ledger) {
    this.rules = rules;
    this.referee = referee;
    this.stepper = stepper;
    this.pricer = pricer;
    this.shape = shape;
    this.ledger = ledger;
    edits = new Edits(rules, referee);
    choices = new int[rules.cells()];
    trial = new int[rules.cells()];
    positions = new Position[rules.intervals() + 1];
    trials = new Position[positions.length];
    Arrays.setAll(positions, k -> stepper.newPosition());
    Arrays.setAll(trials, k -> stepper.newPosition());
  }

  /**
   * Improves a plan by simulation, with its continuous decisions held, and then solves for those.
   *
   * @param crossings about how many intervals it may simulate
   */
  void bySimulation(Candidate start, Relaxed relaxed, long crossings) {
    lastCrossing = stepper.crossings() + crossings;
    Candidate present = start;
    while (descend(present)) {
      Candidate next = pricer.price(choices, relaxed.movedTo(present.variables()));
      if (pricer.isPure || !next.beats(present)) {
        return;
      }
      present = next;
    }
  }

  /** Sweeps with single edits while they help, and then with pairs. Says whether any did. */
  private boolean descend(Candidate start) {
    System.arraycopy(start.choices(), 0, choices, 0, choices.length);
    positions[0] = stepper.start(start.variables());
    for (int k = 0; k < rules.intervals(); k++) {
      stepper.cross(k, choices, rules.cell(k, 0), positions[k], positions[k + 1]);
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
    return stepper.crossings() < lastCrossing && !ledger.mustStop();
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
    if (!referee.allows(trial)) {
      return false;
    }
    Position present = positions[rules.intervals()];
    for (int k = first.from(); k < rules.intervals(); k++) {
      Position next = trials[k + 1];
      stepper.cross(k, trial, rules.cell(k, 0), k == first.from() ? positions[k] : trials[k], next);
      double least = next.cost + shape.leastCostFrom(k + 1);
      if (next.hasFailed()
          || !Candidate.isBetter(next.violation, least, present.violation, present.cost)) {
        return false;
      }
    }
    for (int k = first.from() + 1; k < positions.length; k++) {
      Position spare = positions[k];
      positions[k] = trials[k];
      trials[k] = spare;
    }
    System.arraycopy(trial, 0, choices, 0, trial.length);
    return true;
  }

  /**
   * Improves the best plan by edits after which the continuous decisions are solved for again. Such
   * trials are dear, so the edits that the relaxed plan favours come first.
   */
  void bySolving(Relaxed relaxed, int solves) {
    Set<Edit> tried = new HashSet<>();
    int left = solves;
    Candidate present = null;
    Iterator<Edit> queue = Collections.emptyIterator();
    for (Candidate best = ledger.best(); best != null && left > 0; best = ledger.best()) {
      if (!best.equals(present)) {
        present = best;
        queue = promising(best.choices(), relaxed.shares(), tried);
      }
      if (!queue.hasNext() || ledger.mustStop()) {
        return;
      }
      Edit edit = queue.next();
      tried.add(edit);
      System.arraycopy(best.choices(), 0, trial, 0, trial.length);
      edits.apply(edit, trial);
      if (referee.allows(trial) && !ledger.rulesOut(shape.leastCostOf(trial))) {
        pricer.price(trial, relaxed.movedTo(best.variables()));
        left--;
      }
    }
  }

  private Iterator<Edit> promising(int[] present, Shares shares, Set<Edit> tried) {
    return IntStream.range(0, rules.intervals())
        .boxed()
        .flatMap(k -> edits.startingAt(k, present).stream())
        .sorted(
            Comparator.comparing((Edit edit) -> tried.contains(edit))
                .thenComparingDouble(
                    edit -> -shares.of(rules.cell(edit.from(), edit.input()), edit.value())))
        .iterator();
  }
}
