/**
 * Finds the steady states of a model, in each of its modes. Start at {@code SteadyStates}; {@code
 * EquilibriumSearch} does the work.
 */
@NullMarked
package dev.saltus.engine.steady;

import org.jspecify.annotations.NullMarked;
