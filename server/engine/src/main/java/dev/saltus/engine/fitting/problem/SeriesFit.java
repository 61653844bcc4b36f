package dev.saltus.engine.fitting.problem;

import java.util.List;

/** A measured quantity beside the model's. The lists are thinned. */
public record SeriesFit(
    String name,
    String unit,
    int count,
    double rmse,
    Misfit misfit,
    List<Double> times,
    List<Double> measured,
    List<Double> fitted) {
  public double autocorrelation() {
    return misfit.autocorrelation();
  }
}
