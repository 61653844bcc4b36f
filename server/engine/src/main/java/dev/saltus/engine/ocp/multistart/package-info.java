/**
 * Solves an optimal control task from one starting point or from many, with or without discrete
 * inputs. Start at {@code ControlSearch}.
 */
@NullMarked
package dev.saltus.engine.ocp.multistart;

import org.jspecify.annotations.NullMarked;
