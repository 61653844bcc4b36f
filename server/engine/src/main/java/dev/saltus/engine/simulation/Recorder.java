package dev.saltus.engine.simulation;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Watches a flow and keeps, in bounded memory, what a result says about its run. The system's
 * outputs must begin with {@link #outputsOf} its plant.
 */
public final class Recorder implements FlowListener {
  public static final int DEFAULT_POINTS = 2000;

  /** Keeps a wide trajectory within one message. */
  private static final int MOST_NUMBERS = 4_000_000;

  private static final int SAMPLES_BETWEEN_CHECKPOINTS = 64;

  /** The times to report. */
  interface Times {
    /** The time of a sample, or infinity past the last. */
    double at(long index);
  }

  /** Hears every point and event, before any thinning. */
  interface Tap {
    /** The flow stands at the point, which holds the time and then the plant's outputs. */
    void point(double[] point);

    void occurred(Occurrence occurrence);
  }

  private final Plant plant;
  private final Flow flow;
  private final Decimator decimator;
  private final double[] outputs;
  private final double[] point;
  private final double[] previous;
  private final EventLog log = new EventLog();
  private final List<Run.Epoch> epochs = new ArrayList<>();

  private final @Nullable Times samples;
  private final @Nullable Tap tap;
  private long nextSample;
  private boolean begun;
  private boolean eventful;
  private String mode;
  private double modeSince;

  /** Records every step. Make it once the flow has started. */
  public Recorder(HybridSystem system, Flow flow, int maxPoints) {
    this(system, flow, maxPoints, null, null);
  }

  Recorder(
      HybridSystem system, Flow flow, int maxPoints, @Nullable Times samples, @Nullable Tap tap) {
    this.plant = system.plant();
    this.flow = flow;
    this.samples = samples;
    this.tap = tap;
    this.point = new double[1 + plant.outputs().size()];
    int capacity = Math.min(maxPoints, Math.max(2, MOST_NUMBERS / point.length));
    // The points, the series made of them, and the message made of those.
    system.limits().checkDoubles("the trajectory", 4.0 * capacity * (point.length + 6));
    this.previous = new double[point.length];
    this.outputs = new double[system.outputs().size()];
    this.decimator = new Decimator(capacity, point.length);
    this.mode = plant.modeName(flow.mode());
    this.modeSince = flow.time();
    previous[0] = Double.NaN;
  }

  /** The algebraic variables and definitions, which a flow has to compute as outputs. */
  public static List<Node> outputsOf(Plant plant) {
    return plant.outputs().stream().skip(plant.stateCount()).map(Plant.Output::node).toList();
  }

  @Override
  public void stepped(double start, double end) {
    if (samples != null) {
      // A sample at the very end waits for what happens there.
      for (double at = samples.at(nextSample);
          at < end - 4 * Math.ulp(end);
          at = samples.at(++nextSample)) {
        if (nextSample % SAMPLES_BETWEEN_CHECKPOINTS == SAMPLES_BETWEEN_CHECKPOINTS - 1) {
          flow.checkpoint();
        }
        if (tap == null) {
          flow.peekValues(Math.max(at, start));
        } else {
          flow.peek(Math.max(at, start));
        }
        flow.sampleOutputs();
        record(at);
      }
    } else if (plant.isDiscrete()) {
      flow.peek(start);
      record(start);
    } else {
      record(end);
    }
  }

  @Override
  public void passing() {
    double time = flow.time();
    while (samples != null && samples.at(nextSample) <= time + 4 * Math.ulp(time)) {
      flow.peekInstant();
      flow.sampleOutputs();
      record(samples.at(nextSample++));
    }
  }

  @Override
  public void settled() {
    if (samples == null && !plant.isDiscrete()) {
      if (eventful) {
        decimator.markCorner();
      }
      if (record(flow.time()) && begun) {
        decimator.markCorner();
      }
    }
    begun = true;
    eventful = false;
  }

  /** Records the flow's point unless it is the last one again, and says whether it did. */
  private boolean record(double time) {
    point[0] = time;
    int states = plant.stateCount();
    for (int i = 0; i < states; i++) {
      point[1 + i] = flow.value(i);
    }
    if (point.length > 1 + states) {
      flow.outputs(outputs);
      System.arraycopy(outputs, 0, point, 1 + states, point.length - 1 - states);
    }
    if (repeatsPrevious()) {
      return false;
    }
    System.arraycopy(point, 0, previous, 0, point.length);
    decimator.add(point);
    if (tap != null) {
      tap.point(point);
    }
    return true;
  }

  private boolean repeatsPrevious() {
    boolean same = point[0] == previous[0];
    for (int i = 1; i < point.length && same; i++) {
      same = !(Math.abs(point[i] - previous[i]) > 1e-11 * Math.abs(point[i]));
    }
    return same;
  }

  @Override
  public void occurred(Occurrence occurrence) {
    eventful = true;
    log.occurred(occurrence);
    // A component's modes are not the model's own.
    if (!occurrence.to().isEmpty() && !plant.modeName(flow.mode()).equals(mode)) {
      closeEpoch(occurrence.time());
      mode = occurrence.to();
    }

    if (tap != null) {
      tap.occurred(occurrence);
    }
  }

  private void closeEpoch(double time) {
    if (!mode.isEmpty() && epochs.size() < EventLog.MOST_EVENTS) {
      epochs.add(new Run.Epoch(mode, modeSince, time));
    }
    modeSince = time;
  }

  @Override
  public void warned(String topic, String sentence) {
    log.warned(topic, sentence);
  }

  /** Ends the record at the flow's present point, which may be where it failed. */
  public Run finish() {
    record(flow.time());
    closeEpoch(flow.time());
    List<double[]> points = decimator.points();
    double[][] columns = new double[point.length][points.size()];
    for (int p = 0; p < points.size(); p++) {
      for (int i = 0; i < point.length; i++) {
        columns[i][p] = points.get(p)[i];
      }
    }
    Map<String, Double> finalValues = new LinkedHashMap<>();
    for (int i = 0; i < plant.stateCount() + plant.algebraicCount(); i++) {
      finalValues.put(plant.outputs().get(i).name(), point[1 + i]);
    }
    return new Run(
        seriesOf(plant, columns),
        log.events(),
        epochs,
        flow.time(),
        finalValues,
        plant.modeName(flow.mode()),
        flow.past(),
        log.warnings());
  }

  /** From the times and then one column for each of the plant's outputs. */
  static Series seriesOf(Plant plant, double[][] columns) {
    return new Series(
        plant.outputs().stream().map(Plant.Output::name).toList(),
        plant.outputs().stream().map(Plant.Output::unit).toList(),
        columns[0],
        Arrays.copyOfRange(columns, 1, columns.length));
  }
}
