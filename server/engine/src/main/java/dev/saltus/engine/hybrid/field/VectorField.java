package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.linalg.SparseMatrix;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.ode.Ode;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.Arrays;

/** The smooth equations that hold between two events, with their variational equations. */
public final class VectorField implements Ode {
  public final HybridSystem system;
  public final EvaluationPoint point;
  public final Tangents tangents;
  public final ErrorScale scale;
  public final SwitchingSurfaces surfaces;
  public final SlidingSurfaces slides;
  public final FilippovSliding sliding;
  public final BoundaryLayers layers;
  public final BoundFunction laws;
  public final RootRegularization roots;
  public final RateNoise noise;

  /** Whether an adjoint will go back over the dense output. */
  public boolean isRecorded;

  private final StateJacobian jacobian;
  private final double[] failedFrame;
  private final double[] home;
  private int overshootsSeen;

  public VectorField(HybridSystem system, IntegratorSpec spec, int directions) {
    this.system = system;
    this.point = new EvaluationPoint(system);
    this.tangents =
        new Tangents(
            point.states, system.laws().size(), system.varying().size(), algebraics(), directions);
    this.jacobian = new StateJacobian(point, core(), algebraics());
    this.scale = new ErrorScale(system, spec, point, tangents);
    this.surfaces = new SwitchingSurfaces(system, point, scale);
    this.laws = new BoundFunction(system.laws(), point);
    this.slides = new SlidingSurfaces(surfaces);
    this.sliding = new FilippovSliding(system, point, surfaces, laws, scale, slides);
    this.roots = new RootRegularization(this);
    this.layers = new BoundaryLayers(surfaces);
    this.noise = new RateNoise(this);
    this.home = new double[1 + point.states];
    this.failedFrame = point.frame.clone();
  }

  /** A function at the point: on the frozen sides, or their mix while sliding. */
  public Evaluation evaluate(BoundFunction function, boolean withJacobian) {
    Evaluation result = evaluateHere(function, withJacobian);
    return result.isFinite() ? result : evaluateAtZero(function, withJacobian, result);
  }

  /**
   * As {@link #evaluate} with a Jacobian, in which many algebraic variables stay, so that it is
   * sparse. {@link Tangents#push} can read it.
   */
  public Evaluation linearizeSparsely(BoundFunction function) {
    function.keepsAlgebraics = algebraics() > 0 && slides.count() == 0;
    try {
      return evaluate(function, true);
    } finally {
      function.keepsAlgebraics = false;
    }
  }

  private Evaluation evaluateHere(BoundFunction function, boolean withJacobian) {
    layers.takeUpperSides();
    Evaluation result =
        slides.count() == 0
            ? surfaces.evaluate(function, withJacobian)
            : sliding.evaluate(function, withJacobian);
    layers.returnToSurfaces();
    return result;
  }

  /**
   * Tries again with zero for the states that are negative by far less than the tolerance. When an
   * empty tank fills from another, some stage dips below zero however short the step is.
   */
  private Evaluation evaluateAtZero(
      BoundFunction function, boolean withJacobian, Evaluation failed) {
    point.save(home);
    if (!scale.raiseToZero(1e-3)) {
      return failed;
    }
    Evaluation result = evaluateHere(function, withJacobian);
    point.restore(home);
    return result;
  }

  /** The laws at the point, which must be finite. */
  public Evaluation require(boolean withJacobian) {
    Evaluation result = evaluate(laws, withJacobian);
    if (!result.isFinite()) {
      noteFailure();
      throw whyNotFinite();
    }
    return result;
  }

  @Override
  public int core() {
    return tangents.core;
  }

  @Override
  public int size() {
    return tangents.size();
  }

  @Override
  public boolean rates(double time, double[] state, double[] rates) {
    point.moveTo(time, state);
    Evaluation result = tangents.active ? linearizeSparsely(laws) : evaluate(laws, false);
    if (!result.isFinite()) {
      noteFailure();
      return false;
    }
    System.arraycopy(result.data, 0, rates, 0, result.rows);
    if (tangents.active) {
      tangents.push(result, state, false, rates, result.rows);
    }
    return true;
  }

  @Override
  public int algebraics() {
    return point.algebraics != null && point.algebraics.isLarge()
        ? system.plant().algebraicCount()
        : 0;
  }

  @Override
  public double jacobian(double time, double[] state, SparseMatrix matrix) {
    point.moveTo(time, state);
    return jacobian.write(linearizeSparsely(laws), matrix);
  }

  @Override
  public void weigh(double[] from, double[] to, double[] weights) {
    scale.weigh(from, to, weights);
  }

  @Override
  public boolean passedEdge() {
    boolean passed = surfaces.overshoots != overshootsSeen;
    overshootsSeen = surfaces.overshoots;
    return passed;
  }

  /** A tank that drains as -sqrt(h) empties in a finite time, and must then stay empty. */
  @Override
  public boolean restOnEdge(double time, double[] state, double[] rates) {
    for (int i = 0; i < point.states; i++) {
      point.moveTo(time, state);
      double beyond = state[i] + Math.signum(rates[i]) * scale.allowed(i, state[i]);
      if (rates[i] != 0 && Double.isNaN(rateWith(i, beyond))) {
        double edge = edgeBetween(i, state[i], beyond);
        double rate = rateWith(i, edge);
        if (edge != state[i] && rate * rates[i] <= 0) {
          state[i] = edge;
          // All nearby runs come to rest here too.
          Arrays.fill(state, tangents.index(i, 0), tangents.index(i + 1, 0), 0);
          regularizeRoots(time, state);
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public boolean regularizeRoots(double time, double[] state) {
    point.moveTo(time, state);
    return roots.begin();
  }

  @Override
  public boolean regularizeCrossings(double time, double[] state) {
    int before = roots.changes;
    point.moveTo(time, state);
    roots.beginForCrossing();
    return roots.changes != before;
  }

  @Override
  public boolean passedRoot(double start, double[] from, double end, double[] to) {
    return isRecorded
        ? roots.isApproached(start, from, end, to)
        : point.regularized && tangents.active && roots.isPassed(start, from, end, to);
  }

  @Override
  public boolean isRegularized() {
    return point.regularized;
  }

  @Override
  public void allowForNoise(double time, double[] state, double stepSize) {
    point.moveTo(time, state);
    noise.allowFor(stepSize);
  }

  private double edgeBetween(int row, double inside, double outside) {
    double good = inside;
    double bad = outside;
    for (int i = 0; i < 80; i++) {
      double middle = good * bad < 0 ? 0 : (good + bad) / 2;
      if (Double.isNaN(rateWith(row, middle))) {
        bad = middle;
      } else {
        good = middle;
      }
    }
    return good;
  }

  private double rateWith(int row, double value) {
    point.setCoordinate(1 + row, value);
    Evaluation result = evaluateHere(laws, false);
    return result.isFinite() ? result.data[row] : Double.NaN;
  }

  private void noteFailure() {
    System.arraycopy(point.frame, 0, failedFrame, 0, failedFrame.length);
  }

  @Override
  public NumericalFailure whyNotFinite() {
    System.arraycopy(failedFrame, 0, point.frame, 0, failedFrame.length);
    point.set(Plant.TIME_SLOT, point.time());
    point.requireConsistent();
    Evaluation result = surfaces.evaluate(laws, false);
    int entry = Evaluation.firstNotFinite(result.data, result.rows);
    if (entry < 0 && slides.count() > 0) {
      return new NumericalFailure(
          Reason.UNRESOLVED_SWITCH,
          "At t = "
              + Words.number(point.time())
              + " no mix of the two sides keeps the state on "
              + surfaces.specs.get(slides.member(0)).describe(0)
              + ".");
    }
    return new NumericalFailure(
        Reason.DOMAIN_ERROR, system.laws().explain(Math.max(0, entry), point.frame) + ".");
  }

  @Override
  public NumericalFailure stalled(double time, double[] state, int entry) {
    String name = entry < point.states ? system.plant().stateNames().get(entry) : "an integral";
    return new NumericalFailure(
        Reason.STEP_TOO_SMALL,
        "The integrator cannot get past t = "
            + Words.number(time)
            + ", where "
            + name
            + " = "
            + Words.number(state[entry])
            + " changes too fast: it may grow without limit, or its derivative may be singular there.");
  }
}
