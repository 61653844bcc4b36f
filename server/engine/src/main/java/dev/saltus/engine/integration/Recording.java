package dev.saltus.engine.integration;

import dev.saltus.engine.model.HybridSystem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A flow that keeps what an {@link Adjoint} needs: the dense output of each smooth arc, and the
 * linear map of each instant. That map is found by letting the forward rules act on unit vectors,
 * so events have one implementation for both directions.
 */
public final class Recording {
  static final int START = 0;
  static final int END = 1;
  static final int FIRST_STATE = 2;

  /** One part of the run. */
  sealed interface Entry {}

  /**
   * A linear map. For each row, and then for the time, it holds the derivatives by the start time,
   * the end time, the states and the varying slots.
   */
  static final class Jump implements Entry {
    final double[] matrix;

    Jump(double[] matrix) {
      this.matrix = matrix;
    }
  }

  /** Steps under one set of equations. */
  static final class Arc implements Entry {
    final double[] frame;
    final boolean regularized;
    final @Nullable Consumer<Slides> slides;
    final int firstStep;
    int endStep;

    Arc(double[] frame, boolean regularized, @Nullable Consumer<Slides> slides, int firstStep) {
      this.frame = frame;
      this.regularized = regularized;
      this.slides = slides;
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

  final Flow flow;
  final List<Entry> entries = new ArrayList<>();
  final List<Advance> advances = new ArrayList<>();

  /** For each step: its start, its size, where it was cut, and the states' polynomials. */
  double[] steps = new double[256];

  final int stride;

  private final Tangents tangents;
  private final double[] endSeeds;
  private int stepCount;
  private double held;

  public Recording(HybridSystem system, IntegratorSpec spec) {
    int states = system.plant().stateCount();
    this.flow = Flow.of(system, spec, FIRST_STATE + states + system.varying().size());
    this.tangents = flow.tangents;
    this.stride = 3 + StepPolynomial.TERMS * states;
    this.endSeeds = new double[tangents.directions];
    endSeeds[END] = 1;
    flow.recording = this;
    flow.differentiate(false);
    for (int v = 0; v < system.varying().size(); v++) {
      tangents.seed(v, FIRST_STATE + states + v, 1);
    }
  }

  /** The flow to run. Set its slots, start it and advance it; leave its seeds alone. */
  public Flow flow() {
    return flow;
  }

  /** Forgets the run, before another. */
  public void clear() {
    entries.clear();
    advances.clear();
    stepCount = 0;
    held = 0;
  }

  void beginJump() {
    tangents.active = true;
    Arrays.fill(flow.state, tangents.core, flow.state.length, 0);
    for (int i = 0; i < flow.point.states; i++) {
      flow.seedState(i, FIRST_STATE + i, 1);
    }
    Arrays.fill(tangents.time, 0);
    boolean opensAdvance =
        entries.size() == (advances.isEmpty() ? 0 : advances.get(advances.size() - 1).endEntry);
    tangents.time[START] = opensAdvance ? 1 : 0;
  }

  void endJump() {
    double[] matrix =
        Arrays.copyOfRange(flow.state, tangents.core, flow.state.length + tangents.directions);
    System.arraycopy(
        tangents.time, 0, matrix, matrix.length - tangents.directions, tangents.directions);
    entries.add(new Jump(matrix));
    tangents.active = false;
    hold(matrix.length);
  }

  /** Starts to record a whole advance of a map as one jump, and gives the seeds of its end. */
  double[] beginMap() {
    beginJump();
    return endSeeds;
  }

  void endMap() {
    endJump();
    endAdvance(null);
  }

  void beginArc() {
    Slides slides = flow.field.slides;
    flow.field.layers.takeUpperSides();
    double[] frame = flow.point.frame.clone();
    flow.field.layers.returnToSurfaces();
    entries.add(
        new Arc(
            frame,
            flow.point.regularized,
            slides.count() == 0 ? null : slides.snapshot(),
            stepCount));
    hold(flow.point.frame.length);
  }

  void addStep(Marcher marcher, double cut) {
    if ((stepCount + 1) * stride > steps.length) {
      hold(2.0 * (stepCount + 1) * stride - steps.length);
      steps = Arrays.copyOf(steps, 2 * (stepCount + 1) * stride);
    }
    int at = stride * stepCount++;
    steps[at] = marcher.stepStart();
    steps[at + 1] = marcher.stepSize();
    steps[at + 2] = cut;
    System.arraycopy(
        marcher.polynomial(flow.point.states).coefficients, 0, steps, at + 3, stride - 3);
    ((Arc) entries.get(entries.size() - 1)).endStep = stepCount;
  }

  void endAdvance(double @Nullable [] endRates) {
    advances.add(
        new Advance(
            entries.size(), endRates == null ? null : Arrays.copyOf(endRates, tangents.core)));
  }

  /** Counts memory, and asks the limits only when it has doubled. */
  private void hold(double doubles) {
    if (Math.getExponent(held + doubles) > Math.max(12, Math.getExponent(held))) {
      flow.field.system.limits().checkDoubles("the record of an adjoint", 2 * (held + doubles));
    }
    held += doubles;
  }
}
