package dev.saltus.engine.simulation;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Follows a plant under given signals, with forward sensitivities. */
public final class Simulator {

  /** A derivative at the end of a run. */
  public record Sensitivity(String of, String to, double value) {}

  /** How a simulation ended, and what it found. A run that failed has no sensitivities. */
  public record Outcome(Termination termination, Run run, List<Sensitivity> sensitivities) {
    public double sensitivity(String of, String to) {
      return sensitivities.stream()
          .filter(s -> s.of.equals(of) && s.to.equals(to))
          .findFirst()
          .orElseThrow()
          .value;
    }
  }

  private final Plant plant;
  private final IntegratorSpec integrator;
  private final SimulationSpec spec;
  private final SensitivityTargets targets;
  private final HybridSystem system;
  private final FunctionCompiler compiler;

  /** Checks the task, and throws if it or the plant has faults. */
  public Simulator(
      Plant plant,
      IntegratorSpec integrator,
      SimulationSpec spec,
      FunctionCompiler compiler,
      Faults faults) {
    this.plant = plant;
    this.spec = spec;
    this.targets = new SensitivityTargets(plant, spec.targets(), faults);
    check(plant, spec, faults);
    faults.throwIfAny();
    this.integrator = integrator.orStepsWithin(spec.endTime() - plant.startTime());
    this.compiler = compiler;
    compiler
        .limits()
        .checkDoubles("the sensitivities", 30.0 * plant.outputs().size() * targets.names.size());
    this.system =
        integrator.compile(
            plant,
            new HybridSystem.Additions(List.of(), Recorder.outputsOf(plant), targets.varying()),
            compiler);
  }

  private static void check(Plant plant, SimulationSpec spec, Faults faults) {
    String path = plant.scenario().path();
    plant.requireDelayed(plant.scenario().past().keySet(), path + ".resume_from.past.", faults);
    for (Channel input : plant.inputs()) {
      if (input.isFree()) {
        faults.add(
            path + ".inputs." + input.name(),
            "the input " + Words.quote(input.name()) + " needs a signal");
      }
    }
    if (faults.requireFinite(path + ".end_time", spec.endTime())
        && spec.endTime() < plant.startTime()) {
      faults.add(
          path + ".end_time",
          Words.number(spec.endTime())
              + " is before the start at "
              + Words.number(plant.startTime()));
    } else {
      plant.requireWholePeriods(path + ".end_time", spec.endTime() - plant.startTime());
    }
    double[] times = spec.sampleTimes().stream().mapToDouble(Double::doubleValue).toArray();
    if (times.length > 0
        && faults.requireRising(path + ".sample_times", times, false)
        && (times[0] < plant.startTime() || times[times.length - 1] > spec.endTime())) {
      faults.add(path + ".sample_times", "the times must lie between the start and the end");
    }
    if (spec.samplePeriod() != 0 && times.length > 0) {
      faults.add(path + ".sample_period", "give either 'sample_period' or 'sample_times'");
    }
    if (spec.maxPoints() < 2) {
      faults.add(path + ".max_points", "must be at least 2, for the start and the end");
    }
  }

  /** What it is differentiated by, in the order of the directions. */
  public List<String> targets() {
    return targets.names;
  }

  public HybridSystem system() {
    return system;
  }

  /**
   * How far the smoothed plant strays from the exact one.
   *
   * @throws NumericalFailure if either cannot be followed
   */
  public SmoothingError smoothingError(Budget budget) {
    return SmoothingError.measure(plant, integrator, spec.endTime(), compiler, budget);
  }

  /** Runs once. The sink, if there is one, gets every point. */
  public Outcome run(Budget budget, @Nullable Consumer<Batch> sink) {
    Flow flow = Flow.of(system, integrator, targets.names.size());
    flow.setBudget(budget);
    TangentReader reader = new TangentReader(flow);
    Batcher batcher = sink == null ? null : new Batcher(plant, targets.names.size(), reader, sink);
    Recorder recorder = null;
    Termination termination;
    try {
      targets.start(flow);
      recorder = new Recorder(system, flow, spec.maxPoints(), sampleTimes(), batcher);
      warnOfDormantEvents(flow, recorder);
      termination = follow(flow, recorder);
    } catch (NumericalFailure failure) {
      termination = failure.termination();
    }
    if (recorder == null) {
      recorder = new Recorder(system, flow, spec.maxPoints());
    }
    List<Sensitivity> sensitivities =
        termination.usable() ? sensitivities(reader, recorder) : List.of();
    Run run = recorder.finish();
    if (batcher != null) {
      batcher.flush();
    }
    return new Outcome(termination, run, sensitivities);
  }

  private Termination follow(Flow flow, Recorder recorder) {
    if (!integrator.locates(plant) && !plant.isDiscrete()) {
      for (double node : nodesOfSignals()) {
        flow.advance(node, recorder);
      }
    }
    if (flow.advance(spec.endTime(), recorder)) {
      flow.sampleOutputs();
    }
    return terminationOf(flow);
  }

  /** How a flow that has not failed ended. */
  static Termination terminationOf(Flow flow) {
    String when = "t = " + Words.number(flow.time()) + ".";
    return flow.stop()
        .map(
            event ->
                Termination.success(
                    Reason.STOPPED_BY_EVENT,
                    "The event " + Words.quote(event.name()) + " ended the run at " + when))
        .orElseGet(() -> Termination.success(Reason.COMPLETED, "The run reached " + when));
  }

  /** Under RK4 the signals' times are the grid, so that a policy replays as it was optimised. */
  private double[] nodesOfSignals() {
    return plant.channels().stream()
        .flatMapToDouble(
            channel ->
                channel.signal() instanceof Signal.Samples samples
                    ? IntStream.range(0, samples.size()).mapToDouble(samples::time)
                    : DoubleStream.empty())
        .filter(time -> time > plant.startTime() && time < spec.endTime())
        .sorted()
        .distinct()
        .toArray();
  }

  private Recorder.@Nullable Times sampleTimes() {
    if (spec.samplePeriod() > 0) {
      return index -> plant.startTime() + index * spec.samplePeriod();
    }
    List<Double> times = spec.sampleTimes();
    return times.isEmpty()
        ? null
        : index -> index < times.size() ? times.get((int) index) : Double.POSITIVE_INFINITY;
  }

  private static void warnOfDormantEvents(Flow flow, Recorder recorder) {
    for (Event event : flow.dormantEvents()) {
      recorder.warned(
          "dormant " + event.name(),
          "The condition of the event "
              + Words.quote(event.name())
              + " already holds at the start, so it fires only when it next turns true.");
    }
  }

  private List<Sensitivity> sensitivities(TangentReader reader, Recorder recorder) {
    List<String> names = targets.names;
    double[] tangents = new double[plant.outputs().size() * names.size()];
    List<Sensitivity> found = new ArrayList<>();
    if (tangents.length > 0) {
      reader.accept(tangents);
    }
    for (int i = 0; i < tangents.length; i++) {
      Sensitivity sensitivity =
          new Sensitivity(
              plant.outputs().get(i / names.size()).name(),
              names.get(i % names.size()),
              tangents[i]);
      found.add(sensitivity);
      if (!Double.isFinite(tangents[i])) {
        recorder.warned(
            "overflow",
            "The derivative of "
                + sensitivity.of
                + " by "
                + sensitivity.to
                + " is not a finite number.");
      }
    }
    return found;
  }

  /** Writes the tangents of all the plant's outputs at the flow's point. */
  private final class TangentReader implements Consumer<double[]> {
    private final Flow flow;
    private final int directions = targets.names.size();
    private final double[] values = new double[system.outputs().size()];
    private final double[] tangents = new double[values.length * directions];

    TangentReader(Flow flow) {
      this.flow = flow;
    }

    @Override
    public void accept(double[] into) {
      int first = plant.stateCount() * directions;
      for (int i = 0; i < first; i++) {
        into[i] = flow.tangent(i / directions, i % directions);
      }
      if (values.length > 0) {
        flow.outputs(values, tangents);
        for (int i = 0; i < tangents.length; i++) {
          into[first + i] = Double.isFinite(values[i / directions]) ? tangents[i] : Double.NaN;
        }
      }
    }
  }
}
