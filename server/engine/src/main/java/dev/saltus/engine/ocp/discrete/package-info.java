/**
 * Mixed-integer optimal control: relaxation, rounding, local search, and branch and bound. Start at
 * {@code DiscreteSearch}.
 *
 * <p>One discrete input on one interval is a <em>cell</em>, numbered by interval and then by input.
 * A plan's <em>choices</em> give each cell an index into its input's rising values.
 */
@NullMarked
package dev.saltus.engine.ocp.discrete;

import org.jspecify.annotations.NullMarked;
