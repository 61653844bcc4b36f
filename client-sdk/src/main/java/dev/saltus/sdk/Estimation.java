package dev.saltus.sdk;

import dev.saltus.internal.Scenario;
import dev.saltus.v1.Problem.TaskCase;

/**
 * The task of fitting a model to measurements, by least squares.
 *
 * <pre>{@code
 * Estimation fit =
 *     Estimation.of(Experiment.read(Path.of("log.csv")).column("h", "Level (m)"))
 *         .unknown(Unknown.named("k").min(0));
 * }</pre>
 */
public final class Estimation extends ScenarioTask<Estimation, EstimationResult> {
  private final dev.saltus.v1.Estimation message;

  private Estimation(dev.saltus.v1.Estimation.Builder message) {
    this.message = message.build();
  }

  /** A fit to this experiment, as yet without unknowns. */
  public static Estimation of(Experiment experiment) {
    return new Estimation(dev.saltus.v1.Estimation.newBuilder()).experiment(experiment);
  }

  /** The task of a problem, such as one read from a file. */
  public static Estimation from(Problem<?> problem) {
    return new Estimation(problem.holding(TaskCase.ESTIMATE).getEstimate().toBuilder());
  }

  /** Adds an experiment. */
  public Estimation experiment(Experiment experiment) {
    return new Estimation(message.toBuilder().addExperiments(experiment.toProto()));
  }

  /** Adds something to fit: a parameter, a constant, or a state for its initial value. */
  public Estimation unknown(Unknown unknown) {
    return new Estimation(message.toBuilder().addUnknowns(unknown.toProto()));
  }

  /** Multiplies the squared errors of a measured name, at best by 1 / its noise's variance. */
  public Estimation weight(String name, double weight) {
    return new Estimation(message.toBuilder().putWeights(name, weight));
  }

  /**
   * Finds the noise level of each measured name too, by maximum likelihood, in place of weights.
   */
  public Estimation fitNoise() {
    return new Estimation(message.toBuilder().setFitNoise(true));
  }

  /** Counts a weighted error only linearly beyond this size, so that outliers pull less. */
  public Estimation huberThreshold(double threshold) {
    return new Estimation(message.toBuilder().setHuberThreshold(threshold));
  }

  /** Tries so many starting points. They are seeded, so the result is repeatable. */
  public Estimation starts(int count) {
    return new Estimation(message.toBuilder().setStarts(Counts.checked(count, "starts")));
  }

  /** Chooses how to solve. The defaults are meant to work. */
  public Estimation solver(SolverOptions options) {
    return new Estimation(message.toBuilder().setSolver(options.toProto()));
  }

  /** Cuts each experiment into so many pieces for multiple shooting. */
  public Estimation segments(int count) {
    return new Estimation(message.toBuilder().setSegments(Counts.checked(count, "segments")));
  }

  /** Sets the level of the confidence intervals. By default 0.95. */
  public Estimation confidence(double level) {
    return new Estimation(message.toBuilder().setConfidence(level));
  }

  /** Sets the most points in each series of the result; a longer one is thinned. */
  public Estimation maxPoints(int points) {
    return new Estimation(message.toBuilder().setMaxPoints(Counts.checked(points, "points")));
  }

  @Override
  public dev.saltus.v1.Estimation toProto() {
    return message;
  }

  @Override
  Estimation with(Scenario change) {
    return new Estimation(change.mergeInto(toProto().toBuilder()));
  }

  @Override
  void addTo(dev.saltus.v1.Problem.Builder problem) {
    problem.setEstimate(message);
  }

  @Override
  EstimationResult resultOf(dev.saltus.v1.Result result) {
    return new EstimationResult(result);
  }
}
