/**
 * One local solve of a fit: bounded Levenberg-Marquardt steps, by single or multiple shooting.
 * Start at {@code LocalFit}; {@code TrustRegion} takes the steps.
 */
@NullMarked
package dev.saltus.engine.fitting.leastsquares;

import org.jspecify.annotations.NullMarked;
