/**
 * A fit's experiments and unknowns, and the simulation that turns them into residuals and their
 * slopes. Start at {@code FitProblem}; {@code FitProgram} cuts it into segments for shooting.
 */
@NullMarked
package dev.saltus.engine.fitting.problem;

import org.jspecify.annotations.NullMarked;
