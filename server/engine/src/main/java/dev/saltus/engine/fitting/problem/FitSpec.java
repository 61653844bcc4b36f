package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.ode.IntegratorSpec;
import java.util.List;

/**
 * A fit to be done, already checked.
 *
 * @param huberThreshold infinite for plain least squares
 * @param fitsNoise whether each measured quantity has a noise level to be found
 * @param segments of each experiment under multiple shooting, or 0 to follow its rows
 * @param starts 0 for the guess, and another start only if that leads nowhere
 * @param confidence the level of the intervals
 * @param maxPoints the most in each series of the result
 */
public record FitSpec(
    List<Unknown> unknowns,
    List<Experiment> experiments,
    IntegratorSpec integrator,
    double tolerance,
    int maxIterations,
    Shooting shooting,
    int segments,
    int starts,
    double huberThreshold,
    boolean fitsNoise,
    double confidence,
    int maxPoints) {

  /** A parameter, a constant, or a state's initial value, with bounds that may be infinite. */
  public record Unknown(
      String name, double min, double max, boolean perExperiment, boolean logarithmic) {}

  /** How the dynamics enter the program. */
  public enum Shooting {
    /** Single, and then multiple if that fails or fits badly. */
    AUTOMATIC,
    SINGLE,
    MULTIPLE
  }
}
