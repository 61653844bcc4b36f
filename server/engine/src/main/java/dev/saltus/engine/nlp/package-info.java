/**
 * Sequential quadratic programming: the iteration, its line search and Hessians, and the evidence
 * that it has converged. Start at {@link dev.saltus.engine.nlp.Sqp}.
 */
@NullMarked
package dev.saltus.engine.nlp;

import org.jspecify.annotations.NullMarked;
