/**
 * An optimal control task with its names resolved: grid, costs, constraints, and the plans that
 * answer it. Threads share a {@link dev.saltus.engine.ocp.problem.ControlProblem}; start there.
 */
@NullMarked
package dev.saltus.engine.ocp.problem;

import org.jspecify.annotations.NullMarked;
