package dev.saltus.engine.sensitivity;

import dev.saltus.engine.dae.Evaluation;

/** The equations along one smooth arc of a {@link Tape}, as an {@link Adjoint} sees them. */
public interface ArcEquations {
  /** The rates of the states and integrals, with their Jacobian. */
  Evaluation linearize(double time, double[] states);

  /** Whether some root is regularised, which makes the equations stiff. */
  boolean isRegularized();

  /** The largest value that a state or an integral took in the run. */
  double sizeOf(int row);

  double slotValue(int slot);

  /** Throws if the budget is spent. */
  void checkpoint();

  /** Counts a step against the budget. */
  void countStep();
}
