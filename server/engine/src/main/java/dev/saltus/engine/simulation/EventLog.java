package dev.saltus.engine.simulation;

import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Keeps a bounded list of a run's events, and each of its warnings once. */
public final class EventLog implements FlowListener {
  static final int MOST_EVENTS = 10_000;

  /** Bounds the derivatives of event times that are kept, over all events. */
  private static final int MOST_TANGENTS = 1_000_000;

  private static final int MOST_WARNINGS = 20;

  private final List<Occurrence> events = new ArrayList<>();
  private final Map<String, String> warnings = new LinkedHashMap<>();

  @Override
  public void occurred(Occurrence occurrence) {
    if (events.size() < MOST_EVENTS
        && (long) events.size() * occurrence.timeTangents().size() < MOST_TANGENTS) {
      events.add(occurrence);
    } else if (!warnings.containsKey("events")) {
      warnings.put(
          "events",
          "Only the first "
              + events.size()
              + " events are listed; a simulation's stream carries all.");
    }
    if (occurrence.grazing()) {
      warned(
          "graze " + occurrence.what(),
          "Grazing contact: "
              + Words.quote(occurrence.what())
              + " at t = "
              + Words.number(occurrence.time())
              + " is met almost tangentially, so its time and the derivatives from there on are unreliable.");
    }
  }

  @Override
  public void warned(String topic, String sentence) {
    if (warnings.size() < MOST_WARNINGS) {
      warnings.putIfAbsent(topic, sentence);
    }
  }

  public List<Occurrence> events() {
    return Collections.unmodifiableList(events);
  }

  public List<String> warnings() {
    return List.copyOf(warnings.values());
  }
}
