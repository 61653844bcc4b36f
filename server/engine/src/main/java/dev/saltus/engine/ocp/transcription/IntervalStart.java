package dev.saltus.engine.ocp.transcription;

import static dev.saltus.engine.ocp.transcription.Columns.NONE;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import java.util.Arrays;
import java.util.List;

/**
 * Puts a flow at the start of an interval, with one direction for each of the stage's variables.
 */
public final class IntervalStart {
  /** Below this, a linear input's slope would drown in rounding error. */
  private static final double LEAST_RAMP = 1e-9;

  double time;
  double length;

  /** How the start and the length move in each direction. */
  final double[] timeSeeds;

  final double[] lengthSeeds;

  private final ControlProblem problem;
  private final Transcription transcription;
  private final Columns columns;
  private final RuntimeParameters runtime;
  private final Flow flow;
  private final Junctions junctions;

  IntervalStart(
      Transcription transcription, RuntimeParameters runtime, Junctions junctions, Flow flow) {
    this.junctions = junctions;
    this.transcription = transcription;
    this.problem = transcription.problem;
    this.columns = transcription.columns;
    this.runtime = runtime;
    this.flow = flow;
    timeSeeds = new double[columns.size];
    lengthSeeds = new double[columns.size];
  }

  /**
   * Loads an interval.
   *
   * @param stopped whether an event has ended the run, so that the interval takes no time
   */
  void load(int interval, double[] z, int mode, boolean stopped, boolean withSeeds) {
    flow.differentiate(withSeeds);
    locate(interval, z, stopped);
    flow.set(problem.length.slot(), length);
    for (int i = 0; i < problem.unknowns().size(); i++) {
      flow.set(problem.unknownSlot(i), z[columns.firstUnknown + i]);
    }
    List<Rows.Slack> slacks = transcription.formulation.slacks;
    for (int i = 0; i < slacks.size(); i++) {
      flow.set(slacks.get(i).variable().slot(), z[columns.firstSlack + i]);
    }
    // A step of an input can fire an event, so the flow starts under the values before it.
    setControls(interval, z, true);
    runtime.applySchedules(flow, Math.max(0, interval - 1));
    if (interval == 0) {
      flow.start(time, junctions.states(interval, z), 0, mode);
    } else {
      flow.resume(time, junctions.states(interval, z), 0, mode);
    }
    setControls(interval, z, false);
    runtime.applySchedules(flow, interval);
    if (withSeeds) {
      seed(interval, z);
    }
  }

  private void locate(int interval, double[] z, boolean stopped) {
    Grid grid = problem.grid();
    double elapsed = grid.node(interval);
    length = grid.length(interval);
    if (columns.spans > 0) {
      elapsed = warp(interval, z);
    } else if (columns.total != NONE) {
      length = Math.max(0, z[columns.total]) / grid.intervals();
      elapsed = interval * length;
      lengthSeeds[columns.total] = 1.0 / grid.intervals();
      timeSeeds[columns.total] = columns.elapsed == NONE ? (double) interval / grid.intervals() : 0;
    } else if (columns.length != NONE) {
      int column = columns.lengthOf(grid, interval);
      length = Math.max(0, z[column]);
      Arrays.fill(lengthSeeds, 0);
      lengthSeeds[column] = 1;
    }
    if (columns.elapsed != NONE) {
      elapsed = z[columns.elapsed];
      timeSeeds[columns.elapsed] = 1;
    }
    if (stopped) {
      length = 0;
      Arrays.fill(lengthSeeds, 0);
    }
    time = runtime.startTime + elapsed;
  }

  /** Sets the length and the seeds on a warped grid, and gives the time elapsed. */
  private double warp(int interval, double[] z) {
    double whole = columns.total == NONE ? problem.grid().end() : Math.max(0, z[columns.total]);
    double from = junctions.position(interval, z, timeSeeds);
    double share = junctions.position(interval + 1, z, lengthSeeds) - from;
    for (int j = columns.firstSpan; j < columns.firstSpan + columns.spans; j++) {
      lengthSeeds[j] = whole * (lengthSeeds[j] - timeSeeds[j]);
      timeSeeds[j] *= whole;
    }
    if (columns.total != NONE) {
      timeSeeds[columns.total] = from;
      lengthSeeds[columns.total] = share;
    }
    length = whole * share;
    return whole * from;
  }

  /** The end of the interval; on a fixed grid, exactly the next one's start. */
  double end(int interval) {
    boolean fixed = columns.total == NONE && columns.elapsed == NONE && columns.spans == 0;
    return fixed ? runtime.startTime + problem.grid().node(interval + 1) : time + length;
  }

  private void setControls(int interval, double[] z, boolean asBefore) {
    for (int i = 0; i < columns.previous.length; i++) {
      Control control = problem.controls().get(i);
      double from = z[previousColumn(i, interval)];
      double to = asBefore && !control.isLinear() ? from : z[columns.firstControl + i];
      control.apply(flow, from, to, time, rampLength());
    }
  }

  /** Without a value before the start, the first value counts as its own predecessor. */
  private int previousColumn(int control, int interval) {
    boolean unknown =
        interval == 0
            && Double.isNaN(runtime.previous[control])
            && !problem.controls().get(control).isLinear();
    return unknown || columns.previous[control] == NONE
        ? columns.firstControl + control
        : columns.previous[control];
  }

  private double rampLength() {
    return Math.max(length, LEAST_RAMP * problem.grid().end());
  }

  private void seed(int interval, double[] z) {
    flow.clearSeeds();
    for (int i = 0; i < columns.plantStates; i++) {
      flow.seedState(i, i, 1);
    }
    for (int i = 0; i < problem.unknowns().size(); i++) {
      flow.seed(problem.unknownSlot(i), columns.firstUnknown + i, 1);
    }
    List<Rows.Slack> slacks = transcription.formulation.slacks;
    for (int i = 0; i < slacks.size(); i++) {
      flow.seed(slacks.get(i).variable().slot(), columns.firstSlack + i, 1);
    }
    for (int j = columns.firstUnknown; j < columns.size; j++) {
      flow.seedTime(j, timeSeeds[j]);
      if (lengthSeeds[j] != 0) {
        flow.seed(problem.length.slot(), j, lengthSeeds[j]);
      }
    }
    for (int i = 0; i < columns.previous.length; i++) {
      Control control = problem.controls().get(i);
      if (control.remembers) {
        flow.seed(control.previousSlot, previousColumn(i, interval), 1);
      }
      if (control.isLinear()) {
        seedRamp(control, columns.previous[i], columns.firstControl + i, z);
      } else {
        flow.seed(control.channel.valueSlot(), columns.firstControl + i, 1);
      }
    }
  }

  private void seedRamp(Control control, int from, int to, double[] z) {
    double span = rampLength();
    double slope = (z[to] - z[from]) / span;
    for (int j = columns.firstUnknown; j < columns.size; j++) {
      double rise = j == to ? 1 : j == from ? -1 : -slope * lengthSeeds[j];
      flow.seed(control.channel.slopeSlot(), j, rise / span);
      flow.seed(control.channel.anchorSlot(), j, timeSeeds[j]);
    }
  }
}
