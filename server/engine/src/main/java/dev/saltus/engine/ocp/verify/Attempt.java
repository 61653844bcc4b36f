package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.run.Termination;
import org.jspecify.annotations.Nullable;

/**
 * Where one local solve ended, and what a replay made of that.
 *
 * @param assessment the replay that counts: the open loop, or else one interval at a time
 * @param evidence null unless the status is that it converged
 * @param obstacle why the model was not defined where the solver wanted to go, if it was not
 */
public record Attempt(
    SqpStatus status,
    Plan plan,
    Assessment assessment,
    Assessment openLoop,
    @Nullable Evidence evidence,
    @Nullable ConstraintMultipliers multipliers,
    @Nullable Termination obstacle) {

  /** Two objectives that differ by less than this share are the same optimum. */
  private static final double SAME = 1e-7;

  /** Stationary plans are more accurate, and a large constant in the cost must not hide a gain. */
  private static final double SAME_WHEN_STATIONARY = 1e-10;

  public boolean isSolved() {
    return status == SqpStatus.CONVERGED && assessment.isFeasible();
  }

  /** Whether there is no point in trying anything else. */
  public boolean isFinal() {
    return status == SqpStatus.UNBOUNDED && assessment.failure() == null;
  }

  /** Whether the plan could only be checked interval by interval. */
  public boolean needsFeedback() {
    return !assessment.equals(openLoop);
  }

  /** The solver's ending, unless the replay contradicts it. */
  public Termination.Reason ending() {
    boolean refuted = status == SqpStatus.CONVERGED && !assessment.isFeasible();
    return refuted ? Termination.Reason.STALLED : Termination.Reason.valueOf(status.name());
  }

  /** This attempt, called optimal on grounds other than its own slopes alone. */
  public Attempt optimalOn(Evidence.Grounds grounds) {
    Evidence given = new Evidence(grounds, evidence == null ? Double.NaN : evidence.descent());
    return new Attempt(
        SqpStatus.CONVERGED, plan, assessment, openLoop, given, multipliers, obstacle);
  }

  /** This attempt with the evidence of an optimum that it lies just beside. */
  public Attempt optimalAs(Attempt optimum) {
    return new Attempt(
        SqpStatus.CONVERGED,
        plan,
        assessment,
        openLoop,
        optimum.evidence,
        optimum.multipliers,
        obstacle);
  }

  /** This attempt without a claim to be optimal. */
  public Attempt unfinished() {
    return status == SqpStatus.CONVERGED ? stalled() : this;
  }

  public Attempt stalled() {
    return new Attempt(SqpStatus.STALLED, plan, assessment, openLoop, null, null, obstacle);
  }

  /** Whether it is about as infeasible as another, or as feasible and about as costly. */
  public boolean confirms(Attempt other) {
    boolean feasible = assessment.isFeasible() && other.assessment.isFeasible();
    double own = feasible ? assessment.objective() : assessment.infeasibility();
    double others = feasible ? other.assessment.objective() : other.assessment.infeasibility();
    return Math.abs(own - others) <= 3e-3 * Math.abs(own);
  }

  /** The better of the two; this one where they are as good. */
  public Attempt or(Attempt other) {
    return other.beats(this) || other.isBetterOptimumThan(this) ? other : this;
  }

  /** Whether both are stationary, and this one's objective is lower by more than a replay errs. */
  private boolean isBetterOptimumThan(Attempt other) {
    double gain = other.assessment.objective() - assessment.objective();
    return isStationary()
        && other.isStationary()
        && gain > SAME_WHEN_STATIONARY * Math.abs(assessment.objective()) + 1e-14;
  }

  private boolean isStationary() {
    return isSolved() && evidence != null && evidence.grounds() == Evidence.Grounds.STATIONARY;
  }

  public boolean beats(Attempt other) {
    if (isFinal() || other.isFinal()) {
      return !other.isFinal();
    }
    boolean feasible = assessment.isFeasible();
    if (feasible != other.assessment.isFeasible()) {
      return feasible;
    }
    double own = feasible ? assessment.objective() : assessment.infeasibility();
    double others = feasible ? other.assessment.objective() : other.assessment.infeasibility();
    // A verdict is worth more than a slightly better point that has none.
    SqpStatus verdict = feasible ? SqpStatus.CONVERGED : SqpStatus.INFEASIBLE;
    boolean level = (status == verdict) == (other.status == verdict);
    double margin =
        (level ? SAME : feasible ? 1e-5 : 0.5) * Math.abs(Math.min(own, others)) + 1e-14;
    return own < others + (!level && status == verdict ? margin : -margin);
  }
}
