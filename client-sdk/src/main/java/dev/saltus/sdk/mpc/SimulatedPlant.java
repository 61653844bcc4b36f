package dev.saltus.sdk.mpc;

import dev.saltus.internal.Disturbances;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.PlantOptions;
import dev.saltus.v1.Series;
import dev.saltus.v1.Snapshot;
import dev.saltus.v1.State;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination;
import dev.saltus.v1.Trajectory;
import dev.saltus.v1.Uncertain;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A model in the place of a real plant, to try a controller on. It is that of a problem, with the
 * mismatch and the seeded noise of the task's {@code loop.plant}. It moves on when it is measured.
 */
public final class SimulatedPlant implements Plant {
  private final KeyedLine<StepRequest, StepResponse> line;
  private final Model model;
  private final OptimalControl task;
  private final PlantOptions options;
  private final List<Input> decided;
  private final Random random;
  private final double latency;
  private final History history;
  private final Map<String, Double> readings = new HashMap<>();
  private final Map<String, Double> inputs = new HashMap<>();
  private final Map<String, Double> rampsFrom = new HashMap<>();
  private final Map<String, Double> parameters = new HashMap<>();
  private Map<String, Double> previous = Map.of();
  private Snapshot now;
  private boolean moved;

  /** Inputs that have been applied, and take effect once the latency has passed. */
  private Map<String, Double> pending = Map.of();

  private double pendingUntil;

  /** Whether the inputs have just taken effect. */
  private boolean isFresh;

  /** The true values of its signals, as the last run began. */
  private Map<String, Double> signals = Map.of();

  private @Nullable Termination ending;

  private SimulatedPlant(
      SaltusClient client, Model controlled, OptimalControl given, List<Uncertain> drawn) {
    Model written = Disturbances.trueModel(controlled, given.getLoop().getPlant());
    latency = PlantProblem.latency(given);
    model = Loops.outline(client, written);
    line = KeyedLine.of(client.loopChannel(), PlantProblem.of(written, model, given, drawn));
    task = line.problem().getControl();
    options = given.getLoop().getPlant();
    random = new Random(options.getSeed());
    decided =
        model.getInputsList().stream()
            .filter(input -> Loops.entry(task.getInputsMap(), input.getName()) == null)
            .toList();
    decided.forEach(input -> inputs.put(input.getName(), atRest(input)));
    history = new History(decided, task);
    now = Snapshot.newBuilder().setTime(task.getStartTime()).build();
    arriveAt(follow(task.getStartTime()).getResult());
  }

  /**
   * The plant of a problem whose task is {@code control} or {@code optimize}, at its start.
   *
   * @throws dev.saltus.sdk.SaltusException if the problem has faults, or no server answers
   */
  public static SimulatedPlant of(SaltusClient client, Problem<?> problem) {
    return of(client, problem, List.of());
  }

  static SimulatedPlant of(SaltusClient client, Problem<?> problem, List<Uncertain> drawn) {
    Model model = problem.toProto().getModel();
    return new SimulatedPlant(
        client, model, Loops.onOneClock(client, model, Loops.taskOf(problem)), drawn);
  }

  private double atRest(Input input) {
    var own = Loops.entry(task.getControlsMap(), input.getName());
    if (own != null && own.hasPrevious()) {
      return own.getPrevious();
    }
    double least = input.hasMin() ? Math.max(input.getMin(), 0) : 0;
    return input.getValuesCount() > 0
        ? input.getValues(0)
        : input.hasMax() ? Math.min(input.getMax(), least) : least;
  }

  /**
   * Moves on to a time under the inputs that were last applied, and reads every state and
   * definition, with noise.
   *
   * @throws IllegalStateException if an event or a failure has ended the simulation
   */
  @Override
  public Map<String, Double> measure(double time) {
    Optional<Termination> ended = advanceTo(time);
    if (ended.isPresent()) {
      throw new IllegalStateException(
          "The simulated plant has stopped. " + ended.get().getDetail());
    }
    Map<String, Double> noisy = new HashMap<>(readings);
    new TreeMap<>(options.getMeasurementNoiseMap())
        .forEach((name, noise) -> noisy.merge(name, noise * random.nextGaussian(), Double::sum));
    return noisy;
  }

  @Override
  public String mode() {
    return now.getMode();
  }

  @Override
  public void apply(Step step) {
    apply(step.inputs());
    step.inputs().keySet().forEach(name -> rampsFrom.put(name, step.inputAtStart(name)));
    if (!step.isFallback()) {
      Map<String, Double> unknowns = step.plan().orElseThrow().parameters();
      parameters.putAll(Loops.only(model.getParametersMap().keySet(), unknowns));
    }
  }

  /**
   * Sets inputs that something other than a controller has decided. The others stay. They take
   * effect after the latency, if the task has one.
   */
  public void apply(Map<String, Double> values) {
    values.keySet().forEach(name -> Loops.find(inputs, name, "input without a signal"));
    if (latency > 0) {
      Map<String, Double> all = new HashMap<>(pending);
      all.putAll(values);
      pending = all;
      pendingUntil = now.getTime() + latency;
    } else {
      inputs.putAll(values);
    }
  }

  /** The true values of its signals at the start of the last sample that it has passed. */
  Map<String, Double> signals() {
    return signals;
  }

  /**
   * What has really happened up to the last measurement: the trajectory, the inputs, the events,
   * the task's running costs as the objective, and a warning for each constraint that was broken.
   */
  public Result history() {
    Termination.Builder reached =
        Termination.newBuilder()
            .setReason(Termination.Reason.REASON_COMPLETED)
            .setDetail("Reached t = " + Loops.number(now.getTime()) + ".")
            .setUsable(true);
    return Result.fromProto(
        history
            .result()
            .setFinalState(now)
            .setTermination(ending != null ? ending : reached.build())
            .build());
  }

  /** Says why the simulation has ended, if it has. */
  Optional<Termination> advanceTo(double time) {
    double start = now.getTime();
    // A latency of a whole period can miss the next sample by rounding.
    double rounding = 1e-9 * latency;
    if (!pending.isEmpty() && pendingUntil < time + rounding) {
      moveTo(pendingUntil > time - rounding ? time : pendingUntil, start);
      inputs.putAll(pending);
      pending = Map.of();
      isFresh = true;
    }
    moveTo(time, start);
    return Optional.ofNullable(ending);
  }

  private void moveTo(double time, double sampleTime) {
    if (ending == null && time > now.getTime()) {
      double span = time - now.getTime();
      StepResponse answer = follow(time);
      signals = now.getTime() == sampleTime ? answer.getSignalsMap() : signals;
      isFresh = false;
      dev.saltus.v1.Result part = answer.getResult();
      history.add(part, rampsFrom, inputs);
      moved = true;
      previous = Map.copyOf(inputs);
      rampsFrom.putAll(inputs);
      arriveAt(part);
      ending = endingOf(part, time);
      if (ending == null && options.getProcessNoiseCount() > 0) {
        drift(span);
        read(follow(time).getResult());
      }
    }
  }

  private StepResponse follow(double until) {
    StepRequest.Builder request = StepRequest.newBuilder();
    Trajectory.Builder controls =
        request.getFollowBuilder().addTimes(now.getTime()).addTimes(until);
    for (Input input : decided) {
      String name = input.getName();
      Series.Builder series = controls.addSeriesBuilder().setName(name);
      double value = Loops.find(inputs, name, "input");
      if (Loops.isLinear(task, name)) {
        series.addValues(rampsFrom.getOrDefault(name, value));
      }
      series.addValues(value);
    }
    // The first move begins from the task's own start, so that the events there are on record.
    if (moved || !parameters.isEmpty()) {
      request
          .getSampleBuilder()
          .setTime(now.getTime())
          .putAllState(now.getStatesMap())
          .setMode(now.getMode())
          .putAllPast(now.getPastMap())
          .putAllPrevious(previous)
          .putAllParameters(parameters)
          .putAllParameters(isFresh ? Map.of(PlantProblem.COUNTS, 1.0) : Map.of());
    }
    return line.call(request.build(), Loops.PATIENCE);
  }

  private void arriveAt(dev.saltus.v1.Result part) {
    now = part.getFinalState();
    read(part);
  }

  private void read(dev.saltus.v1.Result part) {
    for (Series series : part.getTrajectory().getSeriesList()) {
      readings.put(series.getName(), series.getValues(series.getValuesCount() - 1));
    }
  }

  private @Nullable Termination endingOf(dev.saltus.v1.Result part, double wanted) {
    if (!part.getTermination().getUsable()) {
      return part.getTermination().toBuilder()
          .setDetail("The simulated plant failed. " + part.getTermination().getDetail())
          .build();
    }
    if (part.getTermination().getReason() == Termination.Reason.REASON_STOPPED_BY_EVENT) {
      return part.getTermination();
    }
    now = now.toBuilder().setTime(wanted).build();
    return null;
  }

  /** Noise does not push a state across one of its bounds, beyond which its law may not hold. */
  private void drift(double span) {
    for (State state : model.getStatesList()) {
      if (options.containsProcessNoise(state.getName())) {
        double value = now.getStatesOrThrow(state.getName());
        double noise = options.getProcessNoiseOrThrow(state.getName()) * Math.sqrt(span);
        double next = value + noise * random.nextGaussian();
        next = state.hasMin() ? Math.max(next, Math.min(value, state.getMin())) : next;
        next = state.hasMax() ? Math.min(next, Math.max(value, state.getMax())) : next;
        now = now.toBuilder().putStates(state.getName(), next).build();
      }
    }
  }
}
