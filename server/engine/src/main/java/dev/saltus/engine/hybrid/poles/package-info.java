/**
 * The zeros of divisors that a step passes, told apart as poles, jumps and removable singularities.
 * Start at {@link dev.saltus.engine.hybrid.poles.PoleDetector}.
 */
@NullMarked
package dev.saltus.engine.hybrid.poles;

import org.jspecify.annotations.NullMarked;
