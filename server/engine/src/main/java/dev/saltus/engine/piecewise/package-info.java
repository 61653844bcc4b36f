/** Functions of many pieces: the formulas of tables, and the surfaces that locate their steps. */
@NullMarked
package dev.saltus.engine.piecewise;

import org.jspecify.annotations.NullMarked;
