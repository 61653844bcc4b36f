/**
 * Steps of smooth equations: an explicit and an implicit Runge-Kutta method, their dense output,
 * and the choice of method and step size. Start at {@link dev.saltus.engine.ode.StepSizeControl}.
 */
@NullMarked
package dev.saltus.engine.ode;

import org.jspecify.annotations.NullMarked;
