/** The order of a trajectory's arcs and events, and the conditions under which that order holds. */
@NullMarked
package dev.saltus.engine.ocp.sequence;

import org.jspecify.annotations.NullMarked;
