package dev.saltus.engine.hybrid.poles;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.ode.StepSizeControl;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.sensitivity.Saltation;
import org.jspecify.annotations.Nullable;

/**
 * Notices that a step has passed the zero of a divisor, or a singular point of the algebraic
 * equations. Error control does not see to that: the errors on the two sides of a pole can cancel.
 * A pole of the motion ends the run, and a jump, as of atan(1/x), is handed on for the derivatives.
 */
public final class PoleDetector {
  /** Hears of the poles of outputs, which do not end a run. */
  public interface Warnings {
    void warned(String topic, String sentence);
  }

  private static final int NONE = PoleProbe.NONE;

  private final VectorField field;
  private final StepSizeControl stepControl;
  private final DivisorZeros zeros;
  private final BoundFunction divisors;
  private final BoundFunction outputs;
  private final double[] ratesBefore;
  private final Evaluation gradient;
  private @Nullable PoleProbe probe;

  private boolean jumped;
  private boolean blurred;
  private boolean guardJumped;
  private double clearTime;

  public PoleDetector(VectorField field, StepSizeControl stepControl, BoundFunction outputs) {
    this.field = field;
    this.stepControl = stepControl;
    this.outputs = outputs;
    this.zeros = new DivisorZeros(field, stepControl);
    this.divisors = zeros.divisors;
    this.ratesBefore = new double[field.core()];
    this.gradient = Evaluation.dense(1, field.point.width);
  }

  /** Forgets the earlier run. */
  public void reset() {
    zeros.forgetSizes();
    forgetJump();
  }

  private void forgetJump() {
    jumped = false;
    guardJumped = false;
  }

  /** A smooth stretch begins at the point. */
  public void restart() {
    forgetJump();
    if (zeros.count > 0) {
      zeros.restart();
    }
  }

  /** Whether the step that ends at the point has to be examined. */
  public boolean suspectsStep() {
    return zeros.count > 0 && zeros.noteEndOfStep();
  }

  /**
   * Looks at each zero that the last step passed, and fails at a pole. It moves the point.
   *
   * @param crossed the surface at which the step was cut, or {@link #NONE}
   * @param span the length of the run, as a scale of time
   */
  public void examine(double end, int crossed, double span, @Nullable Warnings warnings) {
    if (probe == null) {
      probe = new PoleProbe(field, Math.max(field.core(), outputs.equations.size()));
    }
    double cut = (end - stepControl.stepStart()) / stepControl.stepSize();
    for (int d = 0; d < zeros.count; d++) {
      double zero = zeros.find(d, cut);
      if (!Double.isNaN(zero)) {
        probe.aim(stepControl, zero, span, zeros.statesOf(d));
        boolean atCut = cut - zero < 10 * probe.nearest() + Math.ulp(end) / stepControl.stepSize();
        examine(probe, d, atCut ? crossed : NONE, warnings);
      }
    }
  }

  private void examine(PoleProbe probe, int d, int crossed, @Nullable Warnings warnings) {
    if (outputs.equations.size() > 0 && warnings != null) {
      probe.sample(outputs);
      int output = probe.firstUnbounded(outputs.equations.size());
      if (output != NONE) {
        warnings.warned("pole " + output, describePole(probe, d, outputs.equations.label(output)));
      }
    }
    probe.sample(field.laws);
    int law = probe.firstUnbounded(field.core());
    if (law != NONE) {
      throw new NumericalFailure(
          Reason.DOMAIN_ERROR, describePole(probe, d, field.laws.equations.label(law)));
    }
    if (d == divisors.equations.size() || jumped) {
      return;
    }
    guardJumped = crossed != NONE && !passesThroughZero(probe, crossed);
    int decade = probe.firstDecadeOfJump(field.core());
    if (guardJumped || (crossed == NONE && decade != NONE)) {
      noteJump(probe, d, Math.max(0, decade));
    }
  }

  /**
   * Whether a surface's distance is continuous at the zero, so that its crossing is a plain one.
   */
  private boolean passesThroughZero(PoleProbe probe, int surface) {
    probe.moveTo(-probe.nearest());
    double near = field.surfaces.distances.evaluate(false).data[surface];
    probe.moveTo(-100 * probe.nearest());
    return !(Math.abs(field.surfaces.distances.evaluate(false).data[surface]) < 2 * Math.abs(near));
  }

  private void noteJump(PoleProbe probe, int d, int decade) {
    jumped = true;
    blurred = false;
    for (int row = 0; row < ratesBefore.length; row++) {
      double gap = Math.abs(probe.values(1, decade)[row] - probe.values(-1, decade)[row]);
      double value = row < field.point.states ? probe.origin[1 + row] : 0;
      blurred |= gap * stepControl.stepSize() > field.scale.allowed(row, value);
    }
    blurred &= !guardJumped && stepControl.stepSize() > 1e3 * Math.ulp(probe.origin[0]);
    clearTime = probe.origin[0] + probe.nearest() * stepControl.stepSize();
    System.arraycopy(probe.values(-1, decade), 0, ratesBefore, 0, ratesBefore.length);
    // A divisor that only touches zero has no gradient there.
    probe.moveTo(-probe.distance(decade));
    divisors.evaluate(true).copyRow(d, gradient.data, 1);
    double before = field.surfaces.velocity(gradient, 0, ratesBefore);
    if (before * field.surfaces.velocity(gradient, 0, probe.values(1, decade)) < 0) {
      throw new NumericalFailure(
          Reason.UNRESOLVED_SWITCH,
          "At t = "
              + Words.number(probe.origin[0])
              + " the rates jump where "
              + divisors.equations.label(d)
              + " is zero, and both sides push toward there. The state can slide only on a jump that is written with sign() or if().");
    }
  }

  private String describePole(PoleProbe probe, int d, String what) {
    return "At t = "
        + Words.number(probe.origin[0])
        + " "
        + what
        + " passes a pole, where "
        + (d < divisors.equations.size()
            ? divisors.equations.label(d) + " is zero."
            : "the algebraic equations are singular.");
  }

  /** Whether the last step ended at a jump that no switch accounts for. */
  public boolean foundJump() {
    return jumped;
  }

  /** Whether the step was too long for that jump, whose error is often underestimated. */
  public boolean isBlurred() {
    return jumped && blurred;
  }

  /** Whether that jump changed the side of the surface at which the step was cut. */
  public boolean guardJumped() {
    return guardJumped;
  }

  /** A time so far past the jump that rounding cannot hide it. */
  public double clearTime() {
    return clearTime;
  }

  /** Makes the derivatives of a state just past the jump follow its instant. */
  public void meet(double[] state) {
    double velocity = field.surfaces.velocity(gradient, 0, ratesBefore);
    if (velocity != 0) {
      Saltation.meet(field.tangents, state, gradient, 0, ratesBefore, velocity);
    }
    forgetJump();
  }
}
