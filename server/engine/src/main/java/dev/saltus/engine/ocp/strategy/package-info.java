/**
 * What to try on an optimal control problem, and in which order. {@link
 * dev.saltus.engine.ocp.strategy.Planner} is the way in; the policy is in {@code Strategies}, and
 * its numbers in {@code Thresholds}.
 */
@NullMarked
package dev.saltus.engine.ocp.strategy;

import org.jspecify.annotations.NullMarked;
