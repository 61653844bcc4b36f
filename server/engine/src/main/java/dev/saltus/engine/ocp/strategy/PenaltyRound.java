package dev.saltus.engine.ocp.strategy;

/**
 * One round of the smoothed penalty.
 *
 * @param violation the integral of the smoothed violations
 * @param objective with the penalty
 */
public record PenaltyRound(double rho, double epsilon, double violation, double objective) {}
