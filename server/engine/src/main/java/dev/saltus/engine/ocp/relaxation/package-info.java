/** How far a problem's switches, guards and path constraints are relaxed at each level. */
@NullMarked
package dev.saltus.engine.ocp.relaxation;

import org.jspecify.annotations.NullMarked;
