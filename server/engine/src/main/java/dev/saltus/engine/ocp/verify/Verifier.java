package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.condensing.CondensedProgram;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import org.jspecify.annotations.Nullable;

/** Makes an {@link Attempt} of where a solve ended, by replaying its plan. It serves one thread. */
public final class Verifier {
  /** A replay that drifts further from its plan's states, over their size, has left that plan. */
  public static final double LOST_DRIFT = 1e-3;

  private final PlanReplay replay;
  private final Budget budget;

  public Verifier(ControlProblem problem, RuntimeParameters runtime, Budget budget) {
    this(new Replay(problem, runtime), budget);
  }

  public Verifier(PlanReplay replay, Budget budget) {
    this.replay = replay;
    this.budget = budget;
  }

  public Attempt verify(Shooting shooting, SqpStatus status) {
    ConstraintMultipliers multipliers = null;
    if (status == SqpStatus.CONVERGED) {
      shooting.optimizer().minimizeMultipliers(budget);
      multipliers = new ConstraintMultipliers(shooting);
    }
    return verify(shooting.optimizer(), status, shooting.plan(), multipliers);
  }

  public Attempt verify(CondensedProgram program, Sqp sqp, SqpStatus status) {
    if (status != SqpStatus.CONVERGED || program.isUnstable()) {
      return verify(sqp, status, program.read(sqp.variables()[0]), null).unfinished();
    }
    sqp.minimizeMultipliers(budget);
    Plan plan = program.conclude(sqp);
    return verify(sqp, status, plan, new ConstraintMultipliers(program, sqp, budget));
  }

  public Attempt verify(
      Sqp sqp, SqpStatus status, Plan plan, @Nullable ConstraintMultipliers multipliers) {
    NumericalFailure obstacle = sqp.obstacle();
    return verify(
        status,
        plan,
        status == SqpStatus.CONVERGED ? Evidence.of(sqp) : null,
        multipliers,
        obstacle == null ? null : obstacle.termination());
  }

  /** How far the plant strays from a plan's states, over their size. */
  public double drift(Plan plan) {
    Assessment open = replay.openLoop(plan, budget);
    return open.failure() == null ? open.drift() : Double.POSITIVE_INFINITY;
  }

  /** The attempt of a plan that no solve has called optimal. */
  public Attempt unfinished(Plan plan) {
    return verify(SqpStatus.STALLED, plan, null, null, null);
  }

  /** The attempt of a solve that could not begin. */
  public Attempt failed(Plan start, NumericalFailure failure) {
    SqpStatus status = budget.isSpent() ? SqpStatus.TIME_LIMIT : SqpStatus.STALLED;
    return verify(status, start.withoutStates(), null, null, failure.termination());
  }

  private Attempt verify(
      SqpStatus status,
      Plan plan,
      @Nullable Evidence evidence,
      @Nullable ConstraintMultipliers multipliers,
      @Nullable Termination obstacle) {
    Assessment open = Replay.evenIfLate(budget, allowed -> replay.openLoop(plan, allowed));
    boolean lost = open.failure() != null || open.drift() > LOST_DRIFT;
    if (plan.states != null && (lost || !open.isFeasible())) {
      Assessment anchored =
          Replay.evenIfLate(budget, allowed -> replay.intervalByInterval(plan, allowed));
      boolean joined = anchored.failure() == null && anchored.drift() <= Violation.TOLERANCE;
      if (joined && (anchored.isFeasible() || lost) && !agree(open, anchored)) {
        return new Attempt(status, plan, anchored, open, evidence, multipliers, obstacle);
      }
    }
    return new Attempt(status, plan, open, open, evidence, multipliers, obstacle);
  }

  /** A state that stays near zero can drift far beside its size, and change nothing. */
  private static boolean agree(Assessment open, Assessment anchored) {
    return open.isFeasible() == anchored.isFeasible()
        && Math.abs(open.objective() - anchored.objective())
            <= Violation.TOLERANCE * Math.abs(anchored.objective())
        && Math.abs(open.infeasibility() - anchored.infeasibility())
            <= LOST_DRIFT * anchored.infeasibility();
  }
}
