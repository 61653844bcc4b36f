/**
 * Fits a model's unknowns to measurements, and says how far the fit can be trusted. Start at {@code
 * Fitter}.
 */
@NullMarked
package dev.saltus.engine.fitting;

import org.jspecify.annotations.NullMarked;
