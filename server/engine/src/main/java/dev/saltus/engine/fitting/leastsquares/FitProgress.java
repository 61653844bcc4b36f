package dev.saltus.engine.fitting.leastsquares;

import java.util.Map;
import java.util.function.Supplier;

/** Hears of each iteration. */
public interface FitProgress {
  void iterated(FitIteration iteration, Supplier<Map<String, Double>> unknowns);
}
