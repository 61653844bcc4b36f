/**
 * Where searches from many starts place them. Fits, optimal control and steady states all draw from
 * a {@code StartRange}.
 */
@NullMarked
package dev.saltus.engine.starts;

import org.jspecify.annotations.NullMarked;
