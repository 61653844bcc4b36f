package dev.saltus.benchmarks;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.fitting.FitResult;
import dev.saltus.engine.fitting.Fitter;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Trace;
import dev.saltus.sdk.files.ProblemFiles;
import dev.saltus.service.message.fitting.EstimationReader;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Unknown;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;

/**
 * Shows what each strategy of a fit wins: {@code FitAblation GUESSES FILE...}. It solves each file
 * from its own guess and from seeded others, and again without each strategy that ran after the
 * first.
 */
public final class FitAblation {
  /** The guesses are scattered by up to this many decades, the last ones most. */
  private static final double DECADES = 2;

  /** A wild guess can make a model very stiff. */
  private static final double MOST_SECONDS = 20;

  private static final double SAME_OBJECTIVE = 1e-3;
  private static final FunctionCompiler COMPILER = FunctionCompiler.standalone();

  /** How often a strategy ran, and how often the fit was worse without it. */
  private record Score(int ran, int won) {
    Score plus(Score other) {
      return new Score(ran + other.ran, won + other.won);
    }
  }

  private FitAblation() {}

  public static void main(String[] arguments) {
    int guesses = Integer.parseInt(arguments[0]);
    Map<String, Score> all = new TreeMap<>();
    for (int file = 1; file < arguments.length; file++) {
      Problem problem = ProblemFiles.read(Path.of(arguments[file]));
      Map<String, Score> scores = new TreeMap<>();
      for (int guess = 0; guess < guesses; guess++) {
        Estimation task = scattered(problem, DECADES * guess / guesses, new Random(7919L * guess));
        score(new EstimationReader(problem.getModel(), task, COMPILER.limits()).read(), scores);
      }
      System.out.println(arguments[file] + ": " + scores);
      scores.forEach((strategy, score) -> all.merge(strategy, score, Score::plus));
    }
    System.out.println("all: " + all);
  }

  private static Estimation scattered(Problem problem, double decades, Random random) {
    Estimation.Builder task = problem.getEstimate().toBuilder();
    for (Unknown unknown : problem.getEstimate().getUnknownsList()) {
      String name = unknown.getName();
      if (problem.getModel().containsParameters(name)) {
        double own =
            task.getParametersOrDefault(name, problem.getModel().getParametersOrThrow(name));
        double guess = own * Math.pow(10, decades * random.nextDouble(-1, 1));
        guess = unknown.hasMin() ? Math.max(guess, unknown.getMin()) : guess;
        task.putParameters(name, unknown.hasMax() ? Math.min(guess, unknown.getMax()) : guess);
      }
    }
    return task.build();
  }

  private static void score(FitSpec spec, Map<String, Score> scores) {
    Trace whole = new Trace();
    FitResult with = fit(spec, whole);
    whole.entries().stream()
        .map(Trace.Entry::strategy)
        .distinct()
        .skip(1)
        .forEach(
            strategy -> {
              boolean wins = beats(with, fit(spec, new Trace(Set.of(strategy))));
              scores.merge(strategy, new Score(1, wins ? 1 : 0), Score::plus);
            });
  }

  private static FitResult fit(FitSpec spec, Trace trace) {
    return Fitter.fit(
        spec,
        COMPILER,
        Budget.unlimited().limitedTo(MOST_SECONDS).tracedBy(trace),
        (iteration, values) -> {});
  }

  private static boolean beats(FitResult one, FitResult other) {
    return one.termination().usable()
        && (!other.termination().usable()
            || one.objective() < (1 - SAME_OBJECTIVE) * other.objective());
  }
}
