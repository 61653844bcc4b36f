/**
 * Model predictive control, one sample at a time. A {@code Controller} answers a {@code Sample}
 * with a {@code Decision} and remembers nothing: the {@code WarmStart} travels with the caller.
 * Start at {@code ControllerWorkspace.decide}.
 */
@NullMarked
package dev.saltus.engine.mpc;

import org.jspecify.annotations.NullMarked;
