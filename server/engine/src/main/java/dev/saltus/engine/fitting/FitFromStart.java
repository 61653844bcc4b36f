package dev.saltus.engine.fitting;

import dev.saltus.engine.fitting.leastsquares.FitSolution;
import dev.saltus.engine.fitting.problem.FitSpec.Shooting;
import dev.saltus.engine.run.Strategy;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The local solves from one starting point, which {@link FitPolicy#SOLVES} puts in order. */
final class FitFromStart {
  private final ShootingMethods methods;
  private final double[] start;

  /** The best fit from other starts. */
  private final @Nullable FitSolution rival;

  private @Nullable FitSolution single;
  private @Nullable FitSolution multiple;

  /** The iterations that the present attempt took over from an earlier one. */
  private int inherited;

  private FitFromStart(ShootingMethods methods, double[] start, @Nullable FitSolution rival) {
    this.rival = rival;
    this.methods = methods;
    this.start = start;
  }

  static FitSolution solve(ShootingMethods methods, double[] start, @Nullable FitSolution rival) {
    FitFromStart fit = new FitFromStart(methods, start, rival);
    Strategy.runInOrder(FitPolicy.SOLVES, fit, methods.budget.trace());
    return fit.best();
  }

  /** A strategy that makes one local solve, and records it. */
  static Strategy<FitFromStart> traced(
      String name, Predicate<FitFromStart> applies, Function<FitFromStart, FitSolution> solve) {
    return new Strategy<>(
        name,
        applies,
        fit -> {
          long began = System.nanoTime();
          fit.inherited = 0;
          FitSolution end = solve.apply(fit);
          int iterations = Math.max(0, end.iterations() - fit.inherited);
          double objective = Double.isFinite(end.objective()) ? end.objective() : Double.NaN;
          fit.methods
              .budget
              .trace()
              .record(name, iterations, began, objective, end.termination().reason());
        });
  }

  /** A trace that turns every strategy off leaves the start as it is. */
  private FitSolution best() {
    if (single == null) {
      return multiple != null ? multiple : methods.solveInOnePiece(start, 0, 0);
    }
    return multiple == null ? single : single.orBetter(multiple);
  }

  /** Without unknowns the model is only scored, in one piece. */
  boolean uses(Shooting shooting) {
    return shooting == (start.length == 0 ? Shooting.SINGLE : methods.spec.shooting());
  }

  FitSolution shootSingle(int iterations) {
    single = methods.solveInOnePiece(start, 0, Math.min(iterations, methods.spec.maxIterations()));
    return single;
  }

  /** Whether single shooting has left more than a share of the data unexplained. */
  boolean segmentsMayHelp(double share) {
    return !methods.budget.isSpent()
        && methods.problem.states() <= FitPolicy.MOST_STATES_FOR_SEGMENTS
        && (single == null
            || (hasIterationsLeft(single) && !repeats(single) && methods.misses(single, share)))
        && methods.hasSegments();
  }

  /** Whether it has ended where segments were already of no help. */
  private boolean repeats(FitSolution solution) {
    return rival != null
        && Double.isFinite(solution.objective())
        && solution.isMatchedBy(rival.objective())
        && rival.isMatchedBy(solution.objective());
  }

  FitSolution shootMultiple() {
    multiple = methods.solveInSegments(start, singleObjective());
    return multiple;
  }

  private double singleObjective() {
    return single == null ? Double.POSITIVE_INFINITY : single.objective();
  }

  /** Whether the last steps can be taken in one piece, as the user will run the model. */
  boolean holdsInOnePiece() {
    return multiple != null
        && multiple.iterations() > 0
        && methods.objectiveAt(multiple.values())
            < FitPolicy.SAME_IN_ONE_PIECE * Math.min(multiple.objective(), singleObjective());
  }

  FitSolution removeSegments() {
    FitSolution earlier = Objects.requireNonNull(multiple);
    FitSolution later = continueInOnePiece(earlier);
    multiple = earlier.continuedAs(later);
    return later;
  }

  /** Whether the best so far stopped at a limit that is not the user's. */
  boolean wasPaused() {
    return single != null
        && best().termination().reason() == Reason.ITERATION_LIMIT
        && hasIterationsLeft(best());
  }

  FitSolution resume() {
    FitSolution earlier = Objects.requireNonNull(single);
    FitSolution later = continueInOnePiece(earlier);
    single = earlier.continuedAs(later);
    return later;
  }

  private FitSolution continueInOnePiece(FitSolution earlier) {
    inherited = earlier.iterations();
    return methods.solveInOnePiece(earlier.values(), inherited, methods.spec.maxIterations());
  }

  private boolean hasIterationsLeft(FitSolution solution) {
    return solution.iterations() < methods.spec.maxIterations();
  }
}
