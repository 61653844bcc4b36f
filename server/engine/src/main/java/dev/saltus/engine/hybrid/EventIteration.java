package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.hybrid.field.FilippovSliding;
import dev.saltus.engine.hybrid.field.SlidingSurfaces;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Surface;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.sensitivity.Saltation;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Everything that happens at one instant: sides change, slides begin and end, events fire, until
 * the state can move on.
 *
 * <p>Derivatives jump as {@link Saltation} describes.
 */
final class EventIteration {
  private static final int NONE = SurfaceContacts.NONE;

  /** How the instant that was settled last moves. */
  final double[] shift;

  private final VectorField field;
  private final EvaluationPoint point;
  private final SwitchingSurfaces surfaces;
  private final SlidingSurfaces slides;
  private final FilippovSliding sliding;
  private final Tangents tangents;
  private final SurfaceContacts contacts;
  private final SlidingRule slidingRule;
  private final HybridAutomaton automaton;
  private final SwitchLog log;
  private final double[] state;
  private final double[] rates;
  private final double[] ratesAfter;

  /** The surfaces in the order of the events that they fire. */
  private final int[] order;

  /** For each surface, the side that it was heading for when it was met at this instant. */
  private final int[] heading;

  /** Surfaces whose side is already known, where their velocities are too small to tell. */
  private final boolean[] decided;

  private FlowListener listener = FlowListener.NONE;

  /** The surface that the integrator ran into, or {@link #NONE}. */
  private int reached;

  private boolean starting;
  private boolean resuming;
  private boolean grazing;

  /** Whether a root has drawn the state onto a surface, so that it arrives with no speed. */
  private boolean fading;

  private double stepSize;

  EventIteration(
      VectorField field, SurfaceContacts contacts, HybridAutomaton automaton, double[] state) {
    this.field = field;
    this.point = field.point;
    this.surfaces = field.surfaces;
    this.slides = field.slides;
    this.sliding = field.sliding;
    this.tangents = field.tangents;
    this.contacts = contacts;
    this.automaton = automaton;
    this.state = state;
    this.shift = new double[tangents.directions];
    this.slidingRule = new SlidingRule(field, contacts);
    this.log = new SwitchLog(field);
    this.rates = new double[field.core()];
    this.ratesAfter = new double[field.core()];
    this.heading = new int[surfaces.count];
    this.decided = new boolean[surfaces.count];
    this.order =
        IntStream.range(0, surfaces.count)
            .boxed()
            .sorted(Comparator.comparingInt(k -> surfaces.specs.get(k).firstEvent()))
            .mapToInt(Integer::intValue)
            .toArray();
  }

  /**
   * Begins a run at the point.
   *
   * @param resumed whether it carries on from an earlier one, which left any crossing here to it
   */
  void restart(boolean resumed) {
    starting = true;
    resuming = resumed;
    contacts.restart();
    if (automaton.hasEvents()) {
      contacts.survey(NONE, true);
    }
    automaton.restart();
  }

  /**
   * Settles the present instant.
   *
   * @param margin the one that the integrator ran into, or {@link SurfaceContacts#NONE}
   * @param grazed whether it did so almost tangentially
   * @param lastStep the size of the last step, as a scale of time
   */
  void settle(int margin, boolean grazed, double lastStep, FlowListener listener) {
    this.listener = listener;
    grazing = grazed;
    fading = false;
    stepSize = lastStep;
    if (surfaces.count > 0 || automaton.hasEvents()) {
      Arrays.fill(heading, 0);
      Arrays.fill(decided, false);
      automaton.beginInstant();
      automaton.latest = null;
      log.begin(starting);
      resolve(margin);
      log.end(contacts.touching, margin, automaton.latest != null, stepSize, listener);
      contacts.climbStaircases();
    }
    starting = false;
    System.arraycopy(tangents.time, 0, shift, 0, shift.length);
    if (automaton.stop == null) {
      leaveInstant();
      if (slides.count() > 0 && tangents.active) {
        sliding.project(state, tangents);
      }
    }
  }

  private void resolve(int margin) {
    if (margin >= surfaces.count) {
      int member = slides.member((margin - surfaces.count) / 2);
      int exit = (margin - surfaces.count) % 2 == 0 ? -1 : 1;
      listener.reached(member, exit);
      release(member, exit);
    } else if (margin != NONE) {
      listener.reached(margin, 0);
    }
    reached = margin < surfaces.count ? margin : NONE;
    if (reached != NONE && field.layers.includes(reached)) {
      leaveLayer(reached);
      reached = NONE;
    }
    contacts.survey(reached, starting);
    boolean alsoHolding = starting;
    int turns = 0;
    while (true) {
      Budget.stopIfInterrupted();
      automaton.effect.followsStep = automaton.hasEvents() && contacts.isBesideAny();
      if (automaton.fire(alsoHolding, grazing || fading, listener)) {
        if (automaton.stop != null) {
          return;
        }
        Arrays.fill(decided, false);
        contacts.survey(NONE, true);
        alsoHolding = false;
        turns = 0;
        continue;
      }
      int turned = turnOne();
      if (turned != NONE) {
        requireProgress(++turns, turned);
        contacts.survey(NONE, false);
        if (Math.abs(surfaces.side(turned)) == 1 && automaton.wouldFire()) {
          listener.passing();
        }
        alsoHolding = false;
      } else if (!alsoHolding && automaton.hasEvents()) {
        alsoHolding = true;
      } else {
        break;
      }
    }
    if (reached != NONE && contacts.touching[reached] && heading[reached] == 0) {
      contacts.loosen(reached);
    }
    warnIfFallingThrough(reached);
  }

  private void release(int k, int side) {
    // The rates do not jump where a slide ends, but an event may fire there.
    if (tangents.active) {
      field.layers.takeUpperSides();
      sliding.meetExit(k, state, tangents);
      field.layers.returnToSurfaces();
    }
    slides.leave(k, side);
    contacts.measure();
    contacts.loosen(k);
    slidingRule.examine(k);
    slidingRule.take(k, side, decided);
    decided[k] = true;
    log.noteShift(k, false, tangents.timeAsList());
  }

  private void leaveLayer(int k) {
    contacts.measure();
    System.arraycopy(field.require(false).data, 0, rates, 0, rates.length);
    double velocity = surfaces.velocity(contacts.geometry, k, rates);
    if (velocity * contacts.geometry.data[k] > 0) {
      meet(k, velocity);
    }
    contacts.leaveLayer(k);
  }

  /**
   * Makes one change, if any is due, and gives its surface. What follows from the last goes first.
   */
  private int turnOne() {
    for (int a = 0; a < slides.count(); a++) {
      int k = slides.member(a);
      if (reconsiderSlide(k)) {
        return k;
      }
    }
    for (int k : order) {
      if (isOpen(k) && surfaces.side(k) == 0 && depart(k)) {
        return k;
      }
    }
    for (int k : order) {
      if (isOpen(k) && surfaces.side(k) != 0 && arrive(k)) {
        return k;
      }
    }
    return NONE;
  }

  private boolean isOpen(int k) {
    return contacts.touching[k]
        && surfaces.watched[k]
        && !slides.includes(k)
        && !field.layers.includes(k)
        && !decided[k];
  }

  /** Ends a slide that a change elsewhere has made impossible. */
  private boolean reconsiderSlide(int k) {
    boolean balanced = slides.count() > 1 && sliding.evaluate(field.laws, false).isFinite();
    double weight = balanced ? sliding.weight(slides.indexOf(k)) : Double.NaN;
    Consumer<SlidingSurfaces> asItWas = slides.snapshot();
    slides.leave(k, 0);
    int side = slidingRule.decide(k, 0);
    if (balanced && Double.isNaN(slidingRule.above)) {
      // The other slides hold only together with this one, so its weight has to decide.
      side = weight <= 0 ? -1 : weight >= 1 ? 1 : SlidingRule.SLIDE;
    }
    if (side == SlidingRule.SLIDE) {
      asItWas.accept(slides);
      slides.setSides(-1);
      return false;
    }
    slidingRule.take(k, side, decided);
    log.noteShift(k, false, tangents.timeAsList());
    return true;
  }

  /** Steps onto a surface that the state has run into, so that conditions see it there. */
  private boolean arrive(int k) {
    int side = (int) surfaces.side(k);
    int decision = slidingRule.decide(k, side);
    if (decision == side) {
      return false;
    }
    fading |= decision == SlidingRule.SLIDE && slidingRule.isSoft();
    double velocity = slidingRule.velocityAlone(k, side, rates);
    if (side * velocity < 0) {
      meet(k, velocity);
      listener.arrived();
    }
    slidingRule.velocityAlone(k, -side, ratesAfter);
    log.noteShift(k, grazing && ratesJump(), tangents.timeAsList());
    heading[k] = -side;
    surfaces.setSide(k, 0);
    return true;
  }

  /** Leaves a surface that the state is on, or begins to slide along it. */
  private boolean depart(int k) {
    int decision = slidingRule.decide(k, heading[k]);
    if (decision == SlidingRule.SLIDE
        && slidingRule.isSoft()
        && slidingRule.isContinuousWhenRegularized(k)) {
      slidingRule.enterLayers();
      return true;
    }
    if (decision == SlidingRule.SLIDE) {
      if (slidingRule.isSoft() && heading[k] != 0) {
        log.noteShift(k, true, tangents.timeAsList());
      }
      slidingRule.slide(k);
      return true;
    }
    if (k == reached && heading[k] == 0 && decision != 0 && slidingRule.hasOwnMotion()) {
      // Its own equations have carried the state off the surface, and the rates jump.
      double velocity = slidingRule.velocityAlone(k, 0, rates);
      if (decision * velocity > 0) {
        meet(k, velocity);
      }
    }
    if (starting && heading[k] == 0 && tangents.active && !surfaces.isFlat(contacts.geometry, k)) {
      assumeArrival(k, decision);
    }
    slidingRule.take(k, decision, decided);
    return decision != 0;
  }

  /**
   * At the start there is no earlier side. A crossing exactly at a node belongs to the run that
   * resumes there, and a state that starts at its limit is differentiated from within.
   */
  private void assumeArrival(int k, int decision) {
    int from =
        decision != 0 ? -decision : slidingRule.below > 0 ? -1 : slidingRule.above < 0 ? 1 : 0;
    if (from == 0 || (decision != 0 && !resuming)) {
      return;
    }
    double velocity = slidingRule.velocityAlone(k, from, rates);
    if (from * velocity < 0) {
      surfaces.setSide(k, from);
      meet(k, velocity);
    }
  }

  /** Makes the derivatives follow the instant at which a surface is met under {@link #rates}. */
  private void meet(int k, double velocity) {
    Saltation.meet(tangents, state, contacts.geometry, k, rates, velocity);
  }

  /** Makes the derivatives those at a fixed time again. */
  void leaveInstant() {
    if (tangents.timeMoves()) {
      Saltation.leave(tangents, state, field.require(false).data);
    }
  }

  private boolean ratesJump() {
    for (int i = 0; i < rates.length; i++) {
      if (Math.abs(ratesAfter[i] - rates[i]) * stepSize > 1e3 * field.scale.allowed(i, state[i])) {
        return true;
      }
    }
    return false;
  }

  /** A surface that the state has reached exactly at the end of a run and that fires an event. */
  int dueAtEnd() {
    if (!automaton.hasEvents() || surfaces.count == 0) {
      return NONE;
    }
    contacts.measure();
    for (int k : order) {
      double side = surfaces.side(k);
      if (surfaces.watched[k] && !slides.includes(k) && Math.abs(side) == 1 && contacts.liesOn(k)) {
        boolean headsAcross = side * slidingRule.velocityAlone(k, (int) side, rates) < 0;
        surfaces.setSide(k, 0);
        boolean fires = headsAcross && automaton.wouldFire();
        surfaces.setSide(k, side);
        if (fires) {
          return k;
        }
      }
    }
    return NONE;
  }

  /** A surface that draws the state in without being crossed, as a root's flat approach does. */
  int trap() {
    contacts.measure();
    for (int k : order) {
      if (surfaces.watched[k]
          && !slides.includes(k)
          && Math.abs(surfaces.side(k)) == 1
          && Math.abs(contacts.geometry.data[k])
              <= SurfaceContacts.TOLERANCES * surfaces.tolerance(contacts.geometry, k)
          && slidingRule.decide(k, (int) surfaces.side(k)) == SlidingRule.SLIDE) {
        return k;
      }
    }
    return NONE;
  }

  private void requireProgress(int turns, int k) {
    if (turns > 20 + 8 * surfaces.count) {
      throw slidingRule.unresolved(
          "no choice of sides around " + surfaces.specs.get(k).describe(0) + " is consistent");
    }
  }

  /** A ball that lands without bouncing sinks through the floor, which is seldom what was meant. */
  private void warnIfFallingThrough(int k) {
    Event event = automaton.latest;
    if (k == NONE
        || event == null
        || event.transition().to() != Event.ANY_MODE
        || event.reset().isEmpty()
        || !contacts.touching[k]) {
      return;
    }
    Surface surface = surfaces.specs.get(k);
    if (surface.dependsOnState()
        && heading[k] != 0
        && surfaces.side(k) != -heading[k]
        && slidingRule.velocityAlone(k, heading[k], rates) == 0) {
      listener.warned(
          "rest " + event.name(),
          "At t = "
              + Words.number(point.time())
              + " the event "
              + Words.quote(event.name())
              + " left the state at rest on "
              + surface.describe(0)
              + ". It cannot fire again while its condition holds; to stay there takes a mode.");
    }
  }
}
