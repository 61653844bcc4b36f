package dev.saltus.engine.sensitivity;

import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.expression.Sparsity;
import dev.saltus.engine.linalg.SparseMatrix;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.DenseOutput;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.ode.Ode;
import dev.saltus.engine.ode.StepSizeControl;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.Arrays;

/**
 * The gradient of one number, by a costate carried back over a {@link Tape} (Hirmajer and Fikar,
 * section 3). Its cost does not depend on how many things it is taken by.
 *
 * <p>After {@link #reset}, add the number's derivatives at the end, then {@link #rewind} one
 * advance at a time. After each, collect what concerns that advance and add the derivatives at its
 * start. The costate has its own error control, since steps that suit the state may not suit it.
 */
public final class Adjoint {
  private final Tape tape;
  private final ArcEquations equations;
  private final StepSizeControl stepControl;
  private final int states;
  private final int rows;
  private final int directions;
  private final double tolerance;

  /** The costate, and then the gradient by the varying slots. */
  private final double[] adjoint;

  private final int[] varying;
  private final double[] integralWeights;
  private final double[] peak;
  private final double[] product;
  private final double[] interpolated;
  private int advance;
  private int step;
  private int firstStep;
  private int endStep;
  private double timeWeight;
  private double byStart;
  private double byEnd;

  public Adjoint(Tape tape, ArcEquations equations, HybridSystem system, IntegratorSpec spec) {
    this.tape = tape;
    this.equations = equations;
    this.states = system.plant().stateCount();
    this.rows = system.laws().size();
    this.varying = system.varying().stream().mapToInt(Integer::intValue).toArray();
    this.adjoint = new double[states + varying.length];
    this.directions = Tape.FIRST_STATE + adjoint.length;
    this.tolerance = Math.min(spec.derivativeTolerance(), 10 * spec.relativeTolerance());
    this.peak = new double[adjoint.length];
    this.integralWeights = new double[rows - states];
    this.product = new double[directions];
    this.interpolated = new double[states];
    this.stepControl =
        new StepSizeControl(new Backward(), adjoint, spec, system.limits(), equations::checkpoint);
  }

  /** Stands at the end of the run, with every derivative zero. */
  public void reset() {
    advance = tape.advances.size();
    timeWeight = 0;
    Arrays.fill(adjoint, 0);
    Arrays.fill(peak, 0);
    Arrays.fill(integralWeights, 0);
    stepControl.reset();
  }

  /** Adds the number's derivative by a row, a state or an integral, at the present node. */
  public void add(int row, double derivative) {
    if (row < states) {
      adjoint[row] += derivative;
    } else {
      integralWeights[row - states] += derivative;
    }
  }

  /** Adds the number's derivative by the time at the present node, which an event may have set. */
  public void addTime(double derivative) {
    timeWeight += derivative;
  }

  /** The derivative by a state at the present node. */
  public double costate(int state) {
    return adjoint[state];
  }

  /** The derivative by a varying slot, given by its place in the list, since it was last taken. */
  public double take(int varying) {
    double derivative = adjoint[states + varying];
    adjoint[states + varying] = 0;
    return derivative;
  }

  /** The derivative by the start time of the advance just rewound, with its first state held. */
  public double byStart() {
    return byStart;
  }

  /** The derivative by the end time of the advance just rewound. */
  public double byEnd() {
    return byEnd;
  }

  /** Goes back over one advance. */
  public void rewind() {
    Tape.Advance current = tape.advances.get(--advance);
    byStart = 0;
    byEnd = 0;
    if (current.endRates != null) {
      byEnd = timeWeight;
      timeWeight = 0;
      for (int row = 0; row < rows; row++) {
        byEnd += weightOf(row, adjoint) * current.endRates[row];
      }
    }
    int firstEntry = advance == 0 ? 0 : tape.advances.get(advance - 1).endEntry;
    for (int e = current.endEntry - 1; e >= firstEntry; e--) {
      if (tape.entries.get(e) instanceof Tape.Arc arc) {
        rewind(arc);
      } else {
        rewind((Tape.Jump) tape.entries.get(e));
      }
    }
  }

  private void rewind(Tape.Jump jump) {
    Arrays.fill(product, 0);
    for (int row = 0; row <= rows; row++) {
      double weight = row < rows ? weightOf(row, adjoint) : timeWeight;
      for (int j = 0; j < directions && weight != 0; j++) {
        product[j] += weight * jump.matrix[row * directions + j];
      }
    }
    timeWeight = 0;
    byStart += product[Tape.START];
    byEnd += product[Tape.END];
    for (int i = 0; i < adjoint.length; i++) {
      adjoint[i] = product[Tape.FIRST_STATE + i] + (i < states ? 0 : adjoint[i]);
    }
  }

  /** The step-size control runs forward in minus the time. */
  private void rewind(Tape.Arc arc) {
    arc.restoreEquations.run();
    firstStep = arc.firstStep;
    endStep = arc.endStep;
    step = endStep - 1;
    double end = -tape.steps[firstStep * tape.stride];
    stepControl.restart(-tape.steps[step * tape.stride + 2]);
    while (stepControl.time() < end) {
      equations.countStep();
      for (int i = 0; i < peak.length; i++) {
        peak[i] = Math.max(peak[i], Math.abs(adjoint[i]));
      }
      // Where the state needed short steps something happens that a long one could pass over.
      seek(-stepControl.time());
      stepControl.step(end, 4 * tape.steps[step * tape.stride + 1]);
    }
  }

  private void seek(double time) {
    double[] steps = tape.steps;
    while (step > firstStep && time <= steps[step * tape.stride]) {
      step--;
    }
    while (step + 1 < endStep && time > steps[step * tape.stride + 2]) {
      step++;
    }
  }

  private double weightOf(int row, double[] costate) {
    return row < states ? costate[row] : integralWeights[row - states];
  }

  /** The adjoint equations along the present arc. */
  private final class Backward implements Ode {
    private final double[] rowSums = new double[adjoint.length];

    private Evaluation linearizeAt(double time) {
      seek(time);
      int at = step * tape.stride;
      double fraction = (time - tape.steps[at]) / tape.steps[at + 1];
      DenseOutput.evaluate(tape.steps, at + 3, fraction, interpolated, states);
      return equations.linearize(time, interpolated);
    }

    @Override
    public int core() {
      return adjoint.length;
    }

    @Override
    public int size() {
      return adjoint.length;
    }

    @Override
    public boolean rates(double minusTime, double[] costate, double[] rates) {
      Evaluation laws = linearizeAt(-minusTime);
      Sparsity pattern = laws.pattern;
      Arrays.fill(rates, 0);
      for (int row = 0; row < rows; row++) {
        double weight = weightOf(row, costate);
        for (int e = pattern.start(row), end = pattern.start(row + 1); e < end; e++) {
          if (pattern.column(e) > 0) {
            rates[pattern.column(e) - 1] += weight * laws.entry(e);
          }
        }
      }
      return Evaluation.firstNotFinite(rates, rates.length) < 0;
    }

    @Override
    public double jacobian(double minusTime, double[] costate, SparseMatrix matrix) {
      Evaluation laws = linearizeAt(-minusTime);
      Sparsity pattern = laws.pattern;
      Arrays.fill(rowSums, 0);
      for (int row = 0; row < states; row++) {
        for (int e = pattern.start(row); e < pattern.start(row + 1); e++) {
          if (pattern.column(e) > 0 && laws.isStructural(e)) {
            matrix.set(pattern.column(e) - 1, row, laws.entry(e));
            rowSums[pattern.column(e) - 1] += Math.abs(laws.entry(e));
          }
        }
      }
      double largest = 0;
      for (double sum : rowSums) {
        largest = Math.max(largest, sum);
      }
      return largest;
    }

    /** An entry times its variable's size is a change in the number, which gives a common scale. */
    @Override
    public void weigh(double[] from, double[] to, double[] weights) {
      double effect = 0;
      for (int row = 0; row < rows; row++) {
        double weight =
            row < states
                ? Math.max(peak[row], Math.abs(to[row]))
                : 1e-3 * Math.abs(weightOf(row, to));
        effect = Math.max(effect, weight * equations.sizeOf(row));
      }
      for (int i = 0; i < adjoint.length; i++) {
        double size =
            i < states
                ? equations.sizeOf(i)
                : Math.max(1, Math.abs(equations.slotValue(varying[i - states])));
        weights[i] =
            1
                / (tolerance * (1e-2 * effect / size + Math.abs(from[i]) + Math.abs(to[i]))
                    + Double.MIN_NORMAL);
      }
    }

    @Override
    public boolean isRegularized() {
      return equations.isRegularized();
    }

    @Override
    public int exact() {
      return 0;
    }

    @Override
    public NumericalFailure whyNotFinite() {
      return stalled(-equations.slotValue(Plant.TIME_SLOT), adjoint, 0);
    }

    @Override
    public NumericalFailure stalled(double minusTime, double[] costate, int entry) {
      return new NumericalFailure(
          Reason.STEP_TOO_SMALL,
          "The adjoint grows without limit at t = "
              + Words.number(-minusTime)
              + ", so the gradient is not finite.");
    }
  }
}
