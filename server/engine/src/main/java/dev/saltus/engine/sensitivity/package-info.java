/**
 * Derivatives of a trajectory. Start at {@link dev.saltus.engine.sensitivity.Tangents} for those
 * carried forward, at {@link dev.saltus.engine.sensitivity.Saltation} for their jumps, and at
 * {@link dev.saltus.engine.sensitivity.Adjoint} for those carried back.
 */
@NullMarked
package dev.saltus.engine.sensitivity;

import org.jspecify.annotations.NullMarked;
