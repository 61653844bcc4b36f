/**
 * The subproblem that gives a step: a quadratic program on stages, with elastic bounds and
 * second-order cones, solved by an active-set or an interior-point method. Start at {@link
 * dev.saltus.engine.qp.Subproblem}.
 */
@NullMarked
package dev.saltus.engine.qp;

import org.jspecify.annotations.NullMarked;
