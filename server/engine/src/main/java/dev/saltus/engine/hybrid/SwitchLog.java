package dev.saltus.engine.hybrid;

import dev.saltus.engine.hybrid.Occurrence.Kind;
import dev.saltus.engine.hybrid.field.SwitchingSurfaces;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Reports what one instant changed on each surface, net of the steps that it took to get there. */
final class SwitchLog {
  /** A state that leaves a surface within this share of a step was never at rest on it. */
  private static final double BRIEF = 1e-4;

  private final VectorField field;
  private final SwitchingSurfaces surfaces;
  private final double[] sideBefore;
  private final boolean[] listedBefore;
  private final boolean[] ledBefore;
  private final boolean[] grazed;
  private final double[] changedAt;
  private final List<List<Double>> shifts;
  private boolean starting;

  SwitchLog(VectorField field) {
    this.field = field;
    this.surfaces = field.surfaces;
    this.sideBefore = new double[surfaces.count];
    this.listedBefore = new boolean[surfaces.count];
    this.ledBefore = new boolean[surfaces.count];
    this.grazed = new boolean[surfaces.count];
    this.changedAt = new double[surfaces.count];
    this.shifts = new ArrayList<>(Collections.nCopies(surfaces.count, List.of()));
  }

  void begin(boolean atStart) {
    starting = atStart;
    for (int k = 0; k < surfaces.count; k++) {
      sideBefore[k] = position(k);
      ledBefore[k] = leadsListedSlide(k);
      shifts.set(k, List.of());
    }
    System.arraycopy(surfaces.listed, 0, listedBefore, 0, surfaces.count);
    Arrays.fill(grazed, false);
  }

  void noteShift(int k, boolean grazing, List<Double> shift) {
    grazed[k] |= grazing;
    shifts.set(k, shift);
  }

  /** A side that changes with a step of an input is not listed; one that a reset changes is. */
  void end(
      boolean[] touching, int margin, boolean eventFired, double stepSize, FlowListener listener) {
    warnWhereSeamsMeet(touching, listener);
    double time = field.point.time();
    for (int k = 0; k < surfaces.count; k++) {
      double now = position(k);
      if (starting) {
        changedAt[k] = time;
        if (leadsListedSlide(k)) {
          report(k, Kind.SLIDING_STARTED, 0, listener);
        }
      } else if (Double.compare(now, sideBefore[k]) != 0) {
        boolean rested = sideBefore[k] != 0 || time - changedAt[k] > BRIEF * stepSize;
        changedAt[k] = time;
        if (now == SlidingRule.SLIDE) {
          if (leadsListedSlide(k)) {
            report(k, Kind.SLIDING_STARTED, 0, listener);
          }
        } else if (sideBefore[k] == SlidingRule.SLIDE) {
          if (ledBefore[k]) {
            report(k, Kind.SLIDING_ENDED, now, listener);
          }
        } else if (listedBefore[k]
            && surfaces.listed[k]
            && rested
            && !Double.isNaN(now)
            && (touching[k] || k == margin || eventFired)) {
          report(k, Kind.SWITCH, now, listener);
        }
      }
    }
  }

  /** The seams of a function meet only where it is singular, as atan2 is at its origin. */
  private void warnWhereSeamsMeet(boolean[] touching, FlowListener listener) {
    for (int k = 0; k < surfaces.count && field.tangents.active && !starting; k++) {
      String call = surfaces.specs.get(k).seamOf();
      for (int j = 0; j < k && touching[k] && surfaces.watched[k] && !call.isEmpty(); j++) {
        if (touching[j] && surfaces.specs.get(j).seamOf().equals(call)) {
          listener.warned(
              "origin " + call,
              "At t = "
                  + Words.number(field.point.time())
                  + " both arguments of "
                  + call
                  + " are zero, so derivatives from there on are unreliable.");
        }
      }
    }
  }

  private boolean leadsListedSlide(int k) {
    return (field.slides.leads(k) || field.layers.includes(k)) && surfaces.listed[k];
  }

  private double position(int k) {
    return field.slides.includes(k) || field.layers.includes(k)
        ? SlidingRule.SLIDE
        : surfaces.side(k);
  }

  private void report(int k, Kind kind, double side, FlowListener listener) {
    List<Double> shift = shifts.get(k).isEmpty() ? field.tangents.timeAsList() : shifts.get(k);
    listener.occurred(
        new Occurrence(
            field.point.time(), kind, surfaces.describe(k, side), "", "", grazed[k], shift));
  }
}
