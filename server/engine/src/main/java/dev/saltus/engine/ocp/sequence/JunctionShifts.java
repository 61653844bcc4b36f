package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.hybrid.Regime;
import dev.saltus.engine.ocp.problem.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Moves a junction into the next interval. An optimal input steps where the equations change, so
 * each node draws a junction near it, and has a local optimum of its own. No slope leads from one
 * to the next.
 */
public final class JunctionShifts {
  /** Junctions that are closer than this share of an interval move together. */
  private static final double TOGETHER = 0.5;

  private static final double ON_A_NODE = 0.02;

  /** The time from {@code before} to {@code after} is stretched, so that one instant moves. */
  public record Shift(double before, double from, double to, double after) {
    /** The instant that moves to a time. */
    double origin(double time) {
      if (time <= before || time >= after) {
        return time;
      }
      return time <= to
          ? before + (time - before) * (from - before) / (to - before)
          : after - (after - time) * (after - from) / (after - to);
    }

    public Optional<ReferencePlan> applyTo(Plan plan, AnchoredRun simulator) {
      double[] origins = Arrays.stream(plan.nodes).map(this::origin).toArray();
      return simulator
          .arcs(ReferencePlan.of(plan), origins)
          .map(moved -> new ReferencePlan(moved.plan().withNodes(plan.nodes), moved));
    }
  }

  private JunctionShifts() {}

  /** A junction on a node goes to either next node. Any other goes past the nearer one. */
  public static List<Shift> of(ArcSequence sequence) {
    double[] nodes = sequence.plan().nodes;
    List<Double> places = places(sequence);
    List<Shift> shifts = new ArrayList<>();
    for (int j = 1; j + 1 < places.size(); j++) {
      double place = places.get(j);
      double node = Math.rint(place);
      List<Double> targets =
          Math.abs(place - node) < ON_A_NODE
              ? List.of(node - 1, node + 1)
              : List.of(node + Math.copySign(0.5, node - place));
      for (double target : targets) {
        if (target > places.get(j - 1) + ON_A_NODE && target < places.get(j + 1) - ON_A_NODE) {
          shifts.add(
              new Shift(
                  time(nodes, places.get(j - 1)),
                  time(nodes, place),
                  time(nodes, target),
                  time(nodes, places.get(j + 1))));
        }
      }
    }
    return shifts;
  }

  /** The start, each event or change of regime, and the end, counted in intervals. */
  private static List<Double> places(ArcSequence sequence) {
    List<Double> places = new ArrayList<>(List.of(0.0));
    List<Regime.Status> present = List.of();
    for (int k = 0; k < sequence.intervals().size(); k++) {
      double passed = 0;
      for (Arc arc : sequence.intervals().get(k)) {
        boolean changes = !arc.events().isEmpty() || !arc.regime().statuses().equals(present);
        int last = places.size() - 1;
        if (changes && k + passed > places.get(last) + (last == 0 ? ON_A_NODE : TOGETHER)) {
          places.add(k + passed);
        } else if (changes && passed == 0 && last > 0) {
          places.set(last, (double) k);
        }
        present = arc.regime().statuses();
        passed += arc.end() == null ? 0 : arc.end().share() * (1 - passed);
      }
    }
    places.add((double) sequence.intervals().size());
    return places;
  }

  private static double time(double[] nodes, double place) {
    int k = Math.min(nodes.length - 2, (int) place);
    return nodes[k] + (place - k) * (nodes[k + 1] - nodes[k]);
  }
}
