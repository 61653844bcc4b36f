/**
 * What every layer shares about one call: its {@link dev.saltus.engine.run.Faults}, its {@link
 * dev.saltus.engine.run.Limits}, its {@link dev.saltus.engine.run.Budget} of time and its {@link
 * dev.saltus.engine.run.Termination}.
 */
@NullMarked
package dev.saltus.engine.run;

import org.jspecify.annotations.NullMarked;
