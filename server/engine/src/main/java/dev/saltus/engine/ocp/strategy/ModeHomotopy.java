package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.ocp.problem.EventGuards;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.relaxation.SoftPath;
import dev.saltus.engine.ocp.relaxation.SwitchSizes;
import dev.saltus.engine.ocp.sequence.ArcSequence;
import dev.saltus.engine.ocp.sequence.EventSchedule;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.sequence.WarpedGrid;
import dev.saltus.engine.ocp.transcription.ScheduledEvents;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.NumericalFailure;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One path from a relaxed problem towards the exact one. Switches are smoothed, so that the
 * gradient sees formulas that the plan does not visit. Events fire when the optimiser likes, at a
 * price for missing their guards. Each step makes both tighter.
 */
final class ModeHomotopy {
  private final LocalSolver solver;
  private final SwitchSizes sizes;
  private final double firstPrice;
  private final @Nullable SoftPath walls;

  private ScheduledEvents events;
  private Shooting shooting;

  /** The last answer, on its warped grid; and the nodes that those stand for. */
  private Plan warped;

  private double[] nodes;
  private EventSchedule schedule;
  private int level;
  private boolean isDefined = true;

  /** Whether the last level still changed the objective much, so that guards or walls give way. */
  private boolean isPriceTooLow;

  /**
   * Solves the loosest problem.
   *
   * @param firstPrice what it costs there to miss a guard by that guard's size
   */
  ModeHomotopy(
      LocalSolver solver,
      SwitchSizes sizes,
      Plan start,
      EventSchedule schedule,
      double firstPrice,
      @Nullable SoftPath walls) {
    this.walls = walls;
    this.solver = solver;
    this.sizes = sizes;
    this.firstPrice = firstPrice;
    this.schedule = schedule;
    warped = start;
    nodes = start.nodes;
    events = new ScheduledEvents(solver.problem, new WarpedGrid(solver.problem, schedule, nodes));
    shooting = new Shooting(events.transcription, solver.runtime, events);
    solve(this::load);
    if (walls != null && isDefined) {
      walls.learnFrom(shooting);
      solve(() -> {});
    }
  }

  /** Whether there is a tighter problem that is worth solving. */
  boolean canTighten() {
    int levels = isPriceTooLow ? SwitchSizes.MOST_LEVELS : sizes.levels();
    return isDefined && level + 1 < levels && !solver.isSpent();
  }

  /** Solves the next tighter problem, from the last answer. */
  void tighten() {
    double before = objective();
    level++;
    solve(() -> {});
    boolean hasPrices = walls != null || !sizes.guards.isEmpty();
    isPriceTooLow =
        hasPrices
            && objective() - before
                > Thresholds.ALLOWANCE_WHILE_LOOSE * shooting.optimizer().objectiveSize();
    regrid();
  }

  /**
   * Gives the events the nodes that are now nearest, so that the grid stays much like the user's.
   */
  private void regrid() {
    for (int round = 0; round < Thresholds.MOST_REGRIDS && isDefined; round++) {
      WarpedGrid grid = new WarpedGrid(solver.problem, schedule, nodes);
      if (grid.hasNodesOf(events.grid)) {
        return;
      }
      events = new ScheduledEvents(solver.problem, grid);
      shooting = new Shooting(events.transcription, solver.runtime, events);
      solve(this::load);
    }
  }

  private void load() {
    Plan start = warped.resampled(events.grid.warp(nodes, events.grid.firstSpans()));
    shooting.load(start.withNodes(nodes), solver.budget);
  }

  /** Solves at the present level, after a step that evaluates the model at that level too. */
  private void solve(Runnable preparation) {
    double growth = Math.pow(SwitchSizes.GROWTH, level);
    for (EventGuards.Steerable guard : sizes.guards) {
      events.setPrice(guard.event(), growth * firstPrice / Math.pow(sizes.of(guard), 2));
    }
    if (walls != null) {
      walls.price(shooting, growth);
    }
    shooting.program.boundJunctions();
    solver.runtime.set(Plant.STEEPNESS_SLOT, sizes.steepness(level));
    try {
      preparation.run();
      solver.run(shooting, options());
      Plan plan = shooting.plan();
      nodes = plan.nodes;
      double[] times = events.grid.warp(nodes, events.spans(shooting.optimizer().variables()[0]));
      warped = plan.withNodes(times);
      schedule = events.grid.schedule(times, nodes[nodes.length - 1]);
    } catch (NumericalFailure undefined) {
      isDefined = false;
    } finally {
      solver.runtime.set(Plant.STEEPNESS_SLOT, solver.problem.integrator().steepness());
    }
  }

  private SqpOptions options() {
    return solver
        .smoothOptions()
        .withTolerance(Thresholds.APPROACH_TOLERANCE)
        .withMaxIterations(Thresholds.ITERATIONS_OF_A_STEP);
  }

  /** That of the last relaxed problem; infinite where its answer is far from feasible. */
  double objective() {
    boolean isNear = isDefined && shooting.optimizer().violation() < Thresholds.NEARLY_FEASIBLE;
    return isNear ? shooting.optimizer().objective() : Double.POSITIVE_INFINITY;
  }

  /** The last answer on the user's grid, made to pass any guard that it only comes close to. */
  ReferencePlan finish() {
    Optional<ArcSequence> arcs = hasEvents() && isDefined ? simulate() : Optional.empty();
    if (arcs.isPresent() && arcs.get().events() < schedule.size()) {
      solve(() -> events.aimBeyond(shooting));
      arcs = simulate();
    }
    return arcs.map(ReferencePlan::of).orElseGet(() -> ReferencePlan.of(warped.resampled(nodes)));
  }

  private Optional<ArcSequence> simulate() {
    return solver.simulator().arcs(ReferencePlan.of(warped), nodes);
  }

  boolean hasEvents() {
    return schedule.size() > 0;
  }

  /** Whether two paths have come to the same optimum, as far as loose solves can tell. */
  boolean agreesWith(ModeHomotopy other) {
    return schedule.events().equals(other.schedule.events())
        && (objective() == other.objective()
            || Math.abs(objective() - other.objective())
                <= Thresholds.SAME_RELAXED
                    * Math.min(Math.abs(objective()), Math.abs(other.objective())));
  }
}
