package dev.saltus.engine.ocp.verify;

import dev.saltus.engine.ocp.transcription.ShootingProgram;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.simulation.Run;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a plan does when it is simulated.
 *
 * @param objective as a minimisation, with the costs of soft constraints
 * @param violations each constraint that is broken at all, the worst first
 * @param drift the farthest that a state is from where the plan expects it, over its size
 * @param failure why the simulation could not be finished, if it could not
 * @param scenarios on a tree, what the plan does in each. The run is then that of the first
 */
public record Assessment(
    double objective,
    List<Violation> violations,
    double drift,
    Run run,
    @Nullable Termination failure,
    List<Assessment> scenarios) {

  public Assessment(
      double objective,
      List<Violation> violations,
      double drift,
      Run run,
      @Nullable Termination failure) {
    this(objective, violations, drift, run, failure, List.of());
  }

  /** That of one scenario, or this where there is no tree. */
  public Assessment scenario(int index) {
    return scenarios.isEmpty() ? this : scenarios.get(index);
  }

  /** The worst violation of a constraint that has to hold, however small. */
  public Optional<Violation> worst() {
    return violations.stream().filter(violation -> !violation.soft()).findFirst();
  }

  public boolean isFeasible() {
    return failure == null && worst().filter(Violation::exceedsTolerance).isEmpty();
  }

  /** The sum of the scaled violations that matter; infinite for a run that failed. */
  public double infeasibility() {
    return failure != null
        ? Double.POSITIVE_INFINITY
        : violations.stream()
            .filter(v -> !v.soft() && v.exceedsTolerance())
            .mapToDouble(Violation::scaled)
            .sum();
  }

  /**
   * Makes a program hold each constraint that is broken here well within the replay's tolerance.
   */
  public void tighten(ShootingProgram program) {
    for (Violation broken : violations) {
      if (broken.exceedsTolerance()) {
        program.tighten(
            broken.constraint(), Violation.TOLERANCE / 10 * broken.amount() / broken.scaled());
      }
    }
  }
}
