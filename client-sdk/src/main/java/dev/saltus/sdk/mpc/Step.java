package dev.saltus.sdk.mpc;

import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.v1.StepResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** What to apply until the next sample, and where that came from. */
public final class Step {
  /** Where a step's inputs come from. Later versions may add more: see {@link #isFallback}. */
  public enum Source {
    /** The answer to this sample. */
    SOLVED,
    /** The rest of the last usable plan, since this sample had no usable answer. */
    LAST_PLAN,
    /** The safe inputs, since there was no usable answer and no plan left. */
    SAFE_INPUTS,
    /** Nowhere: the step of a {@link ControlLostException} has no inputs. */
    NONE
  }

  private final Question question;
  private final StepResponse answer;
  private final Source source;
  private final Map<String, Double> inputs;
  private final String failure;
  private final Duration latency;

  Step(
      Question question,
      StepResponse answer,
      Source source,
      Map<String, Double> inputs,
      String failure,
      Duration latency) {
    this.question = question;
    this.answer = answer;
    this.source = source;
    this.inputs = inputs;
    this.failure = failure;
    this.latency = latency;
  }

  /** The sample's value of {@code t}. */
  public double time() {
    return question.sample().getTime();
  }

  /** Each decided input: the value to hold, or for a linear one, to reach at the next sample. */
  public Map<String, Double> inputs() {
    return inputs;
  }

  /** One of the {@link #inputs}. */
  public double input(String name) {
    return Loops.find(inputs, name, "decided input");
  }

  /** Where the inputs come from. */
  public Source source() {
    return source;
  }

  /** Whether the inputs come from anything but the answer to this sample. */
  public boolean isFallback() {
    return source != Source.SOLVED;
  }

  /** Why the sample had no usable answer, if it had none. */
  public Optional<String> failure() {
    return isFallback() ? Optional.of(failure) : Optional.empty();
  }

  /** How good this sample's plan is; unusable also where no answer came. */
  public StepResponse.Status status() {
    return isFallback() ? StepResponse.Status.STATUS_UNUSABLE : answer.getStatus();
  }

  /** Why the last plan could not serve as a warm start, if it could not. */
  public Optional<String> coldStart() {
    return Optional.of(answer.getColdStart()).filter(why -> !why.isEmpty());
  }

  /** This sample's plan and the states that it expects, usable or not, if an answer came. */
  public Optional<Result> plan() {
    return answer.hasResult()
        ? Optional.of(Result.fromProto(answer.getResult()))
        : Optional.empty();
  }

  /** How long the sample took, with all its tries. */
  public Duration latency() {
    return latency;
  }

  /** The sample as a task {@code optimize} of its own, which starts from the plan before it. */
  public Problem<Result> toProblem() {
    return Problem.fromProto(question.toProblem(answer));
  }

  /** Writes {@link #toProblem} as JSON, which {@code saltus run} replays. */
  public void save(Path file) throws IOException {
    Files.writeString(file, toProblem().toJson() + "\n");
  }

  /** The value that the controller took each signal to have. */
  Map<String, Double> signals() {
    return answer.getSignalsMap();
  }

  /** Where an input stands at the sample's own instant, which differs for a linear one. */
  double inputAtStart(String name) {
    if (!Loops.isLinear(question.problem().getControl(), name)) {
      return input(name);
    }
    double planned = isFallback() ? input(name) : plan().orElseThrow().controls().values(name)[0];
    return question.sample().getPreviousOrDefault(name, planned);
  }

  @Override
  public String toString() {
    String how =
        isFallback() ? source + " (" + failure + ")" : status().name().replace("STATUS_", "");
    return "t = " + time() + ": " + new TreeMap<>(inputs) + " " + how;
  }
}
