/**
 * Finds the squares, convex kinks and norms in an expression. Start at {@link
 * dev.saltus.engine.ocp.convexity.ConvexPieces}.
 */
@NullMarked
package dev.saltus.engine.ocp.convexity;

import org.jspecify.annotations.NullMarked;
