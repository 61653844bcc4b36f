package dev.saltus.sdk;

import dev.saltus.v1.Evidence;
import dev.saltus.v1.Multiplier;
import dev.saltus.v1.OptimizationReport;
import dev.saltus.v1.Optimum;
import dev.saltus.v1.PhaseTimes;
import dev.saltus.v1.ScenarioPlan;
import dev.saltus.v1.Violation;
import java.util.List;
import java.util.Optional;

/** The outcome of an {@link OptimalControl}. */
public final class OptimizationResult extends Result {
  OptimizationResult(dev.saltus.v1.Result message) {
    super(message);
  }

  /** Whether the returned controls hold every constraint, converged or not. */
  public boolean isFeasible() {
    return report().getFeasible();
  }

  /** The worst violation found by simulating the returned controls again, if there is any. */
  public Optional<Violation> worstViolation() {
    return report().hasWorstViolation()
        ? Optional.of(report().getWorstViolation())
        : Optional.empty();
  }

  /**
   * By how much the objective improves for each unit by which a binding constraint is loosened; for
   * an equality, by which its right side is raised.
   */
  public double multiplier(String constraint) {
    return Names.find(
            report().getMultipliersList(),
            Multiplier::getConstraint,
            constraint,
            "binding constraint")
        .getTotal();
  }

  /** Why the answer is called a local optimum, if it converged. */
  public Optional<Evidence> evidence() {
    return report().hasEvidence() ? Optional.of(report().getEvidence()) : Optional.empty();
  }

  /** When one of the task's phases began and ended. */
  public PhaseTimes phase(String name) {
    return Names.find(report().getPhasesList(), PhaseTimes::getName, name, "phase");
  }

  /** The slope of the best objective by each state, at each node. */
  public Trajectory costates() {
    require(report().hasCostates(), "costates");
    return Trajectory.fromProto(report().getCostates());
  }

  /** Whether a search among discrete inputs has proven that no plan on this grid is better. */
  public boolean isProvenOptimal() {
    return report().getSearch().getProvenOptimal();
  }

  /** The distinct optima that several starts found, the best first. */
  public List<Optimum> optima() {
    return report().getSearch().getOptimaList();
  }

  /** The plan in each scenario, where the task calls something uncertain. */
  public List<ScenarioPlan> scenarios() {
    return toProto().getScenariosList();
  }

  /** How the optimisation went. */
  public OptimizationReport report() {
    return toProto().getOptimization();
  }
}
