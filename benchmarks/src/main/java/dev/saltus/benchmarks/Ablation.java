package dev.saltus.benchmarks;

import com.google.protobuf.ByteString;
import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Trace;
import dev.saltus.sdk.files.ProblemFiles;
import dev.saltus.service.task.Call;
import dev.saltus.service.task.StepTask;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Result;
import dev.saltus.v1.Sample;
import dev.saltus.v1.Series;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import dev.saltus.v1.Termination.Reason;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Shows what each strategy wins: {@code Ablation COUNT FILE...}. It solves each file and some
 * {@link Perturbations} of it, and again without each strategy that ran.
 */
public final class Ablation {
  /** Without one of these there is no answer at all. */
  private static final Set<String> ESSENTIAL =
      Set.of("local solve", "cold start", "warm start", "discrete search", "requested starts");

  private static final double MOST_SECONDS = 20;
  private static final double SAME_OBJECTIVE = 1e-3;
  private static final int SAMPLES = 10;

  /** At full strength, each state of a loop misses its prediction by up to this share. */
  private static final double DISTURBANCE = 0.1;

  /** How often a strategy ran, how often the answer was worse without it, and how often better. */
  private record Score(int ran, int won, int lost) {
    Score plus(Score other) {
      return new Score(ran + other.ran, won + other.won, lost + other.lost);
    }
  }

  private final FunctionCache cache = new FunctionCache(5_000_000);
  private final Map<String, Score> scores = new TreeMap<>();
  private int solves;

  private Ablation() {}

  public static void main(String[] arguments) {
    Ablation ablation = new Ablation();
    int count = Integer.parseInt(arguments[0]);
    for (int file = 1; file < arguments.length; file++) {
      Problem given = ProblemFiles.read(Path.of(arguments[file]));
      for (int seed = 0; seed < count; seed++) {
        double strength = (double) seed / Math.max(1, count - 1);
        String name = arguments[file] + " #" + seed;
        try {
          ablation.score(name, Perturbations.of(given, seed, strength), seed, strength);
        } catch (InvalidProblemException invalid) {
          System.out.println(name + " is left out: " + invalid.getMessage());
        }
      }
    }
    System.out.printf("%n%-36s %5s %5s %5s%n", ablation.solves + " solves", "ran", "won", "lost");
    ablation.scores.forEach(
        (name, s) -> System.out.printf("%-36s %5d %5d %5d%n", name, s.ran, s.won, s.lost));
  }

  private void score(String name, Problem problem, int seed, double strength) {
    if (problem.hasControl()) {
      scoreLoop(name, problem, new Random(seed), strength * DISTURBANCE);
    } else if (problem.hasOptimize() || problem.hasEstimate()) {
      score(name, problem, call -> InEngine.run(problem, call));
    }
  }

  /** Each sample is a solve of its own, from the state that the one before predicted. */
  private void scoreLoop(String name, Problem problem, Random random, double disturbance) {
    StepTask task = new StepTask();
    StepRequest.Builder request =
        StepRequest.newBuilder().setModel(problem.getModel()).setControl(problem.getControl());
    for (int sample = 0; sample < SAMPLES; sample++) {
      Function<Call, StepResponse> step = call -> task.run(request.build(), call, unused -> {});
      score(name + " sample " + sample, problem, step.andThen(StepResponse::getResult));
      StepResponse response = step.apply(call(new Trace()));
      if (!response.getResult().getTermination().getUsable()) {
        return;
      }
      Sample.Builder next = request.getSampleBuilder();
      next.setTime(response.getResult().getTrajectory().getTimes(1));
      for (Series state : response.getResult().getTrajectory().getSeriesList()) {
        double factor = 1 + disturbance * random.nextDouble(-1, 1);
        next.putState(state.getName(), factor * state.getValues(1));
      }
      next.putAllPrevious(response.getInputsMap());
      ByteString warmStart = response.getWarmStart();
      request.setWarmStart(warmStart.isEmpty() ? request.getWarmStart() : warmStart);
    }
  }

  private void score(String name, Problem problem, Function<Call, Result> solve) {
    Trace trace = new Trace();
    Result with = solve.apply(call(trace));
    solves++;
    double sign =
        problem.getOptimize().hasMaximize() || problem.getControl().hasMaximize() ? -1 : 1;
    for (String strategy : trace.strategies()) {
      boolean first = problem.hasEstimate() && strategy.equals("single shooting");
      if (!first && !ESSENTIAL.contains(strategy)) {
        Result without = solve.apply(call(new Trace(Set.of(strategy))));
        boolean won = beats(with, without, sign);
        boolean lost = beats(without, with, sign);
        String task = problem.hasEstimate() ? "fit: " : problem.hasControl() ? "loop: " : "";
        scores.merge(task + strategy, new Score(1, won ? 1 : 0, lost ? 1 : 0), Score::plus);
        if (won || lost) {
          System.out.printf(
              "%s: with '%s' %s, without it %s%n",
              name, strategy, describe(with), describe(without));
        }
      }
    }
  }

  private Call call(Trace trace) {
    Budget budget = Budget.unlimited().tracedBy(trace).limitedTo(MOST_SECONDS);
    return new Call(budget, Limits.defaults(), cache);
  }

  /** A usable answer beats none, then a clearly better one wins, and then one that converged. */
  private static boolean beats(Result one, Result other, double sign) {
    if (!one.getTermination().getUsable() || !other.getTermination().getUsable()) {
      return one.getTermination().getUsable();
    }
    double gain = sign * (other.getObjective() - one.getObjective());
    return Math.abs(gain) > SAME_OBJECTIVE * Math.abs(one.getObjective()) + 1e-9
        ? gain > 0
        : isConverged(one) && !isConverged(other);
  }

  private static boolean isConverged(Result result) {
    return result.getTermination().getReason() == Reason.REASON_CONVERGED;
  }

  private static String describe(Result result) {
    return "%s at %.7g".formatted(result.getTermination().getReason(), result.getObjective());
  }
}
