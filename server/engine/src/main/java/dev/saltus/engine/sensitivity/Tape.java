package dev.saltus.engine.sensitivity;

import dev.saltus.engine.ode.DenseOutput;
import dev.saltus.engine.ode.StepSizeControl;
import dev.saltus.engine.run.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link Adjoint} needs of a run: the dense output of each smooth arc, and the linear map
 * of each instant between two arcs.
 */
public final class Tape {
  /**
   * The columns of an instant's map: the start time, the end time, the states, the varying slots.
   */
  public static final int START = 0;

  public static final int END = 1;
  public static final int FIRST_STATE = 2;

  /** One part of the run. */
  sealed interface Entry {}

  /** A linear map, with a row for each state and integral and then one for the time. */
  static final class Jump implements Entry {
    final double[] matrix;

    Jump(double[] matrix) {
      this.matrix = matrix;
    }
  }

  /** Steps under one set of equations. */
  static final class Arc implements Entry {
    final Runnable restoreEquations;
    final int firstStep;
    int endStep;

    Arc(Runnable restoreEquations, int firstStep) {
      this.restoreEquations = restoreEquations;
      this.firstStep = firstStep;
      this.endStep = firstStep;
    }
  }

  /** One advance: its entries, and the rates at its end unless those are in an entry. */
  static final class Advance {
    final int endEntry;
    final double @Nullable [] endRates;

    Advance(int endEntry, double @Nullable [] endRates) {
      this.endEntry = endEntry;
      this.endRates = endRates;
    }
  }

  final List<Entry> entries = new ArrayList<>();
  final List<Advance> advances = new ArrayList<>();

  /** For each step: its start, its size, where it was cut, and the states' polynomials. */
  double[] steps = new double[256];

  final int stride;

  private final int states;
  private final Limits limits;
  private int stepCount;
  private double held;

  public Tape(int states, Limits limits) {
    this.states = states;
    this.limits = limits;
    this.stride = 3 + DenseOutput.TERMS * states;
  }

  public void clear() {
    entries.clear();
    advances.clear();
    stepCount = 0;
    held = 0;
  }

  /** Whether the next entry is the first of an advance. */
  public boolean opensAdvance() {
    return entries.size() == (advances.isEmpty() ? 0 : advances.get(advances.size() - 1).endEntry);
  }

  public void addJump(double[] matrix) {
    entries.add(new Jump(matrix));
    hold(matrix.length);
  }

  /**
   * Begins a smooth arc.
   *
   * @param restoreEquations makes the adjoint's {@link ArcEquations} those of this arc
   * @param size how many numbers that keeps
   */
  public void beginArc(Runnable restoreEquations, int size) {
    entries.add(new Arc(restoreEquations, stepCount));
    hold(size);
  }

  /** Adds the step just taken to the arc, up to a time. */
  public void addStep(StepSizeControl stepControl, double cut) {
    if ((stepCount + 1) * stride > steps.length) {
      hold(2.0 * (stepCount + 1) * stride - steps.length);
      steps = Arrays.copyOf(steps, 2 * (stepCount + 1) * stride);
    }
    int at = stride * stepCount++;
    steps[at] = stepControl.stepStart();
    steps[at + 1] = stepControl.stepSize();
    steps[at + 2] = cut;
    System.arraycopy(stepControl.polynomial(states).coefficients, 0, steps, at + 3, stride - 3);
    ((Arc) entries.get(entries.size() - 1)).endStep = stepCount;
  }

  public void endAdvance(double @Nullable [] endRates) {
    advances.add(new Advance(entries.size(), endRates));
  }

  /** Counts memory, and asks the limits only when it has doubled. */
  private void hold(double doubles) {
    if (Math.getExponent(held + doubles) > Math.max(12, Math.getExponent(held))) {
      limits.checkDoubles("the record of an adjoint", 2 * (held + doubles));
    }
    held += doubles;
  }
}
