/**
 * State estimation from noisy readings, by Kalman filters or over a moving horizon. A {@code
 * StateEstimator} remembers nothing: its memory travels with the caller. Start at {@code
 * EstimatorUpdate}.
 */
@NullMarked
package dev.saltus.engine.observer;

import org.jspecify.annotations.NullMarked;
