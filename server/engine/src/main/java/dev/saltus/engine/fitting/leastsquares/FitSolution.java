package dev.saltus.engine.fitting.leastsquares;

import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.run.Termination;

/**
 * Where one solve ended.
 *
 * @param objective infinite if the model could not be run, or the pieces do not join
 * @param segments of the multiple shooting that led here, or 0
 */
@SuppressWarnings("ArrayRecordComponent")
public record FitSolution(
    FitProgram program,
    double[] values,
    double[][] nodes,
    double objective,
    int iterations,
    int segments,
    Termination termination) {
  /** Objectives that differ by less than this share are those of one minimum. */
  private static final double SAME = 1e-6;

  /** The one with the lesser objective, or of two alike the first that converged. */
  public FitSolution orBetter(FitSolution other) {
    boolean gainsAnswer = other.termination.usable() && !termination.usable();
    return other.objective < objective + (gainsAnswer ? slack() : -slack()) ? other : this;
  }

  /** A solve that went on from this one, unless it came off worse. */
  public FitSolution continuedAs(FitSolution later) {
    boolean losesAnswer = termination.usable() && !later.termination.usable();
    return losesAnswer || !isMatchedBy(later.objective) || Double.isInfinite(later.objective)
        ? this
        : new FitSolution(
            later.program,
            later.values,
            later.nodes,
            later.objective,
            later.iterations,
            segments,
            later.termination);
  }

  public boolean isMatchedBy(double otherObjective) {
    return otherObjective <= objective + 100 * slack();
  }

  private double slack() {
    return Double.isFinite(objective)
        ? SAME * objective + Math.pow(program.problem.precision * program.problem.signal(), 2)
        : 0;
  }
}
