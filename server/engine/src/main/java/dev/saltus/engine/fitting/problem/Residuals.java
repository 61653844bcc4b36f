package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.fitting.problem.Experiment.Measured;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.simulation.EventLog;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Follows a run of one experiment, and keeps how well it matches and a thinned record of it. */
public final class Residuals implements SegmentSimulator.Listener {

  public final Experiment experiment;
  public final EventLog log = new EventLog();

  /** The sum of the losses. */
  public double objective;

  /** The {@link SegmentSimulator#mode} at the end. */
  public int mode;

  private final HuberLoss loss;
  private final int maxPoints;
  private final Series[] series;
  private final List<Double> times = new ArrayList<>();
  private final List<List<Double>> history = new ArrayList<>();

  public Residuals(Experiment experiment, HuberLoss loss, int maxPoints) {
    this.experiment = experiment;
    this.loss = loss;
    this.maxPoints = maxPoints;
    this.series = experiment.measured().stream().map(Series::new).toArray(Series[]::new);
    experiment.plant().outputs().forEach(output -> history.add(new ArrayList<>()));
  }

  @Override
  public void error(double error, double[] slopes) {
    objective += loss.of(error);
  }

  @Override
  public void row(int row, double[] outputs) {
    for (Series one : series) {
      one.add(row, outputs);
    }
    if (isKept(row, experiment.rows())) {
      times.add(experiment.times()[row]);
      for (int i = 0; i < outputs.length; i++) {
        history.get(i).add(outputs[i]);
      }
    }
  }

  @Override
  public void occurred(Occurrence occurrence) {
    log.occurred(occurrence);
  }

  /** Evenly spread, with the first and the last. */
  private boolean isKept(long index, long count) {
    long gaps = maxPoints - 1L;
    return index == 0
        || count <= maxPoints
        || index * gaps / (count - 1) > (index - 1) * gaps / (count - 1);
  }

  /** Adds, by output, the squared errors with their stated weights. */
  void addSquares(double[] sums) {
    for (Series one : series) {
      sums[one.column.output()] += one.weightedSquares;
    }
  }

  public boolean wasStopped() {
    return mode < 0;
  }

  public List<SeriesFit> comparisons() {
    return Arrays.stream(series).map(Series::comparison).toList();
  }

  public FittedTrajectory history() {
    return new FittedTrajectory(times, history, log.events(), wasStopped() ? ~mode : mode);
  }

  private final class Series {
    private final Measured column;
    private final int count;
    private final List<Double> keptTimes = new ArrayList<>();
    private final List<Double> measured = new ArrayList<>();
    private final List<Double> fitted = new ArrayList<>();
    private int seen;
    private double mean;
    private double variation;
    private double squares;
    private double weightedSquares;
    private double weights;
    private double pulls;
    private double neighbours;
    private double lastPull;

    Series(Measured column) {
      this.column = column;
      this.count = column.count();
    }

    void add(int row, double[] outputs) {
      double value = column.values()[row];
      if (Double.isNaN(value)) {
        return;
      }
      double model = outputs[column.output()];
      if (isKept(seen, count)) {
        keptTimes.add(experiment.times()[row]);
        measured.add(value);
        fitted.add(model);
      }
      double scale = column.scale(row);
      double error = scale * (value - model);
      double deviation = value - mean;
      seen++;
      weights += scale * scale;
      mean += scale * scale * deviation / weights;
      variation += scale * scale * deviation * (value - mean);
      squares += (value - model) * (value - model);
      weightedSquares += error * error;
      // Cut off as the loss does, so that outliers do not hide a pattern.
      double pull = loss.pull(error);
      pulls += pull * pull;
      neighbours += pull * lastPull;
      lastPull = pull;
    }

    SeriesFit comparison() {
      Plant.Output output = experiment.plant().outputs().get(column.output());
      return new SeriesFit(
          output.name(),
          output.unit(),
          count,
          Math.sqrt(squares / count),
          new Misfit(
              count,
              weightedSquares,
              variation,
              pulls,
              neighbours,
              column.deviations().length == 0
                  ? Double.POSITIVE_INFINITY
                  : weightedSquares / column.weight()),
          keptTimes,
          measured,
          fitted);
    }
  }
}
