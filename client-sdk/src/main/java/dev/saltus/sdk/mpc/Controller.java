package dev.saltus.sdk.mpc;

import com.google.protobuf.ByteString;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.OptimalControl;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.SaltusException;
import dev.saltus.sdk.internal.LoopChannel;
import dev.saltus.sdk.mpc.Step.Source;
import dev.saltus.v1.LoopReport;
import dev.saltus.v1.Past;
import dev.saltus.v1.Result;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Model predictive control of one plant. The task's grid is the horizon, and its first interval the
 * sample period.
 *
 * <pre>{@code
 * Controller mpc = Controller.of(tank, task).safeInput("u", 0).open(client);
 * Step step = mpc.step(Sample.at(now).state("h", level));
 * pump.set(step.input("u"));
 * }</pre>
 *
 * <p>A sample that gets no usable answer, for whatever reason, takes its inputs from the rest of
 * the last plan, and then from the safe inputs; its {@link Step} says so. A controller serves one
 * loop on one thread. It holds nothing on the server, and needs no closing.
 */
public final class Controller {
  /** Of the time that a try has, the share that the server may spend on it. */
  private static final double SERVER_SHARE = 2.0 / 3;

  private final LoopChannel channel;
  private final @Nullable Duration timeout;
  private final dev.saltus.v1.Model outline;
  private final Actuators actuators;
  private final ByteString openingStart;
  private final boolean openedInFull;
  private final List<String> warnings;
  private final Tally tally = new Tally();
  private KeyedLine<StepRequest, StepResponse> line;
  private ByteString warmStart = ByteString.EMPTY;
  private Result lastPlan = Result.getDefaultInstance();

  /** What the model's delayed quantities have been. */
  private Map<String, Past> past = Map.of();

  private Controller(SaltusClient client, Builder settings) {
    channel = client.loopChannel();
    timeout = settings.timeout;
    line = KeyedLine.of(channel, settings.problem.build());

    StepResponse opening =
        line.call(
            StepRequest.newBuilder().setTimeLimit(settings.openingLimit).build(), Loops.PATIENCE);
    outline = Loops.outline(client, line.problem().getModel());
    actuators = new Actuators(task(), Loops.inputs(outline));
    openingStart = opening.getWarmStart();
    openedInFull =
        opening.getResult().getTermination().getReason() != Termination.Reason.REASON_TIME_LIMIT;
    warnings = opening.getResult().getWarningsList();
    if (!settings.warmUp.isZero()) {
      WarmUp.run(channel, line, opening, settings.warmUp);
    }
  }

  /** Begins a controller for a model and a task. */
  public static Builder of(Model model, OptimalControl task) {
    return new Builder(model.toProto(), task.toProto());
  }

  /** Begins a controller for a problem whose task is {@code control} or {@code optimize}. */
  public static Builder of(Problem<?> problem) {
    return new Builder(problem.toProto().getModel(), Loops.taskOf(problem));
  }

  /**
   * Answers a sample. The controller takes it that the inputs are applied.
   *
   * @throws ControlLostException if there is nothing to apply, which safe inputs rule out
   */
  public Step step(Sample sample) {
    return step(sample, timeout);
  }

  /** As {@link #step(Sample)}, within the shorter of a time and the controller's own timeout. */
  Step stepWithin(Sample sample, Duration time) {
    return step(sample, timeout == null || time.compareTo(timeout) < 0 ? time : timeout);
  }

  private Step step(Sample sample, @Nullable Duration within) {
    long start = System.nanoTime();
    Question question = ask(sample);
    StepResponse answer;
    try {
      answer =
          within == null
              ? line.call(request(question, null), Loops.PATIENCE)
              : line.callTwice(time -> request(question, time), firstTry(within), within);
    } catch (SaltusException refusal) {
      return fallBack(
          question, StepResponse.getDefaultInstance(), String.valueOf(refusal.getMessage()), start);
    }
    warmStart = answer.getWarmStart().isEmpty() ? warmStart : answer.getWarmStart();
    past = answer.getPastMap();
    if (!answer.getResult().getTermination().getUsable()) {
      return fallBack(question, answer, answer.getResult().getTermination().getDetail(), start);
    }
    lastPlan = answer.getResult();
    return take(new Step(question, answer, Source.SOLVED, answer.getInputsMap(), "", since(start)));
  }

  /**
   * Goes without a sample, as when the sensors have failed, and gives the inputs to fall back on.
   *
   * @throws ControlLostException if there is nothing to apply
   */
  public Step miss(double time, String why) {
    return fallBack(
        ask(Sample.at(time)), StepResponse.getDefaultInstance(), why, System.nanoTime());
  }

  private Question ask(Sample sample) {
    var whole = actuators.complete(sample.toProto(), task()).toBuilder().putAllPast(past);
    return new Question(line.problem(), whole.build(), lastPlan);
  }

  /** Half of the time, unless the task's time limit needs more. */
  private Duration firstTry(Duration within) {
    double needed = task().getSolver().getTimeLimit() / SERVER_SHARE;
    double share = Math.min(1, Math.max(0.5, needed / Loops.seconds(within)));
    return Duration.ofNanos((long) (share * 1e9 * Loops.seconds(within)));
  }

  private StepRequest request(Question question, @Nullable Duration within) {
    StepRequest.Builder request = StepRequest.newBuilder().setSample(question.sample());
    // The plan that opened the controller is no use at another time, and not worth a flag.
    boolean opens = warmStart.isEmpty() && question.sample().getTime() == startTime();
    // One that was cut short only helps a sample that is in a hurry too.
    boolean hurried = within != null || task().getSolver().hasTimeLimit();
    request.setWarmStart(opens && (openedInFull || hurried) ? openingStart : warmStart);
    if (!lastPlan.hasControls() && task().getLoop().getRealTime()) {
      request.setRealTime(false);
    }
    if (within != null) {
      double limit = Math.max(1e-9, SERVER_SHARE * Loops.seconds(within));
      var solver = task().getSolver();
      request.setTimeLimit(solver.hasTimeLimit() ? Math.min(limit, solver.getTimeLimit()) : limit);
    }
    return request.build();
  }

  private Step fallBack(Question question, StepResponse answer, String why, long start) {
    var late =
        question.sample().toBuilder().setTime(question.sample().getTime() + latency()).build();
    if (answer.getPastCount() == 0) {
      past = Actuators.carriedOn(past, late, task());
    }
    Optional<Map<String, Double>> planned = LastPlan.inputsAt(late, lastPlan.getControls());
    Map<String, Double> inputs = planned.orElse(task().getLoop().getSafeInputsMap());
    Source source =
        planned.isPresent()
            ? Source.LAST_PLAN
            : inputs.isEmpty() ? Source.NONE : Source.SAFE_INPUTS;
    Step step = take(new Step(question, answer, source, inputs, why, since(start)));
    if (source == Source.NONE) {
      throw new ControlLostException(step);
    }
    return step;
  }

  private Step take(Step step) {
    actuators.apply(step.inputs(), step.time() + latency());
    tally.add(step);
    return step;
  }

  private static Duration since(long start) {
    return Duration.ofNanos(System.nanoTime() - start);
  }

  /**
   * Goes on with another task, as to change what a {@link Sample} cannot: a constraint, or the
   * weight of a move. The plan, the previous inputs and the builder's settings stay.
   *
   * @throws SaltusException if the server refuses it; the old task then stays
   */
  public void retask(OptimalControl changed) {
    StepRequest.Builder problem = line.problem().toBuilder().setControl(changed.toProto());
    problem.getControlBuilder().setLoop(task().getLoop());
    if (task().getSolver().hasTimeLimit() && !changed.toProto().getSolver().hasTimeLimit()) {
      problem
          .getControlBuilder()
          .getSolverBuilder()
          .setTimeLimit(task().getSolver().getTimeLimit());
    }
    KeyedLine<StepRequest, StepResponse> next = KeyedLine.of(channel, problem.build());
    next.call(StepRequest.newBuilder().setTimeLimit(Double.MIN_NORMAL).build(), Loops.PATIENCE);
    line = next;
  }

  /** What the first task allows but looks like a mistake, one sentence each. */
  public List<String> warnings() {
    return warnings;
  }

  /** The time between two samples, in the model's unit. */
  public double samplePeriod() {
    return Loops.period(task().getGrid());
  }

  /** The counters and latencies of the samples so far. Any thread may ask. */
  public LoopReport report() {
    return tally.report();
  }

  double latency() {
    return task().getLoop().getLatency();
  }

  double startTime() {
    return Loops.startTime(task());
  }

  /** The model's names, units and bounds. */
  dev.saltus.v1.Model model() {
    return outline;
  }

  /** The decided inputs as they stand, where that is known. */
  Map<String, Double> inputs() {
    return actuators.values();
  }

  Tally tally() {
    return tally;
  }

  private dev.saltus.v1.OptimalControl task() {
    return line.problem().getControl();
  }

  /** The settings of a controller. */
  public static final class Builder {
    private final StepRequest.Builder problem;
    private @Nullable Duration timeout;
    private Duration warmUp = Duration.ofSeconds(1);
    private double openingLimit = WarmUp.OPENING_LIMIT;

    private Builder(dev.saltus.v1.Model model, dev.saltus.v1.OptimalControl task) {
      problem = StepRequest.newBuilder().setModel(model).setControl(task);
    }

    /** What to apply when no plan is left. Give one for each decided input, or for none. */
    public Builder safeInput(String name, double value) {
      problem.getControlBuilder().getLoopBuilder().putSafeInputs(name, value);
      return this;
    }

    /** Takes one iteration at each sample after the first, and leaves the plan unchecked. */
    public Builder realTime() {
      problem.getControlBuilder().getLoopBuilder().setRealTime(true);
      return this;
    }

    /**
     * Lets inputs with a list of values change only over so many intervals, and then holds them.
     */
    public Builder discreteHorizon(int intervals) {
      if (intervals < 1) {
        throw new IllegalArgumentException("intervals is " + intervals + "; it must be at least 1");
      }
      problem.getControlBuilder().getLoopBuilder().setDiscreteHorizon(intervals);
      return this;
    }

    /**
     * Says for how long after a sample its inputs take effect, in the model's unit of time. Each
     * plan then starts from the state that is predicted for that instant. It is at most one sample
     * period, and each decided input needs a {@code previous}.
     */
    public Builder latency(double time) {
      problem.getControlBuilder().getLoopBuilder().setLatency(time);
      return this;
    }

    /**
     * Falls back where no plan holds the constraints, in place of taking the one that breaks them
     * least.
     */
    public Builder refuseInfeasible() {
      problem.getControlBuilder().getLoopBuilder().setRefuseInfeasible(true);
      return this;
    }

    /**
     * For a simulated loop, whose first sample can take as long as it needs: opening only compiles.
     */
    Builder unrehearsed() {
      openingLimit = Double.MIN_NORMAL;
      return warmUp(Duration.ZERO);
    }

    /** How long the server may work on a sample before it answers with its best plan so far. */
    public Builder timeLimit(Duration limit) {
      problem.getControlBuilder().getSolverBuilder().setTimeLimit(Loops.seconds(limit));
      return this;
    }

    /**
     * How long a step may take before it falls back, with its retries and failover. The server then
     * gets a third of it, unless there is a {@link #timeLimit}.
     */
    public Builder timeout(Duration longest) {
      timeout = Loops.positive(longest, "timeout");
      return this;
    }

    /** For how long {@link #open} rehearses samples on every replica. By default a second. */
    public Builder warmUp(Duration time) {
      warmUp = time.isZero() ? time : Loops.positive(time, "warm-up");
      return this;
    }

    /**
     * Compiles the problem, solves it from the task's own start and warms it up.
     *
     * @throws SaltusException if the problem has faults, or no server answers
     */
    public Controller open(SaltusClient client) {
      return new Controller(client, this);
    }
  }
}
