/**
 * Optimal control of plants whose states far outnumber their inputs, with the states eliminated.
 * Start at {@code CondensedProgram}.
 */
@NullMarked
package dev.saltus.engine.ocp.condensing;

import org.jspecify.annotations.NullMarked;
