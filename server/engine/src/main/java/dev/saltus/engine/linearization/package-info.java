/**
 * Taylor expansions of a model at an operating point, their eigenvalues and their discretisation.
 * Start at {@code Linearization} for the task and at {@code Linearizer} for the expansion.
 */
@NullMarked
package dev.saltus.engine.linearization;

import org.jspecify.annotations.NullMarked;
