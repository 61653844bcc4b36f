package dev.saltus.engine.mpc;

import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.ocp.verify.Replay;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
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
      @Nullable ScenarioTree tree) {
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
  public Decision step(@Nullable Sample sample, byte[] warmStart, Effort effort, Faults faults) {
    if (effort.realTime) {
      design.whyNotRealTime().ifPresent(why -> faults.add("real_time", why));
    }
    return at(sample, faults, workspace -> workspace.decide(warmStart, effort));
  }

  /** Simulates given inputs from a sample on. The plan may have any nodes. */
  public Assessment follow(@Nullable Sample sample, Plan plan, Budget budget, Faults faults) {
    if (design.problem.finiteDelays().isEmpty()) {
      return at(sample, faults, workspace -> workspace.follow(plan, budget));
    }
    ControlProblem exact = design.problem.withExactDelays();
    SampleConditions conditions = new SampleConditions(exact, null);
    if (sample != null) {
      conditions.enter(sample, faults);
    }
    faults.throwIfAny();
    return new Replay(exact, conditions.runtime).openLoop(plan, budget);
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
