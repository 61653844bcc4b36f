package dev.saltus.engine.ocp.strategy;

import static java.util.Comparator.comparingDouble;
import static java.util.stream.Collectors.toSet;

import dev.saltus.engine.ocp.guess.Targets;
import dev.saltus.engine.ocp.problem.EventGuards;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.relaxation.SoftPath;
import dev.saltus.engine.ocp.relaxation.SwitchSizes;
import dev.saltus.engine.ocp.sequence.EventSchedule;
import dev.saltus.engine.ocp.sequence.NeighbouringSchedules;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Attempt;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * Looks for a better sequence of modes than a plan has. It begins several homotopies, which is
 * cheap while they are loose, and follows the best of them to the exact model.
 */
final class HybridSearch {
  private final LocalSolver solver;
  private final SwitchSizes sizes;
  private final Set<Integer> steerable;
  private final Set<List<Integer>> triedOrders = new HashSet<>();
  private Attempt best;

  HybridSearch(LocalSolver solver, SwitchSizes sizes, Attempt known) {
    this.solver = solver;
    this.sizes = sizes;
    steerable = sizes.guards.stream().map(EventGuards.Steerable::event).collect(toSet());
    best = known;
    sizes.measure(known.plan());
  }

  /** From a guess and from others around it, until enough of them agree. */
  Attempt relax(Plan guess, int mostStarts, boolean softensPath) {
    Random random = new Random(2);
    Shortlist paths = new Shortlist();
    for (int start = 0; start < mostStarts && (start == 0 || solver.mayExplore()); start++) {
      Plan plan =
          start == 0
              ? guess
              : Guesses.shaken(
                  solver.problem, solver.runtime, guess, Thresholds.SPREAD_OF_STARTS, random);
      EventSchedule schedule = scheduleOf(plan);
      double[][] known = best.plan().states;
      // States that head for their targets find the best optimum far more often, but are alike.
      if (start % 3 != 0 && known != null) {
        double arrival = 0.1 + 0.6 * random.nextDouble();
        plan = new Targets(solver.problem, solver.runtime, known[0]).straight(plan, arrival);
      }
      paths.add(begin(plan, schedule, softensPath));
      if (paths.confirmations == Thresholds.CONFIRMATIONS) {
        break;
      }
    }
    paths.best.forEach(this::follow);
    return best;
  }

  /** Tries one event more and one fewer, until none of those is better. */
  Attempt changeEvents() {
    boolean improved = true;
    while (improved && solver.mayExplore()) {
      EventSchedule present = scheduleOf(best.plan());
      triedOrders.add(present.events());
      NeighbouringSchedules neighbours =
          new NeighbouringSchedules(
              solver.problem, solver.runtime, sizes.guards, best.plan(), present);
      improved = improvesBy(neighbours.respaced()) || improvesBy(neighbours.edited());
    }
    return best;
  }

  private boolean improvesBy(List<EventSchedule> schedules) {
    Attempt before = best;
    Plan start =
        Guesses.nudged(solver.problem, solver.runtime, best.plan()).withStates(best.plan().states);
    List<EventSchedule> untried =
        schedules.stream().filter(own -> fits(own) && !triedOrders.contains(own.events())).toList();

    Shortlist paths = new Shortlist();
    for (EventSchedule schedule : untried) {
      if (solver.mayExplore()) {
        triedOrders.add(schedule.events());
        paths.add(begin(start, schedule, false));
      }
    }
    paths.best.forEach(this::follow);
    return best.beats(before);
  }

  private EventSchedule scheduleOf(Plan plan) {
    return steerable.isEmpty()
        ? EventSchedule.EMPTY
        : solver
            .arcsOf(ReferencePlan.of(plan))
            .map(arcs -> EventSchedule.of(arcs, steerable))
            .filter(this::fits)
            .orElse(EventSchedule.EMPTY);
  }

  /** Each event needs a node of its own. */
  private boolean fits(EventSchedule schedule) {
    return schedule.size() < solver.problem.grid().intervals()
        && schedule.size() <= Thresholds.MOST_FIRINGS;
  }

  private ModeHomotopy begin(Plan start, EventSchedule schedule, boolean softensPath) {
    double least =
        Thresholds.LEAST_PRICE * solver.workspace(Variant.PLAIN).optimizer().objectiveScale();
    double size = Math.abs(best.assessment().objective());
    return new ModeHomotopy(
        solver,
        sizes,
        start,
        schedule,
        size > least ? size : least > 0 ? least : 1,
        softensPath ? new SoftPath() : null);
  }

  /** The best paths that differ. Each holds a workspace, so no others are kept. */
  private static final class Shortlist {
    final List<ModeHomotopy> best = new ArrayList<>();

    /** How many paths have led to the first of them. */
    int confirmations;

    void add(ModeHomotopy path) {
      if (best.stream().anyMatch(path::agreesWith)) {
        confirmations += path.agreesWith(best.get(0)) ? 1 : 0;
        return;
      }
      best.add(path);
      best.sort(comparingDouble(ModeHomotopy::objective));
      best.subList(Math.min(best.size(), Thresholds.PATHS_FOLLOWED), best.size()).clear();
      confirmations = best.get(0).equals(path) ? 1 : confirmations;
    }
  }

  private void follow(ModeHomotopy path) {
    // On a coarse grid the warp can cost more than the model does, and so hide a good schedule.
    boolean hasGoodEvents = path.hasEvents() && isPromising(path, 0);
    while (path.canTighten() && isPromising(path, Thresholds.ALLOWANCE_WHILE_LOOSE)) {
      path.tighten();
    }
    if (solver.isSpent()) {
      return;
    }
    if (isPromising(path, Thresholds.ALLOWANCE_WHEN_TIGHT)) {
      best = best.or(solver.finish(path.finish()));
    } else if (hasGoodEvents) {
      best = SequenceSearch.from(solver, path.finish()).map(best::or).orElse(best);
    }
  }

  private boolean isPromising(ModeHomotopy path, double allowance) {
    double known = best.assessment().objective();
    return !best.isSolved() || path.objective() < known + allowance * Math.abs(known);
  }
}
