package dev.saltus.engine.mpc;

import dev.saltus.engine.ocp.discrete.DiscreteSearch;
import dev.saltus.engine.run.Strategy;
import java.util.List;

/** What a controller tries for one sample, in which order, and the numbers that steer that. */
final class SampleStrategies {
  /** A warm start that needs more iterations than this was no good, and a loop cannot wait. */
  static final int WARM_ITERATIONS = 60;

  /** A scaled violation below this is not worth a search for a feasible plan somewhere else. */
  static final double SLIGHT_VIOLATION = 1e-3;

  static final String LEAST_VIOLATION = "least violation";
  static final String REAL_TIME = "real-time iteration";
  static final String WARM_START = "warm start";
  static final String LAST_PLAN = "last plan";

  /**
   * The cold start, the first sample and the full solve are recorded by the strategies of optimal
   * control.
   */
  static final List<Strategy<SampleSolve>> IN_ORDER =
      List.of(
          new Strategy<>(DiscreteSearch.STRATEGY, SampleSolve::hasChoices, SampleSolve::choose),
          new Strategy<>("cold start", SampleSolve::isCold, SampleSolve::startCold),
          new Strategy<>(REAL_TIME, SampleSolve::mayIterateOnce, SampleSolve::iterateOnce),
          new Strategy<>(WARM_START, SampleSolve::hasNoAnswer, SampleSolve::solveWarm),
          new Strategy<>("first sample", SampleSolve::needsFirstSolve, SampleSolve::solveAsFirst),
          new Strategy<>(LEAST_VIOLATION, SampleSolve::isFoundInfeasible, SampleSolve::breakLeast),
          new Strategy<>("full solve", SampleSolve::needsFullSolve, SampleSolve::solveInFull),
          new Strategy<>(LAST_PLAN, SampleSolve::isUnsettled, SampleSolve::checkLastPlan),
          new Strategy<>(LEAST_VIOLATION, SampleSolve::isStillInfeasible, SampleSolve::breakLeast));

  private SampleStrategies() {}
}
