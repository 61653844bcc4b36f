/**
 * Compiled functions evaluated at a point whose algebraic variables are solved for, so that the
 * packages above see ordinary differential equations. Start at {@link
 * dev.saltus.engine.dae.BoundFunction}.
 */
@NullMarked
package dev.saltus.engine.dae;

import org.jspecify.annotations.NullMarked;
