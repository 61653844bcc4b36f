package dev.saltus.engine.ocp.multistart;

import dev.saltus.engine.ocp.problem.Plan;

/**
 * One local optimum.
 *
 * @param objective as a minimisation
 * @param starts how many starting points led to this objective
 */
public record LocalOptimum(double objective, int starts, Plan plan) {}
