package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The model's own events: notices their conditions turning true, changes modes, resets states. */
final class HybridAutomaton {
  /** How many rounds of events one instant may hold. */
  static final int MOST_ROUNDS = 1000;

  /** The event that ended the run. */
  @Nullable Event stop;

  /** The event that fired last. The reader clears it. */
  @Nullable Event latest;

  /** What the resets have done. The reader clears it. */
  final ResetEffect effect;

  private final VectorField field;
  private final Plant plant;
  private final EvaluationPoint point;
  private final Tangents tangents;
  private final List<Event> events;
  private final BoundFunction status;
  private final List<BoundFunction> resets;
  private final double[] state;
  private final double[] resetTangents;
  private final boolean[] held;
  private final boolean[] due;
  private final int[] firings;

  /** By event: where the status holds its count, or -1; and that count when it was last read. */
  private final int[] clockRows;

  private final double[] counts;

  /** The slots of the modes that have changed since the conditions were last read. */
  private final BitSet newModes = new BitSet();

  HybridAutomaton(VectorField field, BoundFunction status, double[] state) {
    this.field = field;
    this.plant = field.system.plant();
    this.point = field.point;
    this.tangents = field.tangents;
    this.events = plant.events();
    this.status = status;
    this.effect = new ResetEffect(field);
    this.state = state;
    this.resets =
        IntStream.range(0, events.size())
            .mapToObj(e -> new BoundFunction(field.system.reset(e), point))
            .toList();
    this.resetTangents = new double[events.isEmpty() ? 0 : point.states * tangents.directions];
    this.held = new boolean[events.size()];
    this.due = new boolean[events.size()];
    this.firings = new int[events.size()];
    this.counts = new double[events.size()];
    this.clockRows = new int[events.size()];
    int row = events.size() + 2 * field.surfaces.count;
    for (int e = 0; e < clockRows.length; e++) {
      clockRows[e] = events.get(e).clock() == null ? -1 : row++;
    }
  }

  boolean hasEvents() {
    return !events.isEmpty();
  }

  int mode() {
    return (int) point.frame[Plant.MODE_SLOT];
  }

  /** Notes which conditions hold at the start; those have not turned true. */
  void restart() {
    stop = null;
    newModes.clear();
    if (hasEvents()) {
      double[] truth = conditions();
      for (int e = 0; e < held.length; e++) {
        note(e, truth);
      }
    }
  }

  private void note(int event, double[] status) {
    held[event] = status[event] == 1;
    counts[event] = clockRows[event] < 0 ? 0 : status[clockRows[event]];
  }

  /** Whether an event's condition has turned true, or its time has come while that holds. */
  private boolean isTriggered(int event, double[] status) {
    return status[event] == 1
        && (clockRows[event] < 0 ? !held[event] : status[clockRows[event]] > counts[event]);
  }

  /** The events that hold now but wait for their conditions to turn true again. */
  List<Event> dormant() {
    return IntStream.range(0, held.length)
        .filter(e -> held[e] && clockRows[e] < 0 && !events.get(e).firesWhileTrue(point.frame))
        .mapToObj(events::get)
        .toList();
  }

  void beginInstant() {
    Arrays.fill(firings, 0);
  }

  /** Whether some condition has turned true. Changes nothing. */
  boolean wouldFire() {
    if (!hasEvents()) {
      return false;
    }
    double[] truth = conditions();
    for (int e = 0; e < held.length; e++) {
      if (isTriggered(e, truth)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Fires, in the model's order, the events whose conditions have turned true.
   *
   * @param alsoHolding whether to take a change of mode whose condition merely holds
   * @return whether any fired
   */
  boolean fire(boolean alsoHolding, boolean grazing, FlowListener listener) {
    if (!hasEvents()) {
      return false;
    }
    double[] truth = conditions();
    for (int e = 0; e < held.length; e++) {
      Event event = events.get(e);
      Event.Transition transition = event.transition();
      boolean whileTrue = event.firesWhileTrue(point.frame);
      // Entering a mode is not a condition turning true.
      boolean entered =
          newModes.get(transition.slot()) && (transition.from() != Event.ANY_MODE || whileTrue);
      boolean turned = isTriggered(e, truth) && !entered;
      note(e, truth);
      // On the very edge of its domain a model may be about to turn back in.
      due[e] =
          held[e]
              && ((alsoHolding && whileTrue) || (turned && event.effect() != Event.Effect.FAIL));
    }
    newModes.clear();
    boolean fired = false;
    for (int e = 0; e < due.length && stop == null; e++) {
      Event event = events.get(e);
      int from = event.transition().from();
      if (due[e]
          && (from == Event.ANY_MODE || from == event.transition().modeIn(point.frame))
          && !changesNothing(event)) {
        take(e, grazing, listener);
        fired = true;
      }
    }
    return fired;
  }

  /** Fires an event whatever its condition says. */
  void force(int index) {
    beginInstant();
    take(index, false, FlowListener.NONE);
  }

  private boolean changesNothing(Event event) {
    Event.Transition transition = event.transition();
    return transition.from() == Event.ANY_MODE
        && transition.to() == transition.modeIn(point.frame)
        && event.reset().isEmpty()
        && event.effect() == Event.Effect.CONTINUE;
  }

  /** Sliding is being on the surface, so a condition sees side 0. */
  private double[] conditions() {
    field.slides.setSides(0);
    point.requireConsistent();
    double[] truth = status.evaluateAsIs().data;
    field.slides.setSides(-1);
    int undefined = Evaluation.firstNotFinite(truth, held.length);
    if (undefined >= 0) {
      throw new NumericalFailure(
          Reason.DOMAIN_ERROR, status.equations.explain(undefined, point.frame) + ".");
    }
    return truth;
  }

  private void take(int index, boolean grazing, FlowListener listener) {
    Event event = events.get(index);
    if (event.effect() == Event.Effect.FAIL) {
      throw new NumericalFailure(
          Reason.DOMAIN_ERROR,
          "At t = " + Words.number(point.time()) + ", " + event.name() + describeState() + ".");
    }
    if (++firings[index] > MOST_ROUNDS) {
      throw loop();
    }
    if (!event.reset().isEmpty()) {
      reset(resets.get(index));
    }
    Event.Transition transition = event.transition();
    int from = transition.modeIn(point.frame);
    boolean moves = transition.leaves(point.frame);
    if (moves) {
      enter(transition);
    }
    latest = event;
    listener.fired(index);
    if (event.effect() == Event.Effect.STOP) {
      stop = event;
    }
    if (event.name().isEmpty()) {
      return;
    }
    listener.occurred(
        new Occurrence(
            point.time(),
            Occurrence.Kind.EVENT,
            event.name(),
            moves ? transition.nameOf(from) : "",
            moves ? transition.nameOf(transition.to()) : "",
            grazing,
            tangents.timeAsList()));
  }

  private void enter(Event.Transition transition) {
    if (transition.isOfComponent()) {
      int row = transition.slot() - Plant.FIRST_STATE_SLOT;
      state[row] = transition.to();
      Arrays.fill(state, tangents.index(row, 0), tangents.index(row + 1, 0), 0);
    }
    point.set(transition.slot(), transition.to());
    newModes.set(transition.slot());
  }

  private void reset(BoundFunction function) {
    point.requireConsistent();
    Evaluation after = function.evaluate(tangents.active || effect.followsStep);
    int undefined = Evaluation.firstNotFinite(after.data, after.rows);
    if (undefined >= 0) {
      throw new NumericalFailure(
          Reason.DOMAIN_ERROR, function.equations.explain(undefined, point.frame) + ".");
    }
    effect.note(after);
    if (tangents.active) {
      tangents.push(after, state, true, resetTangents, 0);
      System.arraycopy(resetTangents, 0, state, tangents.index(0, 0), resetTangents.length);
    }
    System.arraycopy(after.data, 0, state, 0, point.states);
    point.moveTo(point.time(), state);
    checkTypes();
  }

  /** Fails if a state that holds whole numbers has been given something else. */
  void checkTypes() {
    for (int i = 0; i < point.states; i++) {
      ModelSpec.State spec = plant.model().states().get(i);
      if (!spec.type().allows(state[i])) {
        throw new NumericalFailure(
            Reason.DOMAIN_ERROR,
            "At t = "
                + Words.number(point.time())
                + " the state "
                + spec.name()
                + " takes the value "
                + Words.number(state[i])
                + ", which is not "
                + (spec.type() == ModelSpec.Type.BOOLEAN ? "0 or 1." : "a whole number."));
      }
    }
  }

  private String describeState() {
    List<String> parts = new ArrayList<>();
    for (int i = 0; i < Math.min(point.states, 8); i++) {
      parts.add(plant.stateNames().get(i) + " = " + Words.number(state[i]));
    }
    return " (" + String.join(", ", parts) + ")";
  }

  private NumericalFailure loop() {
    List<String> names =
        IntStream.range(0, firings.length)
            .filter(e -> firings[e] > 1)
            .limit(8)
            .mapToObj(e -> Words.quote(events.get(e).name()))
            .toList();
    return new NumericalFailure(
        Reason.EVENT_LOOP,
        "An endless loop of events at t = "
            + Words.number(point.time())
            + ": "
            + String.join(" and ", names)
            + " fire again and again without time passing (chattering, a Zeno run). Add hysteresis, or write the switch with if() so that the state can slide.");
  }
}
