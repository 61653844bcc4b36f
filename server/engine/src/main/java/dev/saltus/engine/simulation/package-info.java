/**
 * Runs of a plant under given inputs. Start at {@link dev.saltus.engine.simulation.Simulator} for a
 * trajectory and its sensitivities, or at {@link dev.saltus.engine.simulation.Gradients} for the
 * derivatives of costs.
 */
@NullMarked
package dev.saltus.engine.simulation;

import org.jspecify.annotations.NullMarked;
