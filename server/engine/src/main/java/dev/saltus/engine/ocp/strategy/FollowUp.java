package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Verifier;
import dev.saltus.engine.run.Strategy;
import java.util.List;

/** The solve from one start: the conditions and the runs of {@link Strategies#FOLLOW_UPS}. */
final class FollowUp implements Strategies.Traced {
  private final LocalSolver solver;
  private final boolean switched;
  private final Attempt first;
  private SqpOptions options;
  private Attempt latest;
  private Attempt best;
  private Variant variant = Variant.PLAIN;

  private FollowUp(LocalSolver solver, Plan start, SqpOptions given) {
    this.solver = solver;
    switched = !Transcription.of(solver.problem, variant).formulation.switchDistances().isEmpty();
    options = switched ? given.withMaxIterations(Thresholds.ITERATIONS_BEFORE_PINNING) : given;
    first = solver.attempt(variant, start, options);
    latest = first;
    best = first;
  }

  static Attempt solve(
      LocalSolver solver, Plan start, SqpOptions options, List<Strategy<FollowUp>> strategies) {
    FollowUp followUp = new FollowUp(solver, start, options);
    Strategy.runInOrder(strategies, followUp, solver.budget.trace());
    return followUp.best;
  }

  @Override
  public LocalSolver solver() {
    return solver;
  }

  boolean isStuckOnSwitches() {
    return switched && (isUnfinished() || first.status() == SqpStatus.STALLED) && !solver.isSpent();
  }

  void fixSequence() {
    SequenceSearch.from(solver, ReferencePlan.of(first.plan()))
        .ifPresent(found -> best = best.or(found));
  }

  boolean isStillStuck() {
    return isStuckOnSwitches() && !best.isSolved();
  }

  void pin() {
    SwitchPinning.from(solver, first.plan())
        .ifPresent(pinned -> best = best.or(solver.log.record(pinned)));
  }

  boolean isStillUnfinished() {
    return switched && isUnfinished() && !best.isSolved() && !solver.isSpent();
  }

  private boolean isUnfinished() {
    return first.status() == SqpStatus.ITERATION_LIMIT;
  }

  void goOn() {
    options = solver.laterOptions().withSingleShooting(options.singleShooting());
    latest = solver.attempt(variant, first.plan(), options);
    best = best.or(latest);
  }

  boolean failsItsReplay() {
    boolean mendable = latest.needsFeedback() && variant.refinement() == 0 && staysNearItsPlan();
    return latest.status() == SqpStatus.CONVERGED
        && (!latest.isSolved() || mendable)
        && variant.refinement() < Thresholds.MOST_REFINEMENTS
        && solver.mayImproveOn(latest);
  }

  /** Solves with a finer integrator, more windows, and the broken constraints held more tightly. */
  void refine() {
    do {
      variant = variant.refined();
      latest.assessment().tighten(solver.workspace(variant).program);
      boolean single =
          options.singleShooting()
              || (solver.settings.method() != Settings.Method.MULTIPLE_SHOOTING
                  && staysNearItsPlan());
      Attempt finer = solver.attempt(variant, latest.plan(), options.withSingleShooting(single));
      boolean replaces = finer.isSolved() && best.equals(latest);
      latest = finer.isSolved() ? finer : latest.or(finer);
      best = replaces ? finer : best.or(latest);
    } while (failsItsReplay());
  }

  private boolean staysNearItsPlan() {
    return latest.openLoop().failure() == null && latest.openLoop().drift() < Verifier.LOST_DRIFT;
  }
}
