package dev.saltus.engine.ode;

import dev.saltus.engine.linalg.SparseMatrix;
import dev.saltus.engine.ode.IntegratorSpec.Method;
import dev.saltus.engine.ode.Stepper.Attempt;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.NumericalFailure;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Takes one accepted step at a time: it controls the step size and chooses the method. */
public final class StepSizeControl {
  private static final double SAFETY = 0.9;
  private static final double MOST_GROWTH = 10;
  private static final double MOST_SHRINKING = 0.1;

  /** Below this share of the time, derivatives cannot shorten a step: their slope is infinite. */
  private static final double LEAST_SHARE_FOR_TANGENTS = 1.5e-15;

  private static final double STIFF_ENOUGH_TO_POLISH = 10;
  private static final int STEPS_BEFORE_CHANGING_METHOD = 12;
  private static final int STEPS_WORTH_SAVING = 30;

  /** After so many rejections of steps below this share of what remains, the cause is sought. */
  private static final int SHORT_REJECTIONS = 16;

  private static final double SHORT = 1e-3;

  /**
   * A large model waits for more: the bounds on its rounding take as long to compile as so many
   * steps.
   */
  private static final int SHORT_REJECTIONS_IF_LARGE = 256;

  private static final int LARGE = 100;

  private static final int MOST_RETRIES_WITHOUT_PROGRESS = 20_000;

  /** The state at {@link #time}. It belongs to the caller, who must restart after changing it. */
  private final double[] state;

  private final Ode ode;
  private final IntegratorSpec spec;
  private final Limits limits;
  private final Runnable checkpoint;
  private final double[] rates;
  private final double[] stateBefore;
  private final double[] ratesBefore;
  private final DenseOutput polynomial;
  private final RoundoffDetector rounding;
  private final Stepper explicit;
  private final double stiffnessThreshold;
  private @Nullable Stepper implicit;
  private @Nullable SparseMatrix jacobian;
  private double factoringWork = Double.NaN;
  private Stepper stepper;
  private double time;
  private double restartTime;
  private double longestTaken;
  private double stepStart;
  private double stepSize;
  private double proposal;
  private boolean holdsTangents;
  private int fitted;
  private int evidence;
  private int retries;
  private int shortRejections;
  private double retriesSince;

  public StepSizeControl(
      Ode ode, double[] state, IntegratorSpec spec, Limits limits, Runnable checkpoint) {
    this.ode = ode;
    this.state = state;
    this.spec = spec;
    this.limits = limits;
    this.checkpoint = checkpoint;
    this.rates = new double[state.length];
    this.stateBefore = new double[state.length];
    this.ratesBefore = new double[state.length];
    this.polynomial = new DenseOutput(state.length);
    this.explicit = new DormandPrince(ode, state.length);
    this.stepper = explicit;
    this.rounding = new RoundoffDetector(ode.exact());
    // Accuracy alone keeps the stiffness near tolerance^(1/5); stability caps it at 3.3.
    this.stiffnessThreshold =
        Math.min(3, Math.max(0.8, 8 * Math.pow(spec.relativeTolerance(), 0.2)));
  }

  /** Forgets the step size and the method, so that a run does not depend on the one before. */
  public void reset() {
    stepper = spec.method() == Method.IMPLICIT ? implicit() : explicit;
    proposal = 0;
    stepSize = 0;
    longestTaken = 0;
    evidence = 0;
    retries = 0;
    shortRejections = 0;
    rounding.reset();
  }

  /** Goes on from the state as it now stands, after it or the equations jumped. */
  public void restart(double at) {
    time = at;
    restartTime = at;
    stepper.forget();
    if (!ode.rates(time, state, rates)) {
      throw ode.whyNotFinite();
    }
  }

  public double time() {
    return time;
  }

  public double stepStart() {
    return stepStart;
  }

  public double stepSize() {
    return stepSize;
  }

  public boolean hasStepped() {
    return proposal > 0;
  }

  /** Takes one step that meets the tolerance, towards an end and no longer than a limit. */
  public void step(double end, double longest) {
    double remaining = end - time;
    if (proposal == 0) {
      proposal = firstStep(remaining);
    }
    chooseMethod(remaining);
    double growth = MOST_GROWTH;
    while (true) {
      double wanted =
          Math.max(
              Math.min(Math.max(proposal, rounding.floor()), Math.min(longest, spec.maxStep())),
              shortest(remaining));
      boolean last = wanted * 1.001 >= remaining;
      double size = last ? remaining : (time + Math.min(wanted, remaining / 1.5)) - time;
      Attempt attempt = stepper.attempt(time, size, state, rates);
      double error = attempt == Attempt.TAKEN ? errorOf(size, remaining) : Double.NaN;
      double factor = SAFETY * Math.pow(error, -1.0 / stepper.errorOrder());
      if (error <= 1) {
        double next =
            size * (isImplicit() && factor > 1 && factor < 1.2 ? 1 : Math.min(growth, factor));
        // A step cut short by the end says little about the next.
        proposal = size < wanted && factor > 1 ? Math.max(next, proposal) : next;
        accept(size, last ? end : time + size);
        return;
      }
      growth = 1;
      proposal = size * (Double.isNaN(error) ? 0.3 : Math.max(MOST_SHRINKING, factor));
      checkpoint.run();
      if (rounding.covers(size)) {
        rounding.reset();
      }
      reject(attempt, size, remaining);
    }
  }

  private double firstStep(double span) {
    double stateSize = 0;
    double rateSize = 0;
    for (int i = 0; i < ode.core(); i++) {
      stateSize += state[i] * state[i];
      rateSize += rates[i] * rates[i];
    }
    double timeScale = Math.sqrt(stateSize / rateSize);
    return timeScale > 0 && rateSize > 0
        ? Math.min(span, Math.max(0.1 * timeScale, 1e-3 * span))
        : 0.1 * span;
  }

  private double shortest(double remaining) {
    return Math.max(4 * Math.ulp(time), 1e-40 * remaining);
  }

  private double errorOf(double size, double remaining) {
    double error = stepper.norm(stepper.error, 0, ode.exact());
    double tangentError = stepper.norm(stepper.error, ode.exact(), ode.size());
    // At a pole the estimate can be far too small. One lies at a domain's edge, inside a
    // regularised root, or at the end of a stretch where steps have become tiny.
    boolean atEnd = time == restartTime || size == remaining;
    boolean passedEdge = ode.passedEdge();
    boolean passedRoot = ode.passedRoot(time, state, time + size, stepper.next);
    error *= passedRoot && ode.size() == ode.core() ? 1e3 : passedEdge ? 30 : 1;
    tangentError *= passedEdge || passedRoot ? 1e3 : atEnd && size < 1e-6 * longestTaken ? 30 : 1;
    double least = LEAST_SHARE_FOR_TANGENTS * Math.max(Math.abs(time), 1e-6 * remaining);
    holdsTangents = size <= least && !(tangentError <= 1);
    // Derivatives that overflowed cannot be mended by a shorter step, and show in the result.
    boolean overflowed =
        !Double.isFinite(tangentError)
            && Arrays.stream(state, 0, ode.size()).anyMatch(v -> !(Math.abs(v) < 1e280));
    if (overflowed) {
      holdsTangents = false;
      return error;
    }
    if (holdsTangents || (rounding.covers(size) && tangentError > 1)) {
      return Math.max(error, 0.1);
    }
    if (error <= 1 && tangentError > 1) {
      rounding.noteRejected(size, Math.max(Math.abs(time), remaining), state, stepper.next);
    }
    return Math.max(error, tangentError);
  }

  private void accept(double size, double end) {
    int count = ode.size();
    System.arraycopy(state, 0, stateBefore, 0, count);
    System.arraycopy(rates, 0, ratesBefore, 0, count);
    stepper.accepted();
    rounding.noteAccepted(size, state, stepper.next);
    if (holdsTangents) {
      // Over so short a step an integrable pole adds less than any rule would err by.
      System.arraycopy(state, ode.exact(), stepper.next, ode.exact(), count - ode.exact());
      ode.rates(end, stepper.next, stepper.nextRates);
      stepper.forget();
    }
    System.arraycopy(stepper.next, 0, state, 0, count);
    System.arraycopy(stepper.nextRates, 0, rates, 0, count);
    stepStart = time;
    stepSize = size;
    longestTaken = Math.max(longestTaken, size);
    time = end;
    fitted = 0;
    if (choosesMethod()) {
      double stiffness = stepper.stiffness(size);
      boolean misfit =
          isImplicit() ? stiffness < 0.2 * stiffnessThreshold : stiffness > stiffnessThreshold;
      evidence = misfit ? evidence + 1 : Math.max(0, evidence - 1);
    }
  }

  private void reject(Attempt attempt, double size, double remaining) {
    if (attempt == Attempt.NOT_FINITE && ode.restOnEdge(time, state, rates)) {
      restart(time);
      return;
    }
    boolean stuck = size <= 1.5 * shortest(remaining);
    boolean lingers = size < SHORT * remaining && ++shortRejections % SHORT_REJECTIONS == 0;
    boolean fails = attempt != Attempt.TAKEN && (stuck || (retries + 1) % SHORT_REJECTIONS == 0);
    if (fails && ode.regularizeRoots(time, state)) {
      restart(time);
      return;
    }
    if (ode.size() > ode.core()
        && size < SHORT * remaining
        && ode.regularizeCrossings(time, state)) {
      restart(time);
      return;
    }
    if (lingers && (ode.core() < LARGE || shortRejections >= SHORT_REJECTIONS_IF_LARGE)) {
      ode.allowForNoise(time, state, size);
    }
    if (attempt != Attempt.TAKEN && retries++ % MOST_RETRIES_WITHOUT_PROGRESS == 0) {
      stuck |= retries > 1 && time - retriesSince < 1e-3 * remaining;
      retriesSince = time;
    }
    if (stuck) {
      throw attempt == Attempt.NOT_FINITE ? ode.whyNotFinite() : stalled();
    }
  }

  /** Names the state with the largest error in the last attempt. */
  public NumericalFailure stalled() {
    int worst = 0;
    for (int i = 1; i < ode.core(); i++) {
      if (Math.abs(stepper.error[i]) * stepper.weights[i]
          > Math.abs(stepper.error[worst]) * stepper.weights[worst]) {
        worst = i;
      }
    }
    return ode.stalled(time, state, worst);
  }

  private void chooseMethod(double remaining) {
    if (evidence >= STEPS_BEFORE_CHANGING_METHOD
        && (isImplicit() || paysToBeImplicit(remaining / proposal))) {
      stepper = isImplicit() ? explicit : implicit();
      stepper.forget();
      evidence = 0;
    }
  }

  /** An implicit step costs more the fuller its factors are, so it must save more steps to pay. */
  private boolean paysToBeImplicit(double explicitSteps) {
    if (explicitSteps <= STEPS_WORTH_SAVING) {
      return false;
    }
    if (Double.isNaN(factoringWork)) {
      SparseMatrix matrix = jacobian();
      matrix.clear();
      var unused = ode.jacobian(time, state, matrix);
      factoringWork = matrix.factoringWork();
    }
    return explicitSteps > STEPS_WORTH_SAVING + 0.15 * factoringWork / ode.core();
  }

  private SparseMatrix jacobian() {
    if (jacobian == null) {
      jacobian = new SparseMatrix(ode.core() + ode.algebraics());
    }
    return jacobian;
  }

  /** Even the explicit method gives way to stiffness that comes from a regularised root. */
  private boolean choosesMethod() {
    return spec.method() == Method.AUTOMATIC
        || (spec.method() == Method.EXPLICIT && (isImplicit() || ode.isRegularized()));
  }

  private boolean isImplicit() {
    return stepper instanceof Radau;
  }

  private Stepper implicit() {
    if (implicit == null) {
      limits.checkDoubles("the implicit method", 25.0 * state.length);
      implicit =
          new Radau(ode, jacobian(), state.length, spec.relativeTolerance(), limits, checkpoint);
    }
    return implicit;
  }

  /** Makes the rates at the state, which stands at a time inside the last step, trustworthy. */
  public void polish(double at) {
    if (isImplicit() && !holdsTangents && stepper.stiffness(stepSize) > STIFF_ENOUGH_TO_POLISH) {
      stepper.polish(at, (at - stepStart) / stepSize, state);
    }
  }

  /** The last step's dense output for the first entries. */
  public DenseOutput polynomial(int count) {
    if (fitted < count) {
      stepper.fit(stepSize, stateBefore, ratesBefore, polynomial, count);
      for (int i = ode.exact(); i < count && holdsTangents; i++) {
        polynomial.set(i, stateBefore[i], 0, 0, 0, 0);
      }
      fitted = count;
    }
    return polynomial;
  }

  /** Writes the first entries of the state at a time inside the last step. */
  public void interpolate(double at, double[] into, int count) {
    if (at == time) {
      System.arraycopy(stepper.next, 0, into, 0, count);
    } else {
      DenseOutput.evaluate(
          polynomial(count).coefficients, 0, (at - stepStart) / stepSize, into, count);
    }
  }
}
