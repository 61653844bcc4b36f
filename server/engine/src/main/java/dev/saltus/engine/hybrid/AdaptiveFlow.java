package dev.saltus.engine.hybrid;

import dev.saltus.engine.hybrid.field.RestingConditions;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;
import dev.saltus.engine.hybrid.poles.PoleDetector;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Surface;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.ode.StepSizeControl;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import org.jspecify.annotations.Nullable;

/** A flow in continuous time: smooth stretches under error control, joined by located instants. */
final class AdaptiveFlow extends Flow {
  private static final int NONE = SurfaceContacts.NONE;

  /**
   * The states give no hint of how fast a surface oscillates, so the search for it starts short.
   */
  private static final double FIRST_SHARE_OF_SPAN = 1e-7;

  final SurfaceContacts contacts;

  private final SwitchingSurfaces surfaces;
  private final EventIteration iteration;
  private final StepSizeControl stepControl;
  private final ZeroCrossingFinder finder;
  private final PoleDetector poles;
  private final RestingConditions resting;
  private final ZenoDetector zeno;
  private final boolean oscillates;
  private final boolean prescribed;
  private final double[] probe;

  private boolean grazing;
  private boolean watches;
  private double startTime;

  /** Up to a time, steps are no longer than a size, since a longer one was taken back. */
  private double retakenUntil;

  private double retakenSize;

  /** The regularisation under which the last arc was recorded. */
  private int recordedRoots;

  private long stepsLeft;
  private int stepsOnInfiniteSlope;

  AdaptiveFlow(HybridSystem system, IntegratorSpec spec, int directions, boolean prescribed) {
    super(system, spec, directions);
    this.prescribed = prescribed;
    this.surfaces = field.surfaces;
    this.contacts = new SurfaceContacts(field, status, automaton.effect);
    this.iteration = new EventIteration(field, contacts, automaton, state);
    this.stepControl = new StepSizeControl(field, state, spec, system.limits(), this::checkpoint);
    this.probe = new double[point.states];
    this.finder = new ZeroCrossingFinder(contacts, this::moveInsideStep);
    this.resting = new RestingConditions(field);
    this.poles = new PoleDetector(field, stepControl, outputs.function);
    this.zeno = new ZenoDetector(contacts.count());
    this.oscillates = surfaces.specs.stream().anyMatch(Surface::oscillates);
  }

  @Override
  void restart(boolean resumed) {
    resting.reset();
    stepControl.reset();
    zeno.restart(time);
    poles.reset();
    startTime = time;
    stepsOnInfiniteSlope = 0;
    if (prescribed) {
      automaton.stop = null;
    } else {
      iteration.restart(resumed);
    }
  }

  @Override
  void run(double end, double @Nullable [] endSeeds, FlowListener listener) {
    stepsLeft = spec.maxSteps();
    int reached = NONE;
    boolean onlyForDelay = false;
    while (true) {
      double nextSample = schedule.loadFrom(time);
      if (!onlyForDelay) {
        settle(reached, 0, end, listener);
      }
      for (int order; automaton.stop == null && (order = delays.passNext()) >= 0; ) {
        countStep();
        settle(NONE, order, end, listener);
      }
      if (time >= end || automaton.stop != null) {
        break;
      }
      double until = nextSample < end - 32 * Math.ulp(end) ? nextSample : end;
      boolean breaksFirst = delays.nextBreak() < until - 32 * Math.ulp(until);
      reached = integrate(breaksFirst ? delays.nextBreak() : until, listener);
      onlyForDelay = breaksFirst && reached == NONE && !poles.foundJump();
      if (time >= end) {
        // What else happens exactly here is left to the run that goes on, under its own inputs.
        reached = reached != NONE || prescribed ? reached : iteration.dueAtEnd();
        if (reached != NONE || poles.foundJump()) {
          settle(reached, 0, end, listener);
        }
        break;
      }
    }
    if (recording != null) {
      recording.endAdvance(automaton.stop == null ? field.require(false).data : null);
    } else if (endSeeds != null && tangents.active && automaton.stop == null) {
      System.arraycopy(endSeeds, 0, tangents.time, 0, tangents.directions);
      tangents.shift(state, 1, field.require(false).data, endSeeds);
    }
  }

  /** The order is how many times delays have passed on what happens here. */
  private void settle(int reached, int order, double end, FlowListener listener) {
    if (recording != null) {
      recording.beginJump();
    }
    boolean besidePole = poles.guardJumped();
    if (poles.foundJump()) {
      poles.meet(state);
    }
    if (prescribed) {
      iteration.leaveInstant();
    } else {
      iteration.settle(reached, reached != NONE && grazing, stepControl.stepSize(), listener);
    }
    if (recording != null) {
      recording.endJump();
    }
    if (besidePole) {
      contacts.forgetTolerances();
    }
    if (automaton.stop == null) {
      delays.noteInstant(order, iteration.shift);
    }
    tableRanges.review(listener);
    listener.settled();
    returnToPresent();
    if (reached != NONE && reached < surfaces.count && surfaces.steps.isBreakpoint(reached)) {
      zeno.noteLevel(reached, surfaces.steps.level(reached));
    }
    double limit =
        reached == NONE ? Double.NaN : zeno.note(reached, time, end, resolution(reached));
    if (!Double.isNaN(limit) && automaton.stop == null) {
      throw zeno(reached, limit);
    }
  }

  /** The time in which the state, at its speed on arrival, covers a thousand rounding errors. */
  private double resolution(int margin) {
    return margin < surfaces.count
        ? 1e3 * surfaces.rounding(contacts.geometry, margin) / finder.speed()
        : 0;
  }

  /** Follows the smooth equations to a time, or to the margin that ends them sooner. */
  private int integrate(double until, FlowListener listener) {
    field.scale.noteDirections(state);
    retakenUntil = time;
    restartSmoothStretch();
    if (oscillates && !stepControl.hasStepped()) {
      finder.limitReach(FIRST_SHARE_OF_SPAN * (until - time));
    }
    int reached = NONE;
    watches = !prescribed && surfaces.anyWatched();
    recordedRoots = -1;
    while (time < until && reached == NONE && !poles.foundJump()) {
      boolean overshot = takeStep(until, listener);
      reached = watches ? cutAtCrossing(until, listener) : NONE;
      returnToPresent();
      if (poles.suspectsStep()) {
        reached = passDivisor(reached, until, listener);
        if (poles.isBlurred()) {
          retakeStep();
          reached = NONE;
          continue;
        }
      }
      if (watches && !poles.foundJump()) {
        contacts.noteEndOfStep();
        reached = reached == NONE && overshot && time < until ? iteration.trap() : reached;
      }
      reportStep(listener);
      reviewRoots(reached == NONE && time < until, listener);
    }
    stepControl.polish(time);
    returnToPresent();
    return reached;
  }

  /** Takes one step, and says whether a trial point left the domain of a frozen branch. */
  private boolean takeStep(double until, FlowListener listener) {
    if (stepsLeft-- == 0) {
      throw stepControl.stalled();
    }
    countStep();
    int overshoots = surfaces.overshoots;
    double longest =
        Math.min(delays.longestStep(), watches ? finder.longestStep() : Double.POSITIVE_INFINITY);
    stepControl.step(until, time < retakenUntil ? Math.min(longest, retakenSize) : longest);
    time = stepControl.time();
    if (field.scale.isGuess()) {
      double size = stepControl.stepSize();
      stepControl.interpolate(time - size / 2, probe, probe.length);
      if (field.scale.replaceGuess(probe, state, (until - startTime) / size)) {
        retakeStep();
        return takeStep(until, listener);
      }
    }
    field.scale.note(state);
    warnOfInfiniteSlope(listener);
    return surfaces.overshoots != overshoots;
  }

  private void reportStep(FlowListener listener) {
    if (recording != null) {
      if (recordedRoots != field.roots.changes) {
        recordedRoots = field.roots.changes;
        recording.beginArc();
      }
      recording.addStep(stepControl, time);
    }
    returnToPresent();
    delays.noteStep(stepControl.stepStart(), time);
    tableRanges.review(listener);
    listener.stepped(stepControl.stepStart(), time);
  }

  private void reviewRoots(boolean goesOn, FlowListener listener) {
    if (point.regularized) {
      returnToPresent();
      field.roots.review();
      if (listener != FlowListener.NONE) {
        resting.review(time - stepControl.stepStart(), state, listener::warned);
      }
      if (goesOn && field.roots.spread()) {
        stepControl.restart(time);
      }
    }
  }

  /** Ends the last step at its first crossing, if it has one, and gives that margin. */
  private int cutAtCrossing(double until, FlowListener listener) {
    int reached = finder.find(stepControl.stepStart(), time);

    grazing = finder.grazing;
    if (finder.touched != NONE
        && finder.touched < surfaces.count
        && !surfaces.specs.get(finder.touched).isSeam()
        && !contacts.touching[finder.touched]) {
      warnOfTouch(listener);
    }
    if (reached == NONE || crossesAtEnd(reached, until)) {
      return NONE;
    }
    cutAt(finder.time);
    return reached;
  }

  /** Goes back to the start of the last step, to cover it in shorter ones. */
  private void retakeStep() {
    retakenUntil = time;
    retakenSize = stepControl.stepSize() / 8;
    cutAt(stepControl.stepStart());
    restartSmoothStretch();
  }

  private void restartSmoothStretch() {
    returnToPresent();
    poles.restart();
    stepControl.restart(time);
    finder.restart();
  }

  private void cutAt(double at) {
    time = at;
    stepControl.interpolate(time, state, tangents.size());
  }

  /** Deals with the zeros of divisors in the last step, and gives the margin that still ends it. */
  private int passDivisor(int reached, double until, FlowListener listener) {
    try {
      poles.examine(
          time,
          reached < surfaces.count ? reached : NONE,
          until - startTime,
          listener == FlowListener.NONE ? null : listener::warned);
    } catch (NumericalFailure pole) {
      cutAt(stepControl.stepStart());
      throw pole;
    }
    if (poles.guardJumped()) {
      cutAt(Math.min(until, Math.max(time, poles.clearTime())));
    }
    returnToPresent();
    return poles.guardJumped() ? NONE : reached;
  }

  private boolean crossesAtEnd(int margin, double until) {
    if (margin >= surfaces.count || time < until || until - finder.time > 1e3 * Math.ulp(until)) {
      return false;
    }
    returnToPresent();
    contacts.measure();
    return contacts.liesOn(margin);
  }

  private void moveInsideStep(double at) {
    stepControl.interpolate(at, probe, probe.length);
    point.moveTo(at, probe);
  }

  @Override
  void interpolate(double at, double[] into, int count) {
    stepControl.interpolate(at, into, count);
  }

  private void warnOfTouch(FlowListener listener) {
    String surface = surfaces.describe(finder.touched, 0);
    listener.warned(
        "graze " + surface,
        "Grazing contact: at t = "
            + Words.number(finder.touchTime)
            + " the state touches "
            + surface
            + " and turns back. The least change could make it cross, so derivatives from there on are unreliable.");
  }

  private void warnOfInfiniteSlope(FlowListener listener) {
    stepsOnInfiniteSlope =
        tangents.active && field.laws.metInfiniteSlope ? stepsOnInfiniteSlope + 1 : 0;
    if (stepsOnInfiniteSlope == 2) {
      listener.warned(
          "infinite slope",
          "From t = "
              + Words.number(stepControl.stepStart())
              + " the state stays where a slope is infinite, as that of sqrt is at 0."
              + " Derivatives by anything that would move it away are unreliable.");
    }
  }

  private NumericalFailure zeno(int margin, double limit) {
    Event event = automaton.latest;
    String what =
        event != null
            ? "the event " + Words.quote(event.name()) + " fires"
            : margin < surfaces.count
                ? "the state crosses " + surfaces.specs.get(margin).describe(0)
                : "sliding starts and ends";
    return new NumericalFailure(
        Reason.ZENO,
        "Zeno behaviour: "
            + what
            + " ever more often, and the run cannot pass t = "
            + Words.number(limit)
            + ".");
  }
}
