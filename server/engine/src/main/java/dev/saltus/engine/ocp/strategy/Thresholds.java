package dev.saltus.engine.ocp.strategy;

import java.util.List;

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

  /** A grid within this factor of a round's lower bound would be shorter if it could. */
  static final double ON_ITS_BOUND = 1.01;

  /** States that a simulation misses by this share of their size are a guess of their own. */
  static final double GUESSED_STATES = 1e-2;

  /** Each refinement has four times the windows, so a third would cost more than the solve. */
  static final int MOST_REFINEMENTS = 2;

  /** Each move of an idle interval is a solve, and the first few gain the most. */
  static final int MOST_MOVES = 3;

  /** An interval is idle within this share of the longest from its least length: on its bound. */
  static final double IDLE_LENGTH = 1e-6;

  /** A smoothed or pinned problem is only a step on the way, so it gets few iterations. */
  static final int ITERATIONS_OF_A_STEP = 40;

  /** Tolerances on the way: loose for the solver's own relaxations, and less so for the user's. */
  static final double APPROACH_TOLERANCE = 1e-3;

  static final double GIVEN_SMOOTHING_TOLERANCE = 1e-4;

  /** How far a pin keeps from its switch, over its scale: beyond the solver's own error. */
  static final double PIN_MARGIN = 3e-8;

  /** A node this near a switch, over its scale, may be what a stalled solve is stuck on. */
  static final double NEAR_A_SWITCH = 3e-3;

  /** Each round of pinning lowers the objective, and this only ends a very long descent. */
  static final int MOST_PINNING_ROUNDS = 40;

  /** Turning pins singly costs a solve each, so more than these are turned only together. */
  static final int MOST_PINS_TURNED_SINGLY = 12;

  /** Past this many integrator steps, a better optimum is not worth the wait. */
  static final long EXPLORING_STEPS = 1_000_000;

  /** The relaxed starts end sooner, once enough of them confirm the best. */
  static final int MOST_RELAXED_STARTS = 12;

  /** The share of its range by which such a start moves each input at random. */
  static final double SPREAD_OF_STARTS = 0.4;

  /** Loose relaxations rank their optima only roughly, so the second best is followed too. */
  static final int PATHS_FOLLOWED = 2;

  /** Two loose solves whose objectives differ by less than this share have met. */
  static final double SAME_RELAXED = 1e-2;

  /** An answer that is further from feasible, over its scales, says nothing by its cost. */
  static final double NEARLY_FEASIBLE = 1e-2;

  /** A relaxation mostly costs less than the model. One that costs this share more is dropped. */
  static final double ALLOWANCE_WHILE_LOOSE = 0.1;

  static final double ALLOWANCE_WHEN_TIGHT = 0.01;

  /** Missing a guard costs the objective, or this share of its scale where it is near zero. */
  static final double LEAST_PRICE = 1e-2;

  /** Each scheduled event adds a state to every stage, and the work grows with their cube. */
  static final int MOST_FIRINGS = 24;

  /** Events can trade two nodes for ever, and the first changes gain the most. */
  static final int MOST_REGRIDS = 2;

  /** A fixed sequence starts near its optimum. One that needs more is the wrong sequence. */
  static final int ITERATIONS_OF_A_SEQUENCE = 60;

  /** Each junction of an interval adds a variable to every stage. More than these are chatter. */
  static final int MOST_JUNCTIONS = 12;

  /** Each change of sequence lowers the objective, and this only ends a very long descent. */
  static final int MOST_SEQUENCES = 60;

  /** A feasible sequence that is further away is found sooner by the mode homotopy. */
  static final int MOST_INFEASIBLE_SEQUENCES = 3;

  /** A border is pressed where its multiplier is worth this share of the objective. */
  static final double PRESSURE = 1e-7;

  /** A sequence that gains a smaller share is the same optimum, seen from the other side. */
  static final double GAIN_OF_A_SEQUENCE = 1e-8;

  /** Over a border's scale: a long step may pass several sequences, and a short one cannot. */
  static final List<Double> STEPS_ACROSS = List.of(0.1, 1e-3);

  /** The share of such a step by which the plan draws back from the borders that it keeps. */
  static final double RETREAT = 1e-2;

  /** Each shift of a junction is a solve. Among so many junctions, none matters much. */
  static final int MOST_SHIFTS = 24;

  /** The share of the objective within which the model must agree with the arcs. */
  static final double SAME_MOTION = 1e-5;

  /** Over a border's scale: how far to keep from it, if the model strays across. */
  static final List<Double> CLEARANCES = List.of(1e-8, 1e-6);

  /** As near to an optimum as the looser integrator of a condensed solve can be trusted. */
  static final double ROUGH_TOLERANCE = 1e-4;

  private Thresholds() {}
}
