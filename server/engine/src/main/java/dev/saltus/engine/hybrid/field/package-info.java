/**
 * The right-hand side between two events: the side that each switch is frozen on, the mix of sides
 * while sliding, regularised roots, and the error allowed. Start at {@link
 * dev.saltus.engine.hybrid.field.VectorField}.
 */
@NullMarked
package dev.saltus.engine.hybrid.field;

import org.jspecify.annotations.NullMarked;
