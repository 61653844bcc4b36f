package dev.saltus.engine.ocp.strategy;

/** The numbers that steer the strategies of optimal control, each with its reason. */
final class Thresholds {
  /** While the solves have taken fewer integrator steps, a second look costs the user nothing. */
  static final long CHEAP_STEPS = 20_000;

  /**
   * A solve of a switched model that takes more iterations is usually crossing a kink to and fro.
   */
  static final int ITERATIONS_BEFORE_PINNING = 40;

  /** A later start that has not converged by then has seldom beaten the others. */
  static final int ITERATIONS_OF_A_LATER_START = 150;

  /** One local verdict of infeasibility proves little, so this many restarts must repeat it. */
  static final int CONFIRMATIONS = 3;

  /** A local solve can stretch a grid about a thousandfold, so this start reaches as far again. */
  static final double FAR_LONGER = 1000;

  /** An upper bound this many times the guess stands for no bound at all. */
  static final double NO_HINT = 1e8;

  /** A round may shorten a long grid this many times, which leaves the inputs their effect. */
  static final double SHORTENING = 10;

  /** Each refinement has four times the windows, so a third would cost more than the solve. */
  static final int MOST_REFINEMENTS = 2;

  /** Each move of an idle interval is a solve, and the first few gain the most. */
  static final int MOST_MOVES = 3;

  /** An interval is idle within this share of the longest from its least length: on its bound. */
  static final double IDLE_LENGTH = 1e-6;

  /** Steepness times a switching function's size. At the first, a switch is felt everywhere. */
  static final double GENTLE_SMOOTHING = 4;

  /** At this one the smoothed optimum is near enough for the exact problem to take over. */
  static final double CLOSE_SMOOTHING = 4e3;

  /** Beyond this one the differences that give the Hessian no longer resolve the smoothing. */
  static final double SHARP_SMOOTHING = 4e6;

  /** With this factor between two steepnesses, each optimum is a good start for the next. */
  static final double SMOOTHING_GROWTH = 10;

  /** Switching functions whose sizes differ more than this many factors allow gain nothing. */
  static final int MOST_SMOOTHINGS = 12;

  /** A smoothed or pinned problem is only a step on the way, so it gets few iterations. */
  static final int ITERATIONS_OF_A_STEP = 40;

  /** Tolerances on the way: loose far from the model, and tighter where optima are extrapolated. */
  static final double APPROACH_TOLERANCE = 1e-3;

  static final double GIVEN_SMOOTHING_TOLERANCE = 1e-4;
  static final double SHARPEN_TOLERANCE = 1e-5;

  /** How near the extrapolated limit a plan's objective must be: what extrapolation can resolve. */
  static final double SMOOTHED_LIMIT = 3e-4;

  /** How far a pin keeps from its switch, over its scale: beyond the solver's own error. */
  static final double PIN_MARGIN = 3e-8;

  /** A node this near a switch, over its scale, may be what a stalled solve is stuck on. */
  static final double NEAR_A_SWITCH = 3e-3;

  /** Each round of pinning lowers the objective, and this only ends a very long descent. */
  static final int MOST_PINNING_ROUNDS = 40;

  /** Turning pins singly costs a solve each, so more than these are turned only together. */
  static final int MOST_PINS_TURNED_SINGLY = 12;

  private Thresholds() {}
}
