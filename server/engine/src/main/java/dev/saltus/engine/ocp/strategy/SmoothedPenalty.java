package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.transcription.Formulation;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Evidence;
import dev.saltus.engine.run.NumericalFailure;
import java.util.ArrayList;
import java.util.List;

/**
 * Wang and Gatzke's Algorithm 1: the path constraints become a smoothed penalty, whose weight rises
 * and whose smoothing falls until the objective settles. Here the plan also has to pass its replay.
 */
final class SmoothedPenalty {
  private static final int MOST_ROUNDS = 30;

  /** The rounds end once the weight has grown by this much. */
  private static final double MOST_GROWTH = 1e12;

  final List<PenaltyRound> rounds = new ArrayList<>();

  private final LocalSolver solver;
  private final Settings.Penalty settings;

  SmoothedPenalty(LocalSolver solver, Settings.Penalty settings) {
    this.solver = solver;
    this.settings = settings;
  }

  Attempt from(Plan start) {
    ControlProblem problem = solver.problem;
    Shooting shooting = solver.workspace(Variant.PENALIZED);
    long constraints =
        Math.max(1, problem.constraints.stream().filter(Formulation::isPenalized).count());
    double rho = settings.rho();
    double epsilon =
        settings
            .epsilon()
            .orElse(2 * settings.tolerance() / ((1 + Math.sqrt(5)) * rho * constraints));
    double before = Double.NaN;
    double lastOptimum = Double.NaN;
    try {
      shooting.load(start, solver.budget);
      while (true) {
        solver.runtime.set(problem.rho, rho);
        solver.runtime.set(problem.epsilon, epsilon);
        SqpStatus status = solver.run(shooting, solver.options());
        Attempt attempt = solver.verifier.verify(shooting, status);
        if (solver.isSpent() || status == SqpStatus.INFEASIBLE || status == SqpStatus.UNBOUNDED) {
          return attempt.unfinished();
        }
        double objective = shooting.optimizer().objective();
        report(shooting, rho, epsilon, objective);
        if (Math.abs(objective - before) <= settings.tolerance()
            && attempt.assessment().isFeasible()) {
          // The optimum of an earlier round bounds this one from below.
          double allowed = Sqp.MOST_DESCENT * solver.settings.tolerance() * Math.abs(objective);
          boolean bounded = objective - lastOptimum <= Math.max(settings.tolerance(), allowed);
          return bounded && !attempt.isSolved()
              ? attempt.optimalOn(Evidence.Grounds.PENALTY_ROUNDS)
              : attempt;
        }
        if (rounds.size() == MOST_ROUNDS || rho > MOST_GROWTH * settings.rho()) {
          return attempt.unfinished();
        }
        before = objective;
        lastOptimum = status == SqpStatus.CONVERGED ? objective : lastOptimum;
        rho *= settings.growth();
        epsilon /= settings.growth();
      }
    } catch (NumericalFailure failure) {
      return solver.verifier.failed(rounds.isEmpty() ? start : shooting.plan(), failure);
    }
  }

  private void report(Shooting shooting, double rho, double epsilon, double objective) {
    double[] violation = {0};
    shooting.forEachInterval((k, stage, model) -> violation[0] += shooting.program.lastPenalty());
    PenaltyRound round = new PenaltyRound(rho, epsilon, violation[0], objective);
    rounds.add(round);
    solver.progress.finished(round, shooting.plan());
  }
}
