/**
 * What is known of a problem with discrete inputs before any search: their values, dwell times,
 * switch limits and logic, and whether the relaxation is convex. Start at {@code DiscreteRules}.
 */
@NullMarked
package dev.saltus.engine.ocp.discrete.problem;

import org.jspecify.annotations.NullMarked;
