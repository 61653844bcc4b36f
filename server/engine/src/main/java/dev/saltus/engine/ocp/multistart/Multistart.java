package dev.saltus.engine.ocp.multistart;

import dev.saltus.engine.ocp.discrete.SearchBounds;
import dev.saltus.engine.ocp.discrete.SearchListener;
import dev.saltus.engine.ocp.strategy.Solution;
import dev.saltus.engine.ocp.verify.Assessment;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Solves from many starting points at once. Each start depends on its number and the seed alone,
 * and their answers are taken in order, so the result is the same on any number of threads.
 */
final class Multistart {
  private static final int MOST_OPTIMA = 100;

  /** Two objectives that differ by less than this share are the same optimum. */
  private static final double SAME = 1e-5;

  /** Objectives that differ by less than this are the same too: a zero is never met exactly. */
  private static final double SAME_NEAR_ZERO = 1e-12;

  /** Solves from the start with a number. */
  interface Solver {
    SearchResult solve(int number, Budget budget);
  }

  private final int count;
  private final SearchListener listener;
  private final List<LocalOptimum> optima = new ArrayList<>();
  private int tried;
  private int failed;
  private int iterations;

  Multistart(int count, SearchListener listener) {
    this.count = count;
    this.listener = listener;
  }

  SearchResult run(Solver solver, int threads, Budget budget) {
    Budget own = budget.limitedTo(Double.POSITIVE_INFINITY);
    ExecutorService pool = Executors.newFixedThreadPool(threads, Multistart::newThread);
    Deque<Future<Optional<SearchResult>>> running = new ArrayDeque<>();
    SearchResult best = null;
    try {
      for (int next = 0; next < count || !running.isEmpty(); ) {
        // A few starts ahead keep the threads busy, and bound the answers that wait.
        for (; next < count && running.size() < 8 * threads; next++) {
          int number = next;
          running.add(
              pool.submit(
                  () ->
                      number > 0 && own.isSpent()
                          ? Optional.empty()
                          : Optional.of(solver.solve(number, own))));
        }
        Optional<SearchResult> answer = await(running.remove());
        best = answer.isPresent() ? take(answer.get(), best) : best;
      }
    } finally {
      own.cancel();
      stop(pool);
    }
    return conclude(Objects.requireNonNull(best), budget.isSpent());
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(work, "saltus-start");
    thread.setDaemon(true);
    return thread;
  }

  private static <T> T await(Future<T> future) {
    try {
      return future.get();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    } catch (ExecutionException failure) {
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(failure);
    }
  }

  /** The call's memory is not free until its threads have ended. */
  private static void stop(ExecutorService pool) {
    pool.shutdownNow();
    try {
      pool.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private SearchResult take(SearchResult answer, @Nullable SearchResult before) {
    Solution solution = answer.solution();
    tried++;
    iterations += solution.iterations();
    if (answer.isOptimum()) {
      note(solution);
    } else {
      failed++;
    }
    SearchResult best = before == null || beats(answer, before) ? answer : before;
    listener.progressed(bounds(best), best.solution()::plan);
    return best;
  }

  private void note(Solution solution) {
    double objective = solution.assessment().objective();
    LocalOptimum found = new LocalOptimum(objective, 1, solution.plan().withoutStates());
    for (int i = 0; i < optima.size(); i++) {
      LocalOptimum known = optima.get(i);
      if (isSame(known.objective(), objective)) {
        optima.set(i, new LocalOptimum(known.objective(), known.starts() + 1, known.plan()));
        return;
      }
    }
    optima.add(found);
    optima.sort(Comparator.comparingDouble(LocalOptimum::objective));
    if (optima.size() > MOST_OPTIMA) {
      optima.remove(MOST_OPTIMA);
    }
  }

  private static boolean isSame(double a, double b) {
    return Math.abs(a - b) <= SAME * Math.max(Math.abs(a), Math.abs(b)) + SAME_NEAR_ZERO;
  }

  /** An optimum is worth more than a point that has no verdict and is no better to speak of. */
  private static boolean beats(SearchResult answer, SearchResult other) {
    if (answer.isUnbounded() || other.isUnbounded()) {
      return !other.isUnbounded();
    }
    Assessment own = answer.solution().assessment();
    Assessment others = other.solution().assessment();
    if (own.isFeasible() != others.isFeasible()) {
      return own.isFeasible();
    }
    double value = own.isFeasible() ? own.objective() : own.infeasibility();
    double otherValue = own.isFeasible() ? others.objective() : others.infeasibility();
    boolean tied = Double.isFinite(value + otherValue) && isSame(value, otherValue);
    return tied ? answer.isOptimum() && !other.isOptimum() : value < otherValue;
  }

  private SearchBounds bounds(SearchResult best) {
    Assessment assessment = best.solution().assessment();
    SearchBounds own = best.bounds();
    double incumbent = assessment.isFeasible() ? assessment.objective() : Double.POSITIVE_INFINITY;
    return new SearchBounds(incumbent, own.bound(), own.boundIsProven(), own.nodes(), tried);
  }

  private SearchResult conclude(SearchResult best, boolean late) {
    Solution solution = best.solution();
    Termination own = solution.termination();
    boolean cutShort = late && !best.isUnbounded() && !best.isProvenOptimal();
    String opening =
        (cutShort ? "The time ran out. " + tried + " of " : "")
            + count
            + " starts found "
            + (optima.size() == MOST_OPTIMA ? "at least " : "")
            + (optima.isEmpty() ? "no" : optima.size())
            + (optima.size() > 1 ? " distinct optima" : " optimum")
            + ". The best start: ";
    Termination termination =
        new Termination(
            cutShort ? Reason.TIME_LIMIT : own.reason(), opening + own.detail(), own.usable());
    return new SearchResult(
        new Solution(
            termination,
            solution.plan(),
            solution.assessment(),
            iterations,
            solution.evidence(),
            solution.multipliers(),
            solution.rounds(),
            solution.warnings()),
        best.isProvenOptimal(),
        best.isProvenInfeasible(),
        bounds(best),
        best.relaxedObjective(),
        List.copyOf(optima),
        failed);
  }
}
