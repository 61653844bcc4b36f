/**
 * How well the data determine the unknowns: standard errors, correlations and identifiability.
 * Start at {@code Uncertainty}.
 */
@NullMarked
package dev.saltus.engine.fitting.statistics;

import org.jspecify.annotations.NullMarked;
