package dev.saltus.engine.mpc;

import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Replay;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Termination;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Model predictive control of one problem. Threads can share it. An answer depends only on the
 * arguments of its call, and on how much the budget lets it do.
 */
public final class Controller {
  /** The most workspaces that wait for a call. */
  public static final int IDLE_WORKSPACES = 2;

  public static final String NO_PAST =
      "The sample has no 'past', so what is delayed is taken to have been constant.";

  /**
   * A problem, and how it is solved.
   *
   * @param guess where a cold start begins, if the user has said
   * @param choices null where every decision is continuous
   * @param tree null where nothing is uncertain
   */
  public record Design(
      ControlProblem problem,
      Settings settings,
      @Nullable Plan guess,
      @Nullable Choices choices,
      @Nullable ScenarioTree tree,
      Loop loop) {
    int scenarios() {
      return tree == null ? 1 : tree.scenarios();
    }

    /** Why one iteration cannot answer a sample, if it cannot. */
    public Optional<String> whyNotRealTime() {
      if (choices != null) {
        return Optional.of(
            "one iteration cannot decide inputs with 'values': give a time limit instead");
      }
      return tree != null && tree.spec.worstCase()
          ? Optional.of("one iteration cannot find the worst case: give a time limit instead")
          : Optional.empty();
    }
  }

  /**
   * What only a loop has.
   *
   * @param latency from a sample until its inputs take effect
   * @param withoutPreview the signals that are held at their present value
   */
  public record Loop(
      Map<String, Double> safeInputs,
      boolean refusesInfeasible,
      double latency,
      Set<String> withoutPreview) {
    public static final Loop DEFAULTS = new Loop(Map.of(), false, 0, Set.of());
  }

  /**
   * A decision, and what it was made from.
   *
   * @param signals their values at the sample's time
   * @param predicted where the plan starts, if that is later than the sample
   */
  public record Answer(
      Decision decision,
      Map<String, Double> signals,
      @Nullable Sample predicted,
      List<String> warnings) {}

  /**
   * How the inputs with values are decided.
   *
   * @param heldFor by input, for how long the task says that it has had its previous value
   */
  public record Choices(DiscreteRules rules, SearchSettings search, Map<String, Double> heldFor) {}

  /**
   * How much work a sample gets.
   *
   * @param solving ends the search, and leaves some of the call's time to check its plan
   * @param realTime whether a warm sample takes only one iteration
   */
  public record Effort(Budget solving, Budget call, boolean realTime) {

    Budget checking() {
      return Replay.timeToCheck(call);
    }

    public static Effort unlimited() {
      return new Effort(Budget.unlimited(), Budget.unlimited(), false);
    }
  }

  private final Design design;
  private final Previews previews;
  private final Queue<ControllerWorkspace> idle = new ArrayBlockingQueue<>(IDLE_WORKSPACES);

  /** Compiles a problem, or throws if it has faults. */
  public Controller(Design design, Faults faults) {
    this.design = design;
    if (design.problem.grid().kind() != Grid.Kind.FIXED) {
      faults.add(
          design.problem.plant().scenario().path() + ".grid",
          "a loop needs a fixed sample period: give 'end_time' or 'times'");
    }
    faults.throwIfAny();
    previews = new Previews(design);
    idle.add(new ControllerWorkspace(design));
  }

  public Design design() {
    return design;
  }

  /**
   * Answers a sample, or throws if it has faults.
   *
   * @param sample null for the task's own start
   * @param warmStart that of an earlier decision, or empty
   */
  public Answer step(@Nullable Sample sample, byte[] warmStart, Effort effort, Faults faults) {
    if (effort.realTime) {
      design.whyNotRealTime().ifPresent(why -> faults.add("real_time", why));
    }
    LoopToken token = new LoopToken(warmStart, design);
    Loop loop = design.loop;
    boolean isChanged = loop.latency > 0 || !loop.withoutPreview.isEmpty();
    Sample measured =
        sample != null ? token.complete(sample) : isChanged ? taskStart(effort, faults) : null;
    Sample now =
        measured != null ? measured : Sample.of(design.problem.plant().startTime(), Map.of());
    // The signals are read before a workspace has checked the sample.
    now.signals()
        .forEach(
            (name, preview) -> preview.check(Sample.PATH + ".signals." + name, now.time(), faults));
    Map<String, Double> signals = faults.isEmpty() ? previews.valuesAt(now) : Map.of();
    Sample seen = faults.isEmpty() ? previews.withoutForesight(now, signals) : now;
    List<String> warnings = new ArrayList<>();
    if (now.past().isEmpty() && lacksPast(now.time())) {
      warnings.add(NO_PAST);
    }
    Sample predicted = loop.latency > 0 ? predict(seen, effort, warnings, faults) : null;
    ControllerWorkspace.Occasion occasion =
        new ControllerWorkspace.Occasion(now.time(), sample == null, now.changesNothing());
    Decision decision =
        at(
            predicted != null ? predicted : measured != null ? seen : null,
            faults,
            workspace -> workspace.decide(token, occasion, effort));
    warnings.addAll(previews.warnings(seen, decision.time()));
    return new Answer(decision, signals, predicted, warnings);
  }

  /** Whether the model reads a past that neither its formulas nor the task's start can tell. */
  public boolean lacksPast(double time) {
    return time != design.problem.plant().startTime()
        && design.problem.plant().delays().stream()
            .filter(delay -> delay.length() > 0)
            .map(Delay::channel)
            .anyMatch(channel -> channel == null || channel.isFree());
  }

  /** The value of each signal at a sample that has no faults. */
  public Map<String, Double> signalsAt(@Nullable Sample sample) {
    return previews.valuesAt(
        sample != null ? sample : Sample.of(design.problem.plant().startTime(), Map.of()));
  }

  /**
   * The task's own start as a sample. Null if the model is not defined there, which a solve
   * reports.
   */
  private @Nullable Sample taskStart(Effort effort, Faults faults) {
    double time = design.problem.plant().startTime();
    Sample start = Sample.of(time, Map.of());
    Assessment instant = follow(null, standing(start, 0), effort.checking(), faults);
    return instant.failure() == null ? start.after(instant.run(), time) : null;
  }

  /**
   * The sample as it will be when its inputs take effect. Null, with a warning, if that is not
   * known.
   */
  private @Nullable Sample predict(
      Sample sample, Effort effort, List<String> warnings, Faults faults) {
    if (sample.state().isEmpty()) {
      return null;
    }
    Map<String, Past> past =
        design.problem.finiteDelays().isEmpty()
            ? sample.past()
            : at(sample, faults, workspace -> workspace.sampleConditions.past);
    Sample whole = sample.withHistory(sample.previous(), sample.heldFor(), past);
    double latency = design.loop.latency;
    Assessment ahead = follow(whole, standing(sample, latency), effort.checking(), faults);
    Termination failure = ahead.failure();
    if (failure != null) {
      warnings.add(
          "The plan starts at the sample, since the state after the latency could not be predicted. "
              + failure.detail());
      return null;
    }
    Map<String, Double> heldFor =
        new HashMap<>(design.choices == null ? Map.of() : design.choices.heldFor);
    heldFor.putAll(sample.heldFor());
    heldFor.replaceAll((name, time) -> time + latency);
    return whole
        .withHistory(sample.previous(), heldFor, past)
        .after(ahead.run(), sample.time() + latency);
  }

  /** The inputs as they stand, held for some time. */
  private Plan standing(Sample sample, double time) {
    ControlProblem problem = design.problem;
    Plan usual = Guesses.usual(problem, new RuntimeParameters(problem));
    for (int i = 0; i < usual.inputs.length; i++) {
      Control control = problem.controls().get(i);
      Arrays.fill(
          usual.inputs[i],
          sample
              .previous()
              .getOrDefault(control.name(), control.previous.orElse(usual.inputs[i][0])));
    }
    return new Plan(new double[] {0, time}, usual.inputs, usual.unknowns, null);
  }

  /** Simulates given inputs from a sample on. The plan may have any nodes. */
  public Assessment follow(@Nullable Sample sample, Plan plan, Budget budget, Faults faults) {
    if (design.problem.finiteDelays().isEmpty()) {
      return at(sample, faults, workspace -> workspace.follow(plan, budget));
    }
    ControlProblem exact = design.problem.withExactDelays();
    SampleConditions conditions =
        new SampleConditions(
            exact, design.tree == null ? null : new ScenarioTree(exact, design.tree.spec, faults));
    if (sample != null) {
      conditions.enter(sample, faults);
    }
    faults.throwIfAny();
    return new PlanChecker(exact, conditions).follow(plan, budget);
  }

  /** A workspace that is left by an exception is dropped, in whatever state it is. */
  private <T> T at(@Nullable Sample sample, Faults faults, Function<ControllerWorkspace, T> work) {
    // A used workspace has lost the task's start, and remembers the roots of algebraic equations.
    boolean reusable = sample != null && design.problem.plant().algebraicCount() == 0;
    ControllerWorkspace workspace = reusable ? idle.poll() : null;
    if (workspace == null) {
      workspace = new ControllerWorkspace(design);
    }
    if (sample != null) {
      workspace.enter(sample, faults);
    }
    faults.throwIfAny();
    T answer = work.apply(workspace);
    if (reusable) {
      idle.offer(workspace);
    }
    return answer;
  }
}
