package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.ocp.problem.Constraint;
import dev.saltus.engine.ocp.problem.Constraint.Place;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Columns;
import dev.saltus.engine.ocp.transcription.Peaks;
import dev.saltus.engine.ocp.verify.ReplaySystem.Side;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Trace;
import dev.saltus.engine.simulation.Recorder;
import java.util.function.Function;

/**
 * Simulates a plan, with a finer integrator and a denser search for peaks than the solver uses, and
 * reports its cost and what it breaks. It is a workspace for one thread.
 */
public final class Replay implements PlanReplay {
  /** The least number of samples of each path constraint over the whole grid. */
  private static final int SAMPLES = 4096;

  private static final int LEAST_POINTS = 100;
  private static final double GRACE_SECONDS = 2;

  private final ControlProblem problem;
  private final RuntimeParameters runtime;
  private final ReplaySystem checks;
  private final boolean between;
  private final boolean located;
  private final Flow flow;
  private final Peaks peaks;
  private final double[] outputs;

  /** On the model that the problem asks for. */
  public Replay(ControlProblem problem, RuntimeParameters runtime) {
    this(problem, runtime, finer(problem.integrator()), problem.holdsBetweenNodes());
  }

  private Replay(
      ControlProblem problem,
      RuntimeParameters runtime,
      IntegratorSpec integrator,
      boolean between) {
    this.problem = problem;
    this.runtime = runtime;
    this.between = between;
    checks = ReplaySystem.of(problem, integrator);
    located = integrator.locates(problem.plant());
    flow = Flow.of(checks.system, integrator, 0);
    peaks =
        new Peaks(
            checks.system, flow, checks.pathSides.stream().mapToInt(Side::output).toArray(), 0);
    outputs = new double[checks.system.outputs().size()];
  }

  private static IntegratorSpec finer(IntegratorSpec given) {
    return given
        .withRelativeTolerance(Math.min(given.relativeTolerance(), 1e-10))
        .withAbsoluteTolerance(0);
  }

  /**
   * What a plan does on the plant itself, as a simulation with default options follows it: no fixed
   * steps, no smoothing, and constraints between the nodes too. Its run holds only the end.
   */
  public static Assessment onExactPlant(
      ControlProblem problem, RuntimeParameters runtime, Plan plan, Budget budget) {
    return new Replay(problem, runtime, IntegratorSpec.DEFAULT, true).new Pass(plan, false, false)
        .run(budget);
  }

  /** A plan is checked even once the time for finding it has run out. */
  public static Budget timeToCheck(Budget call) {
    return call.isSpent()
        ? Budget.unlimited().tracedBy(call.trace()).limitedTo(GRACE_SECONDS)
        : call;
  }

  /** Runs a check, and runs it again with that grace if the time runs out in the middle of it. */
  public static Assessment evenIfLate(Budget call, Function<Budget, Assessment> check) {
    boolean late = call.isSpent();
    Assessment assessment = check.apply(timeToCheck(call));
    Termination failure = assessment.failure();
    return !late && failure != null && failure.reason() == Termination.Reason.TIME_LIMIT
        ? check.apply(timeToCheck(call))
        : assessment;
  }

  @Override
  public Assessment openLoop(Plan plan, Budget budget) {
    return new Pass(plan, false, true).run(budget);
  }

  @Override
  public Assessment intervalByInterval(Plan plan, Budget budget) {
    return new Pass(plan, true, true).run(budget);
  }

  @Override
  public Assessment checkIntervals(Plan plan, Budget budget) {
    return new Pass(plan, true, false).run(budget);
  }

  /** One simulation. */
  private final class Pass implements FlowListener {
    private final Plan plan;
    private final boolean anchored;
    private final boolean records;
    private final ViolationTally tally = new ViolationTally(problem.constraints);
    private final double[] sizes = new double[problem.plant().stateCount()];
    private FlowListener recorder = FlowListener.NONE;
    private double objective;
    private double drift;
    private int interval;
    private boolean watching;

    Pass(Plan plan, boolean anchored, boolean records) {
      this.records = records;
      this.plan = plan;
      this.anchored = anchored;
      for (int k = 0; plan.states != null && k < plan.states.length; k++) {
        for (int i = 0; i < sizes.length; i++) {
          sizes[i] = Math.max(sizes[i], Math.abs(plan.states[k][i]));
        }
      }
    }

    Assessment run(Budget budget) {
      long began = System.nanoTime();
      flow.setBudget(budget);
      Recorder record = null;
      Termination failure = null;
      try {
        runtime.start(flow, plan);
        if (records) {
          record =
              new Recorder(
                  checks.system, flow, Math.max(Recorder.DEFAULT_POINTS, 2 * plan.nodes.length));
          recorder = record;
        }
        for (; interval + 1 < plan.nodes.length && flow.stop().isEmpty(); interval++) {
          cross();
        }
        finish();
      } catch (NumericalFailure undefined) {
        failure = undefined.termination();
      }
      record = record != null ? record : new Recorder(checks.system, flow, 2);
      budget.trace().spent(Trace.Phase.CHECKING, began);
      return new Assessment(
          failure == null ? objective : Double.NaN,
          tally.violations(),
          drift,
          record.finish(),
          failure);
    }

    private void cross() {
      double start = runtime.startTime + plan.nodes[interval];
      if (anchored && interval > 0 && plan.states != null) {
        collectIntegrals();
        flow.resume(start, plan.states[interval], 0, flow.mode());
      }
      runtime.applyInputs(flow, plan, interval);
      if (located) {
        flow.advance(start, recorder);
      }
      flow.outputs(outputs);
      objective += flow.requireFinite(outputs, checks.sumOutput);
      for (Side side : checks.sides) {
        Constraint constraint = constraint(side);
        if (constraint.isOnPath() && constraint.covers(interval)) {
          note(side, flow.time(), interval > 0 || checks.steps[side.constraint()] || isSwept(side));
        } else if (constraint.place() == Place.MOVE
            || (constraint.place() == Place.NODE && constraint.index() == interval)) {
          note(side, flow.time(), true);
        }
      }
      watching = between && located && !checks.pathSides.isEmpty();
      if (watching) {
        peaks.begin(false, plan.nodes[plan.nodes.length - 1] / SAMPLES);
      }
      flow.advance(runtime.startTime + plan.nodes[interval + 1], this);
      if (watching) {
        peaks.end();
        for (int w = 0; w < peaks.values.length; w++) {
          Side side = checks.pathSides.get(w);
          if (constraint(side).covers(interval)) {
            tally.note(
                side.constraint(),
                peaks.times[w],
                peaks.values[w],
                peaks.companions[w],
                isSwept(side));
          }
        }
      }
      objective += tally.charge();
      if (!problem.grid().phases().isEmpty() && interval + 2 < plan.nodes.length) {
        closePhase();
      }
      for (int i = 0; i < sizes.length && plan.states != null; i++) {
        double gap = Math.abs(flow.value(i) - plan.states[interval + 1][i]);
        drift = Math.max(drift, gap / Math.max(sizes[i], 1e-6));
      }
    }

    /** Reads what holds at the end of a phase, if the interval is the last of one. */
    private void closePhase() {
      flow.outputs(outputs);
      for (Side side : checks.sides) {
        Constraint constraint = constraint(side);
        if (constraint.place() == Place.END && constraint.index() == interval) {
          note(side, flow.time(), true);
        } else if (constraint.isOnPath()
            && constraint.covers(interval)
            && !constraint.covers(interval + 1)) {
          note(side, flow.time(), !checks.steps[side.constraint()] && !isSwept(side));
        }
      }
      objective += tally.charge();
    }

    private void finish() {
      collectIntegrals();
      flow.advance(flow.time(), recorder);
      flow.outputs(outputs);
      objective += flow.requireFinite(outputs, checks.terminalOutput);
      for (Side side : checks.sides) {
        Constraint constraint = constraint(side);
        boolean atPoint =
            constraint.place() == Place.NODE
                || constraint.place() == Place.INSIDE
                || constraint.place() == Place.END;
        if (constraint.place() == Place.INTEGRAL) {
          double total = side.sign() * tally.integral(side.constraint());
          double first = outputs[side.output() + 1] + (side.sign() > 0 ? total : 0);
          tally.note(
              side.constraint(),
              flow.time(),
              flow.requireFinite(outputs, side.output()) + total,
              first,
              true);
        } else if (constraint.isOnPath() && constraint.covers(plan.nodes.length - 2)) {
          note(side, flow.time(), !checks.steps[side.constraint()] && !isSwept(side));
        } else if (constraint.place() == Place.TERMINAL
            || (atPoint && !tally.isNoted(side.constraint()))) {
          note(side, flow.time(), true);
        }
      }
      objective += tally.charge();
    }

    private void collectIntegrals() {
      objective += flow.value(checks.costRow);
      for (int s = 0; s < checks.sides.size(); s++) {
        Side side = checks.sides.get(s);
        if (side.integralRow() != Columns.NONE
            && (s == 0 || checks.sides.get(s - 1).constraint() != side.constraint())) {
          tally.accumulate(side.constraint(), flow.value(side.integralRow()));
        }
      }
    }

    /** Whether a soft constraint pays for its worst over each interval, not for the nodes. */
    private boolean isSwept(Side side) {
      return between && located && checks.moves[side.constraint()];
    }

    @Override
    public void stepped(double start, double end) {
      record(start, end);
      boolean border = between && !located && end < runtime.startTime + plan.nodes[interval + 1];
      if (border) {
        objective += tally.charge();
        flow.peekValues(end);
        flow.outputs(outputs);
        checks.pathSides.stream()
            .filter(side -> constraint(side).covers(interval))
            .forEach(side -> note(side, end, checks.moves[side.constraint()]));
      }
      if (watching) {
        peaks.stepped(start, end);
      }
      for (Side side : checks.sides) {
        double at = runtime.startTime + constraint(side).time();
        if (constraint(side).place() == Place.INSIDE && at > start && at <= end) {
          flow.peekValues(at);
          flow.outputs(outputs);
          note(side, at, true);
        }
      }
    }

    /** One step can span a whole parabola, so a long one is also recorded inside. */
    private void record(double start, double end) {
      double share = (end - start) / plan.nodes[plan.nodes.length - 1];
      int parts = records && located ? (int) Math.ceil(LEAST_POINTS * share - 1e-6) : 1;
      for (int part = 1; part < parts; part++) {
        double at = start + (end - start) * part / parts;
        flow.peekValues(at);
        recorder.stepped(start, at);
      }
      if (parts > 1) {
        flow.peekValues(end);
      }
      recorder.stepped(start, end);
    }

    @Override
    public void arrived() {
      if (watching) {
        peaks.arrived();
      }
    }

    @Override
    public void settled() {
      recorder.settled();
      if (watching) {
        peaks.settled();
      }
    }

    @Override
    public void occurred(Occurrence occurrence) {
      recorder.occurred(occurrence);
    }

    @Override
    public void warned(String topic, String sentence) {
      recorder.warned(topic, sentence);
    }

    private void note(Side side, double time, boolean charged) {
      tally.note(
          side.constraint(),
          time,
          flow.requireFinite(outputs, side.output()),
          outputs[side.output() + 1],
          charged);
    }

    private Constraint constraint(Side side) {
      return problem.constraints.get(side.constraint());
    }
  }
}
