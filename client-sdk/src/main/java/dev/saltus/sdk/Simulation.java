package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.internal.Scenario;
import dev.saltus.v1.Problem.TaskCase;

/** The task of following a model through time. */
public final class Simulation extends ScenarioTask<Simulation, SimulationResult> {
  private final dev.saltus.v1.Simulation message;

  private Simulation(dev.saltus.v1.Simulation.Builder message) {
    this.message = message.build();
  }

  /** A simulation that ends at this value of {@code t}. */
  public static Simulation until(double endTime) {
    return new Simulation(dev.saltus.v1.Simulation.newBuilder().setEndTime(endTime));
  }

  /** The task of a problem, such as one read from a file. */
  public static Simulation from(Problem<?> problem) {
    return new Simulation(problem.holding(TaskCase.SIMULATE).getSimulate().toBuilder());
  }

  /** Changes the value of {@code t} at the end. */
  public Simulation endTime(double time) {
    return new Simulation(message.toBuilder().setEndTime(time));
  }

  /**
   * Adds what to differentiate by: a parameter or constant; a state, for its initial value; or
   * {@code u[k]}, for value k of the sampled signal u.
   */
  public Simulation sensitivities(String... names) {
    var changed = message.toBuilder();
    for (String name : names) {
      changed.addSensitivitiesBuilder().setName(name);
    }
    return new Simulation(changed);
  }

  /** Reports at these times, not at every step. */
  public Simulation sampleTimes(double... times) {
    return new Simulation(
        message.toBuilder()
            .clearSamplePeriod()
            .clearSampleTimes()
            .addAllSampleTimes(Doubles.asList(times)));
  }

  /** Reports at this spacing from the start, not at every step. */
  public Simulation samplePeriod(double period) {
    return new Simulation(message.toBuilder().clearSampleTimes().setSamplePeriod(period));
  }

  /** Sets the most points in the result's trajectory; a longer one is thinned. */
  public Simulation maxPoints(int points) {
    return new Simulation(message.toBuilder().setMaxPoints(Counts.checked(points, "points")));
  }

  @Override
  public dev.saltus.v1.Simulation toProto() {
    return message;
  }

  @Override
  Simulation with(Scenario change) {
    return new Simulation(change.mergeInto(toProto().toBuilder()));
  }

  @Override
  void addTo(dev.saltus.v1.Problem.Builder problem) {
    problem.setSimulate(message);
  }

  @Override
  SimulationResult resultOf(dev.saltus.v1.Result result) {
    return new SimulationResult(result);
  }
}
