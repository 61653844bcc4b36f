/**
 * A nonlinear program as stages joined by dynamics: its description, an iterate, its multipliers
 * and its learnt scales. Start at {@link dev.saltus.engine.staged.StagedProgram}.
 */
@NullMarked
package dev.saltus.engine.staged;

import org.jspecify.annotations.NullMarked;
