package dev.saltus.engine.fitting.leastsquares;

/**
 * Where an iteration stands.
 *
 * @param violation the widest gap between segments, over its state's size
 * @param optimality the root of the share of the objective that a whole step is predicted to remove
 * @param step the length of the step that led here, with each unknown over its size
 */
public record FitIteration(
    int number, double objective, double violation, double optimality, double step) {}
