package dev.saltus.engine.linearization;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linearization.RunComparison.StateError;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.pwa.Guard;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.simulation.Recorder;
import dev.saltus.engine.simulation.Run;
import dev.saltus.engine.simulation.Series;
import dev.saltus.engine.simulation.SimulationSpec;
import dev.saltus.engine.simulation.Simulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The original's run on a task's signals, which approximations are compared with. */
public final class ReferenceRun {
  private static final int EVEN_SAMPLES = 2000;
  private static final int MOST_SAMPLES = 200_000;

  /** What to compare on. */
  public record Setup(
      OpenPlant open, IntegratorSpec integrator, double endTime, double samplePeriod) {
    /** Checks a task's fields, and gives null if it has no end time. The period may be 0. */
    public static @Nullable Setup of(
        OpenPlant open,
        IntegratorSpec integrator,
        OptionalDouble endTime,
        double period,
        Faults faults) {
      if (endTime.isEmpty()) {
        if (!integrator.equals(IntegratorSpec.DEFAULT)) {
          faults.add(open.field("integrator"), "nothing is integrated without an 'end_time'");
        }
        return null;
      }
      Setup setup = new Setup(open, integrator, endTime.getAsDouble(), period);
      setup.check(faults);
      return setup;
    }

    private void check(Faults faults) {
      double span = endTime - open.plant.startTime();
      if (faults.requireFinite(open.field("end_time"), endTime) && !(span > 0)) {
        faults.add(open.field("end_time"), "must be after the start");
      } else if (samplePeriod > 0
          && Math.abs(span / samplePeriod - Math.rint(span / samplePeriod)) > 1e-6) {
        faults.add(
            open.field("end_time"),
            "the run must last a whole number of sample periods of " + Words.number(samplePeriod));
      }
      for (int j = open.states; j < open.slots.length; j++) {
        if (!open.isGiven(j)) {
          faults.add(
              open.field("inputs." + open.names.get(j)),
              "the input " + Words.quote(open.names.get(j)) + " needs a signal for the comparison");
        }
      }
      if (integrator.hasFixedSteps() || integrator.steepness() > 0) {
        faults.add(
            open.field("integrator"),
            "the comparison is exact: no rk4, no collocation and no smoothing");
      }
    }
  }

  public final Run run;
  public final Series series;

  private final Setup setup;
  private final SimulationSpec sampling;

  /**
   * Follows the original.
   *
   * @throws NumericalFailure if it cannot be followed to the end
   */
  public ReferenceRun(Setup setup, Budget budget) {
    this.setup = setup;
    List<Double> times = sampleTimes(budget);
    this.sampling = new SimulationSpec(setup.endTime, List.of(), times, 0, times.size() + 2);
    this.run = original(sampling, budget);
    this.series = run.trajectory();
  }

  /** The updates of a discrete model; else even times and the original's steps and switches. */
  private List<Double> sampleTimes(Budget budget) {
    double start = setup.open.plant.startTime();
    double span = setup.endTime - start;
    DoubleStream times;
    if (setup.samplePeriod > 0) {
      double updates = Math.rint(span / setup.samplePeriod);
      double stride = Math.ceil(updates / MOST_SAMPLES);
      times =
          IntStream.range(0, (int) Math.ceil(updates / stride))
              .mapToDouble(k -> start + k * stride * setup.samplePeriod);
    } else {
      times =
          DoubleStream.concat(
              IntStream.range(0, EVEN_SAMPLES).mapToDouble(k -> start + k * span / EVEN_SAMPLES),
              Arrays.stream(
                  original(SimulationSpec.until(setup.endTime), budget).trajectory().times()));
    }
    return DoubleStream.concat(times, DoubleStream.of(setup.endTime))
        .sorted()
        .distinct()
        .boxed()
        .toList();
  }

  private Run original(SimulationSpec spec, Budget budget) {
    Simulator.Outcome outcome = follow(setup.open.driven, spec, budget);
    Termination end = outcome.termination();
    if (!end.usable()) {
      throw new NumericalFailure(end.reason(), "The original model's run failed. " + end.detail());
    }
    return outcome.run();
  }

  private Simulator.Outcome follow(Plant plant, SimulationSpec spec, Budget budget) {
    return new Simulator(plant, setup.integrator, spec, setup.open.compiler, new Faults())
        .run(budget, null);
  }

  /** A run's states, inputs and mode at one of its samples, in a frame of the open plant. */
  public void load(Run from, int sample, double[] frame) {
    OpenPlant open = setup.open;
    double time = from.trajectory().times()[sample];
    for (int i = 0; i < open.states + open.plant.algebraicCount(); i++) {
      frame[Plant.FIRST_STATE_SLOT + i] = from.trajectory().values(i)[sample];
    }
    double[] inputs = open.inputsAt(time);
    for (int j = 0; j < inputs.length; j++) {
      frame[open.slots[open.states + j]] = inputs[j];
    }
    for (Run.Epoch epoch : from.epochs()) {
      if (epoch.start() <= time) {
        frame[Plant.MODE_SLOT] = open.plant.modes().indexOf(epoch.mode());
      }
    }
  }

  /** The least and greatest value that a coordinate takes in the original's run. */
  public Guard.Range range(int coordinate) {
    OpenPlant open = setup.open;
    double[] times = series.times();
    DoubleSummaryStatistics seen =
        (coordinate < open.states
                ? Arrays.stream(series.values(coordinate))
                : IntStream.of(spread(times.length, 2 * EVEN_SAMPLES))
                    .mapToDouble(k -> open.inputsAt(times[k])[coordinate - open.states]))
            .summaryStatistics();
    return new Guard.Range(seen.getMin(), seen.getMax());
  }

  /** Some of a number of samples, evenly spread, the first and the last among them. */
  public static int[] spread(int count, int most) {
    return count <= most
        ? IntStream.range(0, count).toArray()
        : IntStream.range(0, most).map(k -> (int) (k * (count - 1L) / (most - 1))).toArray();
  }

  public RunComparison compare(ModelSpec approximation, Budget budget) {
    Faults faults = new Faults();
    OpenPlant open = setup.open;
    Plant plant = new Plant(approximation, open.driven.scenario(), open.compiler.limits(), faults);
    faults.throwIfAny();
    Simulator.Outcome outcome = follow(plant, sampling, budget);
    Run own = outcome.run();
    int shared = sharedSamples(own.trajectory().times());
    List<StateError> errors =
        IntStream.range(0, open.states).mapToObj(i -> error(i, own.trajectory(), shared)).toList();
    List<String> warnings = new ArrayList<>(own.warnings());
    if (outcome.termination().usable()
        && Math.min(own.finalTime(), run.finalTime()) < setup.endTime) {
      warnings.add(
          "An event ends the original at t = "
              + Words.number(run.finalTime())
              + " or the approximation at t = "
              + Words.number(own.finalTime())
              + ". They are compared while both last.");
    }
    int[] shown = spread(shared, Recorder.DEFAULT_POINTS);
    Run thinned =
        new Run(
            pick(own.trajectory(), shown),
            own.events(),
            own.epochs(),
            own.finalTime(),
            own.finalValues(),
            own.finalMode(),
            own.past(),
            warnings);
    return new RunComparison(outcome.termination(), thinned, pick(series, shown), errors);
  }

  private int sharedSamples(double[] times) {
    double rounding = 1e-6 * setup.samplePeriod + 8 * Math.ulp(setup.endTime);
    int count = 0;
    while (count < Math.min(times.length, series.times().length)
        && Math.abs(times[count] - series.times()[count]) <= rounding) {
      count++;
    }
    return count;
  }

  /** The mean square is by the trapezoidal rule. */
  private StateError error(int state, Series approximation, int samples) {
    double[] times = series.times();
    double peak = 0;
    double peakTime = times[0];
    double area = 0;
    double previous = 0;
    for (int k = 0; k < samples; k++) {
      double error = Math.abs(approximation.values(state)[k] - series.values(state)[k]);
      if (error > peak) {
        peak = error;
        peakTime = times[k];
      }
      area += k == 0 ? 0 : (times[k] - times[k - 1]) * (error * error + previous * previous) / 2;
      previous = error;
    }
    double rms = samples < 2 ? peak : Math.sqrt(area / (times[samples - 1] - times[0]));
    return new StateError(series.names().get(state), peak, peakTime, rms);
  }

  private static Series pick(Series all, int[] samples) {
    UnaryOperator<double[]> pick =
        values -> IntStream.of(samples).mapToDouble(k -> values[k]).toArray();
    return new Series(
        all.names(),
        all.units(),
        pick.apply(all.times()),
        IntStream.range(0, all.names().size())
            .mapToObj(i -> pick.apply(all.values(i)))
            .toArray(double[][]::new));
  }
}
