package dev.saltus.engine.ocp.sequence;

import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Events in the order in which they are to fire, with a guess of when. */
public record EventSchedule(List<Firing> firings) {
  public static final EventSchedule EMPTY = new EventSchedule(List.of());

  /**
   * One event, by its index in the plant.
   *
   * @param position its time, from 0 at the start to 1 at the end
   */
  public record Firing(int event, double position) {}

  /** The firings of some events in a sequence of arcs. */
  public static EventSchedule of(ArcSequence sequence, Set<Integer> events) {
    List<Firing> firings = new ArrayList<>();
    double[] nodes = sequence.plan().nodes;
    double whole = nodes[nodes.length - 1];
    for (int k = 0; k + 1 < nodes.length && whole > 0; k++) {
      double passed = 0;
      for (Arc arc : sequence.intervals().get(k)) {
        double position = (nodes[k] + passed * (nodes[k + 1] - nodes[k])) / whole;
        arc.events().stream()
            .filter(events::contains)
            .forEach(event -> firings.add(new Firing(event, position)));
        passed += arc.end() == null ? 0 : arc.end().share() * (1 - passed);
      }
    }
    return new EventSchedule(firings);
  }

  public int size() {
    return firings.size();
  }

  public List<Integer> events() {
    return firings.stream().map(Firing::event).toList();
  }

  public EventSchedule with(int event, double position) {
    List<Firing> more = new ArrayList<>(firings);
    more.add(new Firing(event, position));
    more.sort(Comparator.comparingDouble(Firing::position));
    return new EventSchedule(more);
  }

  public EventSchedule without(int index) {
    List<Firing> fewer = new ArrayList<>(firings);
    fewer.remove(index);
    return new EventSchedule(fewer);
  }

  /** With another count of an event's firings, spread over their span at the same pace. */
  public EventSchedule respaced(int event, int count) {
    double[] own =
        firings.stream().filter(f -> f.event == event).mapToDouble(Firing::position).toArray();
    EventSchedule result =
        new EventSchedule(firings.stream().filter(f -> f.event != event).toList());
    for (int i = 0; i < count; i++) {
      double place = count == 1 ? 0 : i * (own.length - 1.0) / (count - 1);
      int before = (int) place;
      double next = own[Math.min(before + 1, own.length - 1)];
      result = result.with(event, own[before] + (place - before) * (next - own[before]));
    }
    return result;
  }

  /**
   * Without the events whose mode the plant would not be in, and those after a stop.
   *
   * @param start a frame with the modes at the start
   */
  public EventSchedule possibleIn(Plant plant, double[] start) {
    List<Firing> kept = new ArrayList<>();
    double[] frame = start.clone();
    for (Firing firing : firings) {
      Event event = plant.events().get(firing.event);
      Event.Transition change = event.transition();
      int mode = change.modeIn(frame);
      boolean isIdle = change.to() == mode && event.reset().isEmpty();
      if (change.from() == Event.ANY_MODE ? !isIdle : change.from() == mode) {
        kept.add(firing);
        frame[change.slot()] = change.leaves(frame) ? change.to() : mode;
        if (event.effect() == Event.Effect.STOP) {
          break;
        }
      }
    }
    return new EventSchedule(kept);
  }
}
