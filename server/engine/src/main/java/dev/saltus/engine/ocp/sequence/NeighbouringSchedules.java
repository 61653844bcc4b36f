package dev.saltus.engine.ocp.sequence;

import static java.util.Comparator.comparingDouble;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.EventGuards.Steerable;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** The schedules with one event more, or one fewer, than a plan has. */
public final class NeighbouringSchedules {
  /** Where an event is tried that the plan gives no hint about. */
  private static final List<Double> SPREAD = List.of(0.2, 0.5, 0.8);

  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final Plant plant;
  private final List<Steerable> guards;
  private final Plan plan;
  private final EventSchedule present;

  public NeighbouringSchedules(
      ControlProblem problem,
      RuntimeParameters runtime,
      List<Steerable> guards,
      Plan plan,
      EventSchedule present) {
    this.runtime = runtime;
    this.problem = problem;
    this.guards = guards;
    this.plan = plan;
    this.present = present;
    plant = problem.plant();
  }

  /** Each event that repeats fires once more, or once less, in the same span of time. */
  public List<EventSchedule> respaced() {
    List<EventSchedule> found = new ArrayList<>();
    for (Steerable guard : guards) {
      int count = Collections.frequency(present.events(), guard.event());
      if (count > 1 && count == present.size()) {
        found.add(present.respaced(guard.event(), count - 1));
        found.add(present.respaced(guard.event(), count + 1));
      }
    }
    return possible(found);
  }

  /** One event is added or dropped, or all are. A new mode is also tried with its way back. */
  public List<EventSchedule> edited() {
    List<EventSchedule> found = new ArrayList<>(List.of(EventSchedule.EMPTY));
    for (Steerable guard : guards) {

      for (double position : positionsFor(guard)) {
        EventSchedule more = present.with(guard.event(), position);
        found.add(more);
        guards.stream()
            .filter(back -> leadsOn(guard, back))
            .forEach(
                back -> found.add(more.with(back.event(), (position + nextAfter(position)) / 2)));
      }
    }
    List<Integer> events = present.events();
    for (int i = 0; i < events.size(); i++) {
      if (i == 0 || i == events.size() - 1 || !events.get(i).equals(events.get(i - 1))) {
        found.add(present.without(i));
      }
    }
    return possible(found);
  }

  private List<EventSchedule> possible(List<EventSchedule> schedules) {
    double[] start = frameAt(0);
    start[Plant.MODE_SLOT] = runtime.initialMode;
    return schedules.stream().map(own -> own.possibleIn(plant, start)).distinct().toList();
  }

  private double[] frameAt(int node) {
    double[] frame = runtime.frame();
    frame[Plant.TIME_SLOT] = runtime.startTime + plan.nodes[node];
    if (plan.states != null) {
      System.arraycopy(plan.states[node], 0, frame, Plant.FIRST_STATE_SLOT, plant.stateCount());
    }
    return frame;
  }

  /** Whether one event can fire only in the mode that another enters. */
  private boolean leadsOn(Steerable first, Steerable second) {
    Event.Transition entry = plant.events().get(first.event()).transition();
    Event.Transition exit = plant.events().get(second.event()).transition();
    return entry.to() != Event.ANY_MODE && entry.slot() == exit.slot() && entry.to() == exit.from();
  }

  private double nextAfter(double position) {
    return present.firings().stream()
        .mapToDouble(EventSchedule.Firing::position)
        .filter(own -> own > position)
        .findFirst()
        .orElse(1);
  }

  /** Where the plan comes nearest to a guard without firing it, and elsewhere if it is rare. */
  private List<Double> positionsFor(Steerable guard) {
    boolean isRare = present.size() < 3 || !present.events().contains(guard.event());
    List<Double> positions = new ArrayList<>(isRare ? SPREAD : List.of());
    double[] depths = depthsAtNodes(guard);
    int last = depths.length - 1;
    IntStream.rangeClosed(1, last)
        .filter(k -> depths[k] > depths[k - 1] && (k == last || depths[k] >= depths[k + 1]))
        .filter(k -> !firesBeside(guard, k))
        .boxed()
        .max(comparingDouble(k -> depths[k]))
        .ifPresent(k -> positions.add(plan.nodes[Math.min(k, last - 1)] / plan.nodes[last]));
    return positions;
  }

  private boolean firesBeside(Steerable guard, int node) {
    int last = plan.nodes.length - 1;
    double from = plan.nodes[node - 1] / plan.nodes[last];
    double to = plan.nodes[Math.min(last, node + 1)] / plan.nodes[last];
    return present.firings().stream()
        .anyMatch(f -> f.event() == guard.event() && f.position() >= from && f.position() <= to);
  }

  private double[] depthsAtNodes(Steerable guard) {
    Kernel kernel = problem.compiler.values(List.of(guard.depth()));
    double[] output = kernel.newOutput();
    Event.Transition change = plant.events().get(guard.event()).transition();
    double[] depths = new double[plan.nodes.length];
    for (int k = 0; k < depths.length; k++) {
      double[] frame = frameAt(k);
      frame[change.slot()] = Math.max(0, change.from());
      kernel.evaluate(frame, output);
      depths[k] = output[0];
    }
    return depths;
  }
}
