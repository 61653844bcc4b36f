/**
 * Affine views of a model. Each task has a class to start at: {@link
 * dev.saltus.engine.affine.SteadyStates}, {@link dev.saltus.engine.affine.Linearization}, and
 * {@link dev.saltus.engine.affine.Approximator}, which derives pieces from equations. {@link
 * dev.saltus.engine.affine.PiecewiseAffine} turns pieces back into a model.
 */
@NullMarked
package dev.saltus.engine.affine;

import org.jspecify.annotations.NullMarked;
