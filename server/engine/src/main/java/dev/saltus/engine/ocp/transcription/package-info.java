/**
 * Makes a staged program of an optimal control problem, by direct shooting. Start at {@link
 * dev.saltus.engine.ocp.transcription.Formulation} for its rows, and at {@link
 * dev.saltus.engine.ocp.transcription.Shooting} for one unchecked solve.
 */
@NullMarked
package dev.saltus.engine.ocp.transcription;

import org.jspecify.annotations.NullMarked;
