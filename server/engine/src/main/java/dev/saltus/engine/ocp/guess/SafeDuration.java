package dev.saltus.engine.ocp.guess;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import java.util.Random;

/**
 * Shortens a free duration that nobody has guessed, until the model lasts that long. The bounds
 * alone can suggest a time in which a tank runs dry, or a fast plant takes a million steps.
 */
public final class SafeDuration {
  /** An interval that takes more steps spans far more than the plant's own time scale. */
  private static final long MOST_STEPS = 200;

  /** A failure shows only that the plant lasts for less, so half of that time is tried. */
  private static final double MARGIN = 0.5;

  private static final int MOST_ROUNDS = 20;

  private SafeDuration() {}

  /** The same plan if it can be simulated, and else a shorter one. */
  public static Plan of(
      Plan plan, ControlProblem problem, RuntimeParameters runtime, Budget budget) {
    Transcription plain = Transcription.of(problem, Variant.PLAIN);
    Flow flow = Flow.of(plain.system, plain.integrator.withMaxSteps(MOST_STEPS), 0);
    flow.setBudget(budget);
    Plan shorter = plan;
    for (int round = 0; round < MOST_ROUNDS && !budget.isSpent(); round++) {
      if (lasts(flow, runtime, shorter) && isQuickWhenDriven(flow, problem, runtime, shorter)) {
        return shorter;
      }
      double whole = shorter.nodes[shorter.nodes.length - 1];
      double reached = (flow.time() - runtime.startTime) / whole;
      if (!(reached > 0)) {
        break;
      }
      double[] nodes = problem.grid().shortened(shorter.nodes, MARGIN * reached);
      if (nodes[nodes.length - 1] >= whole) {
        break;
      }
      shorter = plan.withNodes(nodes);
    }
    return shorter;
  }

  /** A plant at rest shows nothing of its time scale. Other failures belong to these inputs. */
  private static boolean isQuickWhenDriven(
      Flow flow, ControlProblem problem, RuntimeParameters runtime, Plan plan) {
    long before = flow.steps();
    Plan driven = Guesses.shaken(problem, runtime, plan, 1, new Random(0));
    return lasts(flow, runtime, driven) || flow.steps() - before < MOST_STEPS;
  }

  private static boolean lasts(Flow flow, RuntimeParameters runtime, Plan plan) {
    try {
      runtime.simulate(flow, plan, FlowListener.NONE);
      return true;
    } catch (NumericalFailure undefined) {
      return false;
    }
  }
}
