package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.ocp.guess.SafeDuration;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.ocp.verify.Verdict;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Strategy;
import java.util.List;

/** Solves a problem to a checked answer, by a list of {@link Strategies}. It serves one thread. */
public final class Planner {
  private final LocalSolver solver;

  public Planner(
      ControlProblem problem,
      RuntimeParameters runtime,
      Settings settings,
      Budget budget,
      Progress progress) {
    solver = new LocalSolver(problem, runtime, settings, budget, progress);
  }

  /** Solves with no help from the user. */
  public Solution solve() {
    Plan usual = Guesses.usual(solver.problem, solver.runtime);
    return run(Strategies.OPEN_LOOP, Guesses.nudged(solver.problem, solver.runtime, usual), true);
  }

  /** Solves from the user's guess, and looks elsewhere only if that leads nowhere. */
  public Solution solve(Plan guess) {
    return run(Strategies.OPEN_LOOP, guess, false);
  }

  /** Finds the optimum that a start leads to, with no other starts: one of a search's many. */
  public Solution solveLocally(Plan start) {
    return run(Strategies.ONE_START, start, false);
  }

  /** As {@link #solveLocally}, but the lengths of the start's intervals mean nothing to anyone. */
  public Solution solveFromRandomStart(Plan start) {
    return run(Strategies.ONE_START, start, true);
  }

  /** The plan that each attempt so far has ended with. */
  public List<Plan> attempts() {
    return solver.log.plans();
  }

  private Solution run(List<Strategy<Solve>> strategies, Plan given, boolean explores) {
    Grid grid = solver.problem.grid();
    boolean isArbitrary =
        given.states == null && grid.isUnguessed(explores ? grid.nodes() : given.nodes);
    Plan start =
        isArbitrary ? SafeDuration.of(given, solver.problem, solver.runtime, solver.budget) : given;
    Solve solve = new Solve(solver, start, explores, strategies.equals(Strategies.OPEN_LOOP));
    Strategy.runInOrder(strategies, solve, solver.budget.trace());
    Attempt best = solve.best();
    Verdict.Effort effort =
        new Verdict.Effort(
            solver.log.iterations(), solver.budget.isSpent(), solver.iterationsLeft() <= 0);
    return new Solution(
        Verdict.of(best, solver.problem, solver.runtime, effort),
        best.plan(),
        best.assessment(),
        effort.iterations(),
        best.isSolved() ? best.evidence() : null,
        best.isSolved() ? best.multipliers() : null,
        solver.rounds(),
        Verdict.warnings(best, solver.problem));
  }
}
