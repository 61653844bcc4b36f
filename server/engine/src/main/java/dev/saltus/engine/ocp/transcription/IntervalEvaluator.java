package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Formulation.Square;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Transcription.Entry;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;
import java.util.List;

/**
 * One pass over an interval, which fills a stage's model: the next states, the cost, the rows,
 * their slopes, and the Gauss-Newton curvature of the squares in the cost.
 */
final class IntervalEvaluator implements FlowListener {
  /** Gauss and Legendre's rule of three points, on the interval from 0 to 1. */
  private static final double[] POINTS = {0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)};

  private static final double[] WEIGHTS = {5.0 / 18, 8.0 / 18, 5.0 / 18};

  /** Over the whole grid: the least number of uses of that rule, and of samples for peaks. */
  private static final int PANELS = 16;

  private static final int SAMPLES = 128;

  /** The integral of the smoothed violations over the last interval passed. */
  double penalty;

  /** When each row of the last interval was read. */
  final double[] rowTimes;

  private final Transcription transcription;
  private final Formulation formulation;
  private final Columns columns;
  private final RuntimeParameters runtime;
  private final Flow flow;
  private final IntervalStart start;
  private final Junctions.Pass junctions;
  private final Peaks peaks;
  private final Segments[] segments;
  private final boolean located;
  private final int size;
  private final int intervals;
  private final int panels;
  private final double[] outputs;
  private final double[] tangents;
  private final double[] seeds;
  private final double[] allowance;
  private StageModel model;
  private Entry[] entries = {};
  private boolean sloped;
  private boolean curved;
  private boolean watching;
  private int nextPoint;

  IntervalEvaluator(
      Transcription transcription,
      RuntimeParameters runtime,
      Junctions timing,
      Flow flow,
      StageModel anyModel) {
    this.transcription = transcription;
    this.runtime = runtime;
    this.flow = flow;
    this.model = anyModel;
    formulation = transcription.formulation;
    columns = transcription.columns;
    size = columns.size;
    intervals = transcription.entries.length;
    panels = (PANELS - 1) / intervals + 1;
    located = transcription.integrator.locates(transcription.problem.plant());
    start = new IntervalStart(transcription, runtime, timing, flow);
    junctions = timing.passOn(flow, start);
    peaks = new Peaks(transcription.system, flow, transcription.watched, size);
    segments =
        formulation.kinks.integrated.stream()
            .map(kink -> new Segments(kink, transcription, flow))
            .toArray(Segments[]::new);
    outputs = new double[transcription.system.outputs().size()];
    tangents = new double[outputs.length * size];
    seeds = new double[size];
    allowance = new double[outputs.length];
    rowTimes =
        new double
            [Arrays.stream(transcription.entries).mapToInt(own -> own.length).max().orElse(0)];
  }

  /** A mode is handed on as it is, or as its complement once an event has ended the run. */
  void evaluate(int interval, double[] z, int mode, Order order, StageModel result) {
    pass(interval, z, mode, order, /* looksInside= */ true, /* looksInArcs= */ true, result);
  }

  private void pass(
      int interval,
      double[] z,
      int mode,
      Order order,
      boolean looksInside,
      boolean looksInArcs,
      StageModel result) {
    model = result;
    entries = transcription.entries[interval];
    sloped = order != Order.VALUES;
    curved = order == Order.CURVATURE;
    model.cost = 0;
    model.events = 0;
    if (sloped) {
      Arrays.fill(model.gradient, 0);
    }
    if (curved) {
      Arrays.fill(model.hessian, 0);
    }
    boolean stopped = mode < 0;
    start.load(interval, z, stopped ? ~mode : mode, stopped, sloped);
    junctions.begin(interval, z, order, looksInArcs, model);
    readStart(interval, stopped);
    cross(interval, looksInside);
    junctions.end();
    readEnd(interval, z);
    model.mode = stopped || flow.stop().isPresent() ? ~flow.mode() : flow.mode();
    if (curved) {
      Dense.mirrorLower(model.hessian, size);
    }
  }

  /**
   * Slopes for a Lagrangian. Windows and peaks are left out where none of their rows has weight.
   */
  void evaluateWeighted(
      int interval, double[] z, int mode, double[] multipliers, StageModel result) {
    boolean looksInside = false;
    for (Entry entry : transcription.entries[interval]) {
      looksInside |= entry.row().site().isInWindow() && multipliers[size + entry.position()] != 0;
    }
    Arrays.fill(result.rows, 0);
    Arrays.fill(result.rowJacobian, 0);
    boolean looksInArcs =
        Dense.norm(
                multipliers,
                size + transcription.entries[interval].length,
                result.rows.length - transcription.entries[interval].length)
            > 0;
    pass(interval, z, mode, Order.SLOPES, looksInside, looksInArcs, result);
    for (Segments own : segments) {
      own.followBindingPieces(entries, multipliers, result);
    }
  }

  private void readStart(int interval, boolean stopped) {
    watching = false;
    nextPoint = Integer.MAX_VALUE;
    if (located) {
      flow.advance(start.time, start.timeSeeds, FlowListener.NONE);
    }
    boolean summed = !stopped && !formulation.sum.smooth().is(0);
    if (summed || entries.length > 0) {
      read();
      store(Site.START, 0);
      store(Site.PIN, 0);
      store(Site.SEGMENT, 0);
    }
    for (Segments own : segments) {
      own.begin();
    }
    if (summed) {
      addCost(formulation.sumOutput, formulation.sum.squares());
    }
    for (Entry entry : entries) {
      // Nothing can mend a start that breaks a constraint, so it only must not get worse.
      int output = entry.row().output();
      boolean given = interval == 0 && formulation.isGivenAtStart(output);
      allowance[output] = given ? Math.max(0, outputs[output]) : 0;
      if (entry.row().site() == Site.INSIDE) {
        model.rows[entry.position()] = Double.NaN;
      }
    }
  }

  private void cross(int interval, boolean looksInside) {
    int windows = looksInside ? transcription.windows[interval] : 1;
    watching = looksInside && transcription.watched.length > 0;
    nextPoint = curved && !formulation.integral.squares().isEmpty() ? 0 : Integer.MAX_VALUE;
    for (int window = 0; window < windows; window++) {
      double share = (window + 1.0) / windows;
      for (int j = 0; j < size; j++) {
        seeds[j] = start.timeSeeds[j] + share * start.lengthSeeds[j];
      }
      if (watching) {
        peaks.begin(
            sloped,
            start.length * intervals / (SAMPLES << (2 * transcription.variant.refinement())));
      }
      boolean last = window + 1 == windows;
      junctions.advance(
          last ? start.end(interval) : start.time + share * start.length, seeds, this);
      if (watching) {
        peaks.end();
        storePeaks(window);
      }
      if (!last) {
        read();
        store(Site.BORDER, window);
      }
    }
  }

  private void readEnd(int interval, double[] z) {
    boolean last = interval + 1 == intervals;
    for (Segments own : segments) {
      own.end(entries, model, sloped);
    }
    if (formulation.readsEnds) {
      read();
      store(Site.END, 0);
      storeUnreached();
    }
    addIntegral(transcription.costRow, 1);
    addIntegral(transcription.penaltyRow, runtime.get(transcription.problem.rho.slot()));
    penalty = transcription.penaltyRow == Columns.NONE ? 0 : flow.value(transcription.penaltyRow);
    writeNext(interval, z);
    if (last) {
      // Signals take their next values here.
      flow.advance(flow.time(), seeds, FlowListener.NONE);
      read();
      addCost(formulation.terminalOutput, formulation.terminal.squares());
      store(Site.FINAL, 0);
      store(Site.FINAL_PIN, 0);
      store(Site.TOTAL, 0);
      addTotals();
    }
  }

  private void writeNext(int interval, double[] z) {
    if (sloped) {
      Arrays.fill(model.nextJacobian, 0);
    }
    for (int i = 0; i < columns.states; i++) {
      model.next[i] = 0;
      if (i < columns.plantStates) {
        addFlowRow(i, i);
      } else if (i == columns.elapsed) {
        model.next[i] = flow.time() - runtime.startTime;
        for (int j = 0; j < size && sloped; j++) {
          model.nextJacobian[i * size + j] =
              flow.stop().isPresent() ? flow.timeTangent(j) : seeds[j];
        }
      } else {
        int source =
            i == columns.heldLength
                ? columns.lengthOf(transcription.problem.grid(), interval)
                : columns.sourceOf(i);
        model.next[i] = z[source];
        if (sloped) {
          model.nextJacobian[i * size + source] = 1;
        }
        if (i >= columns.firstIntegral) {
          addFlowRow(transcription.firstIntegralRow + i - columns.firstIntegral, i);
        }
      }
    }
  }

  private void addFlowRow(int row, int state) {
    model.next[state] += flow.value(row);
    for (int j = 0; j < size && sloped; j++) {
      model.nextJacobian[state * size + j] += flow.tangent(row, j);
    }
  }

  private void addIntegral(int row, double weight) {
    if (row != Columns.NONE) {
      model.cost += weight * flow.value(row);
      for (int j = 0; j < size && sloped; j++) {
        model.gradient[j] += weight * flow.tangent(row, j);
      }
    }
  }

  private void addTotals() {
    for (Entry entry : entries) {
      if (entry.row().site() == Site.TOTAL) {
        int state = columns.firstIntegral + entry.row().integral();
        model.rows[entry.position()] += model.next[state];
        for (int j = 0; j < size && sloped; j++) {
          model.rowJacobian[entry.position() * size + j] += model.nextJacobian[state * size + j];
        }
      }
    }
  }

  private void addCost(int output, List<Square> squares) {
    model.cost += flow.requireFinite(outputs, output);
    if (sloped) {
      Dense.addScaled(1, tangents, output * size, model.gradient, size);
    }
    addCurvature(squares, 1);
  }

  private void addCurvature(List<Square> squares, double factor) {
    for (int s = 0; s < squares.size() && curved; s++) {
      double weight = 2 * factor * outputs[squares.get(s).weight()];
      if (weight > 0) {
        Dense.addOuterProduct(
            weight, tangents, squares.get(s).residual() * size, model.hessian, size);
      }
    }
  }

  @Override
  public void stepped(double from, double to) {
    if (watching) {
      peaks.stepped(from, to);
    }
    junctions.stepped(from, to);
    for (; nextPoint < panels * POINTS.length; nextPoint++) {
      int panel = nextPoint / POINTS.length;
      double at = start.time + start.length * (panel + POINTS[nextPoint % POINTS.length]) / panels;
      if (at > to) {
        break;
      }
      flow.peek(Math.max(at, from));
      read();
      addCurvature(
          formulation.integral.squares(),
          WEIGHTS[nextPoint % POINTS.length] * start.length / panels);
    }
    for (int e = 0; e < entries.length && formulation.readsEnds; e++) {
      Constraint source = entries[e].row().source();
      if (source != null && entries[e].row().site() == Site.INSIDE && Double.isNaN(model.rows[e])) {
        double at = runtime.startTime + source.time();
        if (at <= to) {
          flow.peek(Math.max(at, from));
          read();
          store(entries[e]);
        }
      }
    }
  }

  @Override
  public void fired(int event) {
    model.events++;
  }

  @Override
  public void arrived() {
    if (watching) {
      peaks.arrived();
    }
  }

  @Override
  public void settled() {
    for (Segments own : segments) {
      own.settled(entries, model, sloped);
    }
    if (watching) {
      peaks.settled();
    }
  }

  private void read() {
    if (sloped) {
      flow.outputs(outputs, tangents);
    } else {
      flow.outputs(outputs);
    }
  }

  private void store(Site site, int window) {
    for (Entry entry : entries) {
      if (entry.row().site() == site && entry.window() == window) {
        store(entry);
      }
    }
  }

  /** An instant after the run has stopped is read where it stopped. */
  private void storeUnreached() {
    for (Entry entry : entries) {
      if (entry.row().site() == Site.INSIDE && Double.isNaN(model.rows[entry.position()])) {
        store(entry);
      }
    }
  }

  private void store(Entry entry) {
    int output = entry.row().parts().get(entry.part());
    Site site = entry.row().site();
    double allowed = site == Site.BORDER && entry.part() == 0 ? allowance[entry.row().output()] : 0;
    // A switch in a branch that is not taken need not be defined.
    boolean idle = site.isPin() && !Double.isFinite(outputs[output]);
    rowTimes[entry.position()] = flow.time();
    model.rows[entry.position()] = idle ? 0 : flow.requireFinite(outputs, output) - allowed;
    for (int j = 0; j < size && sloped; j++) {
      model.rowJacobian[entry.position() * size + j] = idle ? 0 : tangents[output * size + j];
    }
  }

  private void storePeaks(int window) {
    for (Entry entry : entries) {
      if (entry.row().site() == Site.PEAK && entry.window() == window) {
        rowTimes[entry.position()] = peaks.times[entry.watch()];
        model.rows[entry.position()] =
            peaks.values[entry.watch()] - allowance[entry.row().output()];
        if (sloped) {
          System.arraycopy(
              peaks.tangents,
              entry.watch() * size,
              model.rowJacobian,
              entry.position() * size,
              size);
        }
      }
    }
  }
}
