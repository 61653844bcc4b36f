package dev.saltus.engine.fitting;

import dev.saltus.engine.fitting.leastsquares.FitSolution;
import dev.saltus.engine.fitting.problem.Experiment;
import dev.saltus.engine.fitting.problem.FitSpec;
import dev.saltus.engine.fitting.problem.Misfit;
import dev.saltus.engine.fitting.problem.Residuals;
import dev.saltus.engine.fitting.problem.SeriesFit;
import dev.saltus.engine.fitting.statistics.Identifiability;
import dev.saltus.engine.fitting.statistics.Statistics;
import dev.saltus.engine.fitting.statistics.Statistics.Estimate;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the user should know before trusting a fit. */
final class FitWarnings {
  private static final double UNEVEN_NOISE = 2.5;
  private static final int ENOUGH_TO_JUDGE_NOISE = 20;

  private record Named(String name, SeriesFit series) {
    double noise() {
      return Math.sqrt(series.misfit().squares() / series.count());
    }
  }

  private final FitSpec spec;
  private final Set<String> sentences = new LinkedHashSet<>();

  private long startsThatAgree = 1;

  FitWarnings(FitSpec spec) {
    this.spec = spec;
    spec.experiments().forEach(experiment -> sentences.addAll(experiment.plant().warnings()));
  }

  List<String> sentences() {
    return List.copyOf(sentences);
  }

  void add(String sentence) {
    sentences.add(sentence);
  }

  void aboutUnknowns(Statistics statistics) {
    statistics.ambiguities().forEach(ambiguity -> add(ambiguity.description()));
    for (Estimate estimate : statistics.estimates()) {
      if (estimate.onBound() != 0) {
        add(
            estimate.name()
                + " ended on its "
                + (estimate.onBound() < 0 ? "min" : "max")
                + ", "
                + Words.number(estimate.value())
                + ": the data may ask for a value beyond it, and its interval is only a guide.");
      }
    }
    boolean validates = spec.experiments().stream().anyMatch(Experiment::validation);
    for (FitSpec.Unknown unknown : spec.unknowns()) {
      boolean given =
          spec.experiments().stream()
              .allMatch(e -> !e.validation() || e.own().contains(unknown.name()));
      if (validates && unknown.perExperiment() && !given) {
        add(
            "Validation experiments are not fitted, so there "
                + unknown.name()
                + " keeps the value that the model or the task gives it.");
      }
    }
  }

  /** For statistics that could be computed. */
  void aboutMissingErrors(Statistics statistics) {
    if (Double.isNaN(statistics.residualDeviation()) && !statistics.estimates().isEmpty()) {
      add(
          statistics.degreesOfFreedom() == 0
              ? "There are no standard errors: the unknowns use up all of the measurements."
              : "There are no standard errors: every error is beyond huber_threshold.");
    }
  }

  /** Residuals below a share of the measurements are the integrator's, and say nothing. */
  void aboutResiduals(List<@Nullable Residuals> allResiduals, double precision) {
    List<Named> fitted = new ArrayList<>();
    for (Residuals residuals : allResiduals) {
      if (residuals != null && residuals.wasStopped()) {
        add(
            "An event ends the run"
                + in(residuals.experiment)
                + " before the data end. Later rows are compared with its last state.");
      }
      if (residuals != null && !residuals.experiment.validation() && !spec.unknowns().isEmpty()) {
        residuals.comparisons().stream()
            .filter(
                series ->
                    series.measured().stream()
                        .allMatch(value -> series.rmse() > precision * Math.abs(value)))
            .forEach(
                series -> fitted.add(new Named(series.name() + in(residuals.experiment), series)));
      }
    }
    aboutAutocorrelation(
        fitted.stream().filter(named -> named.series.misfit().isAutocorrelated()).toList());
    aboutMisfits(Misfit.byName(fitted.stream().map(Named::series).toList()));
    if (Double.isInfinite(spec.huberThreshold()) && !spec.fitsNoise()) {
      aboutUnevenNoise(
          fitted.stream()
              .filter(named -> named.series.count() >= ENOUGH_TO_JUDGE_NOISE)
              .filter(named -> Double.isInfinite(named.series.misfit().chiSquare()))
              .toList());
    }
  }

  private void aboutMisfits(Map<String, Misfit> all) {
    List<String> missed =
        all.entrySet().stream()
            .filter(one -> one.getValue().misses(Misfit.POOR))
            .map(Map.Entry::getKey)
            .toList();
    if (!missed.isEmpty()) {
      String cause;
      if (startsThatAgree > 1) {
        cause =
            startsThatAgree
                + " starts ended at this fit, so the model more likely misses something than the search.";
      } else if (Misfit.missTogether(all.values(), Misfit.POOR)) {
        cause = "This may be a local minimum: try other guesses, or more starts.";
      } else {
        cause = "It follows the rest, so it may miss something, or that may need more weight.";
      }
      add("The model follows " + some(missed) + " poorly. " + cause);
    }
    all.forEach(
        (name, misfit) -> {
          double ratio = misfit.inDeviations();
          if (spec.fitsNoise() && misfit.count() <= spec.unknowns().size()) {
            add(
                "There are no more measurements of "
                    + name
                    + " than unknowns, so its noise level may be far too low.");
          } else if (!spec.fitsNoise() && Double.isFinite(ratio) && ratio > Misfit.AS_STATED) {
            add(
                "The errors of %s are %s times its stated deviations. The standard errors follow the errors."
                    .formatted(name, twoDigits(ratio)));
          }
        });
  }

  private void aboutAutocorrelation(List<Named> patterned) {
    if (patterned.isEmpty()) {
      return;
    }
    double worst =
        patterned.stream().mapToDouble(named -> named.series.autocorrelation()).max().orElseThrow();
    add(
        ("The residuals of %s are autocorrelated (%s from one row to the next), so the"
                + " standard errors and intervals are too narrow, perhaps by a factor of %s."
                + " The model misses something, or the noise is not independent.")
            .formatted(
                some(patterned.stream().map(Named::name).toList()),
                twoDigits(Math.min(0.99, worst)),
                twoDigits(Math.sqrt((1 + worst) / Math.max(1e-6, 1 - worst)))));
  }

  private void aboutUnevenNoise(List<Named> series) {
    List<Named> byNoise = series.stream().sorted(Comparator.comparingDouble(Named::noise)).toList();
    if (byNoise.size() < 2) {
      return;
    }
    Named least = byNoise.get(0);
    Named most = byNoise.get(byNoise.size() - 1);
    if (most.noise() > UNEVEN_NOISE * least.noise()) {
      add(
          ("The weighted errors of %s are %s times those of %s, but the standard"
                  + " errors assume that they are alike. Give each a weight of 1 / RMSE^2: %s and %s. Or set fit_noise.")
              .formatted(
                  most.name,
                  twoDigits(most.noise() / least.noise()),
                  least.name,
                  twoDigits(Math.pow(most.series.rmse(), -2)),
                  twoDigits(Math.pow(least.series.rmse(), -2))));
    }
  }

  void aboutStarts(long foundBest, int tried) {
    startsThatAgree = foundBest;
    if (tried < spec.starts()) {
      add("The time ran out after " + tried + " of " + spec.starts() + " starts.");
    }
    if (tried > 2 && foundBest == 1) {
      add(
          "Only one of "
              + tried
              + " starts reached this fit, so more starts may find a better one.");
    }
  }

  void aboutRestart(FitSolution fromGuess) {
    add(
        "The guesses led nowhere, so the fit was started elsewhere. "
            + (Double.isFinite(fromGuess.objective())
                ? "From them the objective fell only to "
                    + Words.number(fromGuess.objective())
                    + "."
                : fromGuess.termination().detail()));
  }

  void aboutFailure(Experiment experiment, NumericalFailure failure) {
    add("The fitted model cannot be run" + in(experiment) + ". " + failure.termination().detail());
  }

  void aboutStraying(double objectiveInOnePiece) {
    add(
        "The fit holds along segments that join within the tolerance, but a simulation in one piece "
            + (Double.isFinite(objectiveInOnePiece)
                ? "strays from it, to an objective of " + twoDigits(objectiveInOnePiece) + "."
                : "fails."));
  }

  private String in(Experiment experiment) {
    return spec.experiments().size() > 1 ? " in experiment " + Words.brief(experiment.name()) : "";
  }

  private static String some(List<String> names) {
    return names.size() <= 4
        ? Identifiability.list(names)
        : String.join(", ", names.subList(0, 3)) + " and " + (names.size() - 3) + " more";
  }

  private static String twoDigits(double value) {
    return Words.number(Double.parseDouble(String.format(Locale.ROOT, "%.1e", value)));
  }
}
