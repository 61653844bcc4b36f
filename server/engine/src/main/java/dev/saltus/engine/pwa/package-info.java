/**
 * Piecewise-affine dynamics: polyhedral guards, and the search tree that finds the piece for a
 * point. Start at {@code PiecewiseAffine}, which turns pieces into a model.
 */
@NullMarked
package dev.saltus.engine.pwa;

import org.jspecify.annotations.NullMarked;
