package dev.saltus.engine.ocp.strategy;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.saltus.engine.ocp.sequence.ArcSequence;
import dev.saltus.engine.ocp.sequence.JunctionShifts;
import dev.saltus.engine.ocp.sequence.JunctionShifts.Shift;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.strategy.FixedSequence.Border;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.run.NumericalFailure;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * An active-set method over sequences of arcs. It solves with the sequence of a plan fixed. Where
 * the answer presses against a border of that sequence, it steps across, lets the model say which
 * arcs lie there, and solves again, until no neighbour is better.
 */
final class SequenceSearch {
  private final LocalSolver solver;

  /** The shapes of the sequences whose solves have converged. */
  private final Set<Object> solved = new HashSet<>();

  /** Whether the last step across a border led to one of those. */
  private boolean reachedAnOptimum;

  /** Whether an optimum was found beyond each border that the present answer presses against. */
  private boolean sawAllSides;

  private SequenceSearch(LocalSolver solver) {
    this.solver = solver;
  }

  /** Gives nothing for a plan whose arcs cannot be fixed. */
  static Optional<Attempt> from(LocalSolver solver, ReferencePlan plan) {
    SequenceSearch search = new SequenceSearch(solver);
    ArcSequence expected = plan.expected();
    // Inputs that were moved to other nodes can miss a guard that their own motion only touched.
    return solver
        .arcsOf(plan)
        .map(own -> expected != null && own.events() < expected.events() ? expected : own)
        .flatMap(search::solve)
        .map(search::descend);
  }

  /**
   * Moves the junctions of an optimum to other intervals, for as long as that finds better ones.
   */
  static Attempt shiftJunctions(LocalSolver solver, Attempt optimum) {
    SequenceSearch search = new SequenceSearch(solver);
    Attempt best = optimum;
    List<Shift> shifts = search.shiftsOf(best);
    int next = 0;
    int failed = 0;
    while (failed < shifts.size() && solver.mayExplore()) {
      Optional<Attempt> better = search.improveBy(shifts.get(next % shifts.size()), best);
      if (better.isPresent()) {
        // The same move may gain again, so the round goes on from it.
        best = better.get();
        shifts = search.shiftsOf(best);
        failed = 0;
      } else {
        failed++;
        next++;
      }
    }
    return best;
  }

  private List<Shift> shiftsOf(Attempt optimum) {
    return solver
        .arcsOf(ReferencePlan.of(optimum.plan()))
        .map(JunctionShifts::of)
        .filter(shifts -> shifts.size() <= Thresholds.MOST_SHIFTS)
        .orElse(List.of());
  }

  private Optional<Attempt> improveBy(Shift shift, Attempt known) {
    double objective = known.assessment().objective();
    double wanted = objective - Thresholds.SAME_MOTION * Math.abs(objective);
    return shift
        .applyTo(known.plan(), solver.simulator())
        .flatMap(this::solve)
        .filter(own -> own.isFeasible() && own.objective() < wanted)
        .map(this::descend)
        .filter(other -> other.isSolved() && other.beats(known));
  }

  private Attempt descend(FixedSequence start) {
    FixedSequence best = start;
    for (int round = 0;
        round
            < (best.isFeasible()
                ? Thresholds.MOST_SEQUENCES
                : Thresholds.MOST_INFEASIBLE_SEQUENCES);
        round++) {
      Optional<FixedSequence> better = betterNeighbour(best);
      if (better.isEmpty()) {
        return solver.log.record(sawAllSides ? check(best) : best.verify().unfinished());
      }
      best = better.get();
    }
    return solver.log.record(best.verify().unfinished());
  }

  private Optional<FixedSequence> betterNeighbour(FixedSequence best) {
    Optional<FixedSequence> better =
        best.isConverged() ? Optional.empty() : solve(best.plan()).filter(own -> own.beats(best));
    Set<Border> unseen = new HashSet<>(best.pressed());
    for (List<Border> borders : groups(best)) {
      for (double distance : Thresholds.STEPS_ACROSS) {
        if (better.isEmpty() && !solver.isSpent()) {
          better = solveBeyond(best, borders, distance).filter(own -> own.beats(best));
          if (reachedAnOptimum) {
            borders.forEach(unseen::remove);
          }
        }
      }
    }
    sawAllSides = unseen.isEmpty();
    return better;
  }

  /** All the borders that are pressed, and then those of each interval, while work is cheap. */
  private List<List<Border>> groups(FixedSequence best) {
    List<List<Border>> groups =
        new ArrayList<>(
            best.pressed().stream()
                .collect(groupingBy(Border::stage, TreeMap::new, toList()))
                .values());
    if (!best.isFeasible() || !solver.mayExplore()) {
      groups.clear();
    }
    if (groups.size() != 1 && !best.pressed().isEmpty()) {
      groups.add(0, best.pressed());
    }
    return groups;
  }

  private Optional<FixedSequence> solveBeyond(
      FixedSequence best, List<Border> borders, double distance) {
    reachedAnOptimum = false;
    try {
      return solve(best.beyond(borders, distance));
    } catch (NumericalFailure undefined) {
      return Optional.empty();
    }
  }

  private Optional<FixedSequence> solve(ReferencePlan plan) {
    return solver.arcsOf(plan).flatMap(this::solve);
  }

  /** Gives nothing for a sequence that is solved already, or that cannot be. */
  private Optional<FixedSequence> solve(ArcSequence sequence) {
    reachedAnOptimum = solved.contains(sequence.shape());
    if (reachedAnOptimum || sequence.mostJunctions() > Thresholds.MOST_JUNCTIONS) {
      return Optional.empty();
    }
    try {
      FixedSequence found = new FixedSequence(solver, sequence);
      reachedAnOptimum = found.isConverged() && solved.add(sequence.shape());
      return Optional.of(found);
    } catch (NumericalFailure undefined) {
      return Optional.empty();
    }
  }

  private Attempt check(FixedSequence best) {
    Attempt replayed = best.verify();
    Attempt attempt =
        best.isConverged() && !best.isBorneOutBy(replayed) ? refine(best, replayed) : replayed;
    return attempt.isSolved() && !best.pressed().isEmpty()
        ? attempt.optimalOn(Evidence.Grounds.ON_A_SWITCH)
        : attempt;
  }

  /** The model may need some room, or a finer solve, to follow the arcs of an optimum. */
  private Attempt refine(FixedSequence optimum, Attempt replayed) {
    Attempt best = replayed.unfinished();
    FixedSequence finer = optimum;
    try {
      for (double distance : Thresholds.CLEARANCES) {
        finer = finer.refined(distance);
        Attempt own = finer.verify();
        if (optimum.isBorneOutBy(own)) {
          return own.optimalAs(replayed);
        }
        if (finer.isConverged() && finer.isBorneOutBy(own)) {
          return own;
        }
        best = best.or(own.unfinished());
      }
    } catch (NumericalFailure undefined) {
      // The best so far stands, and makes no claim.
    }
    return best;
  }
}
