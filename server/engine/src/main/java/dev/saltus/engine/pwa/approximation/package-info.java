/**
 * Derives affine pieces from a model's equations, and refines them until they are accurate enough.
 * Start at {@code Approximator}.
 */
@NullMarked
package dev.saltus.engine.pwa.approximation;

import org.jspecify.annotations.NullMarked;
